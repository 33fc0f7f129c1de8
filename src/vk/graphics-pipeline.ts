import { choose } from "./checks.ts";
import { type Format, formatInfo } from "./formats.ts";
import { VK } from "./generated/constants.ts";
import type {
  VkGraphicsPipelineCreateInfo,
  VkPipeline,
  VkPipelineColorBlendAttachmentState,
} from "./generated/types.ts";
import type { Shader } from "./glsl.ts";
import type { NativeArena, StructInit } from "./native.ts";
import { Pipeline, type ShaderStages, type TargetFormats } from "./pipeline.ts";
import type { PipelineLayout } from "./pipeline-layout.ts";
import type { Constants } from "./reflect.ts";
import { COMPARES, type Compare } from "./sampler.ts";
import { type VertexBufferLayout, vertexInputState } from "./vertex-layout.ts";

type BlendState = StructInit<VkPipelineColorBlendAttachmentState>;

function blending(source: number, destination: number): BlendState {
  return {
    blendEnable: true,
    srcColorBlendFactor: source,
    dstColorBlendFactor: destination,
    srcAlphaBlendFactor: VK.BLEND_FACTOR_ONE,
    dstAlphaBlendFactor: VK.BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
  };
}

const BLENDS = {
  none: {} as BlendState,
  alpha: blending(VK.BLEND_FACTOR_ONE, VK.BLEND_FACTOR_ONE_MINUS_SRC_ALPHA),
  add: blending(VK.BLEND_FACTOR_ONE, VK.BLEND_FACTOR_ONE),
  multiply: blending(VK.BLEND_FACTOR_DST_COLOR, VK.BLEND_FACTOR_ONE_MINUS_SRC_ALPHA),
  screen: blending(VK.BLEND_FACTOR_ONE, VK.BLEND_FACTOR_ONE_MINUS_SRC_COLOR),
};
const TOPOLOGIES = {
  triangles: VK.PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
  "triangle-strip": VK.PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
  lines: VK.PRIMITIVE_TOPOLOGY_LINE_LIST,
  "line-strip": VK.PRIMITIVE_TOPOLOGY_LINE_STRIP,
  points: VK.PRIMITIVE_TOPOLOGY_POINT_LIST,
};
const CULLS = { none: VK.CULL_MODE_NONE, back: VK.CULL_MODE_BACK_BIT, front: VK.CULL_MODE_FRONT_BIT };
const WINDINGS = { ccw: VK.FRONT_FACE_COUNTER_CLOCKWISE, cw: VK.FRONT_FACE_CLOCKWISE };
const ALL_CHANNELS = 0xf;

/** How a fragment meets what is already drawn. The shader's colour is taken as premultiplied by its alpha. */
export type Blend = keyof typeof BLENDS;

/** In pixels, from the top left. */
export type PixelRect = readonly [x: number, y: number, width: number, height: number];

/** Options of `new GraphicsPipeline`. */
export interface GraphicsPipelineOptions {
  /** Default: the shaders' file names. */
  name?: string | undefined;
  /** An imported `.vert` file. */
  vertex: Shader;
  /** Leave it out to draw only depth. */
  fragment?: Shader | undefined;
  /** Values for the specialization constants of either shader, by name. Default: those in the shaders. */
  constants?: Constants | undefined;
  /** Default: one buffer with the shader's inputs as 32-bit values, packed in the order of their locations. */
  vertexBuffers?: readonly VertexBufferLayout[] | undefined;
  /** Default: `triangles`. */
  topology?: keyof typeof TOPOLOGIES | undefined;
  /** Default: `none`. */
  blend?: Blend | undefined;
  /** Default: `none`. */
  cull?: keyof typeof CULLS | undefined;
  /** Default: `ccw`. */
  frontFace?: keyof typeof WINDINGS | undefined;
  /** Applies where there is a depth attachment. Default: `less-equal`. */
  depthCompare?: Compare | undefined;
  /** Default: true, unless it blends. */
  depthWrite?: boolean | undefined;
  /** Pushes fragments away, as shadow maps need. Default: none. */
  depthBias?: { constant: number; slope: number } | undefined;
  /** A fixed viewport. Default: dynamic, and the whole target until `cmd.setViewport`. */
  viewport?: PixelRect | undefined;
  /** A fixed scissor. Default: dynamic, and the whole target until `cmd.setScissor`. */
  scissor?: PixelRect | undefined;
}

export function renderingFormats({ colors, depth }: TargetFormats): {
  pColorAttachmentFormats: number[];
  depthAttachmentFormat: number;
} {
  return {
    pColorAttachmentFormats: colors.map((format) => formatInfo(format).vk),
    depthAttachmentFormat: depth ? formatInfo(depth).vk : VK.FORMAT_UNDEFINED,
  };
}

function fixedState(
  options: GraphicsPipelineOptions,
  depthWriteEnable: boolean,
): StructInit<VkGraphicsPipelineCreateInfo> {
  const { viewport, scissor, depthBias } = options;
  return {
    pInputAssemblyState: { topology: choose("topology", TOPOLOGIES, options.topology ?? "triangles") },
    pViewportState: {
      viewportCount: 1,
      scissorCount: 1,
      pViewports: viewport && [
        { x: viewport[0], y: viewport[1], width: viewport[2], height: viewport[3], maxDepth: 1 },
      ],
      pScissors: scissor && [
        { offset: { x: scissor[0], y: scissor[1] }, extent: { width: scissor[2], height: scissor[3] } },
      ],
    },
    pRasterizationState: {
      cullMode: choose("cull mode", CULLS, options.cull ?? "none"),
      frontFace: choose("front face", WINDINGS, options.frontFace ?? "ccw"),
      depthBiasEnable: depthBias !== undefined,
      depthBiasConstantFactor: depthBias?.constant,
      depthBiasSlopeFactor: depthBias?.slope,
      lineWidth: 1,
    },
    pDepthStencilState: {
      depthTestEnable: true,
      depthWriteEnable,
      depthCompareOp: choose("comparison", COMPARES, options.depthCompare ?? "less-equal"),
    },
    pDynamicState: {
      pDynamicStates: [
        ...(viewport ? [] : [VK.DYNAMIC_STATE_VIEWPORT]),
        ...(scissor ? [] : [VK.DYNAMIC_STATE_SCISSOR]),
      ],
    },
  };
}

/** Shaders and fixed state. The formats come from the pass that binds it, so one pipeline serves any target. */
export class GraphicsPipeline extends Pipeline {
  /** @internal */
  readonly bindPoint = VK.PIPELINE_BIND_POINT_GRAPHICS;
  /** @internal */
  readonly fixedViewport: boolean;
  /** @internal */
  readonly fixedScissor: boolean;
  /** @internal */
  readonly vertexBufferCount: number;
  /** @internal */
  readonly writesDepth: boolean;
  private readonly state: StructInit<VkGraphicsPipelineCreateInfo>;
  private readonly blend: BlendState;

  constructor(options: GraphicsPipelineOptions) {
    super(options.name, { vertex: options.vertex, fragment: options.fragment }, options.constants);
    const pVertexInputState = vertexInputState(this.name, this.reflections[0]!.inputs, options.vertexBuffers);
    const blend = choose("blend mode", BLENDS, options.blend ?? "none");
    this.blend = { ...blend, colorWriteMask: options.fragment ? ALL_CHANNELS : 0 };
    this.writesDepth = options.depthWrite ?? !blend.blendEnable;
    this.state = { ...fixedState(options, this.writesDepth), pVertexInputState };
    this.fixedViewport = options.viewport !== undefined;
    this.fixedScissor = options.scissor !== undefined;
    this.vertexBufferCount = pVertexInputState.pVertexBindingDescriptions.length;
  }

  /** @internal */
  protected compile(
    layout: PipelineLayout,
    pStages: ShaderStages,
    target: TargetFormats | undefined,
    arena: NativeArena,
  ): VkPipeline {
    if (!target) {
      throw new Error(
        `Graphics pipeline "${this.name}" has nothing to draw into. Add colorAttachment(...) to the pass's uses.`,
      );
    }
    const { vk, handle, pipelineCache } = layout.device;
    const info = arena.struct("VkGraphicsPipelineCreateInfo", {
      ...this.state,
      pNext: arena.struct("VkPipelineRenderingCreateInfo", renderingFormats(target)),
      pStages,
      pMultisampleState: { rasterizationSamples: target.samples ?? 1 },
      pColorBlendState: { pAttachments: target.colors.map((format) => this.blendFor(format)) },
      pDepthStencilState: target.depth ? this.state.pDepthStencilState : {},
      layout: layout.handle,
    });
    return arena.output((out) => vk.vkCreateGraphicsPipelines(handle, pipelineCache.handle, 1, info, null, out));
  }

  /** Integers cannot be blended, so an id buffer beside a blended picture is simply written. */
  private blendFor(format: Format): BlendState {
    return formatInfo(format).kind === "uint" ? { colorWriteMask: this.blend.colorWriteMask } : this.blend;
  }
}
