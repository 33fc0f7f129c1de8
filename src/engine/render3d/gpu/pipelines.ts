/** A pipeline for each mix of features that is drawn, made on first use. */
import { fullscreenVertex } from "../../../scheduler/present/present-pass.ts";
import type { Shader } from "../../../vk/glsl.ts";
import { GraphicsPipeline, type GraphicsPipelineOptions } from "../../../vk/graphics-pipeline.ts";
import { shadersByName } from "../material-shader.ts";
import * as shaders from "../shaders/generated/index.ts";
import { Feature } from "../surface.ts";
import { INSTANCE_LAYOUT, SKIN_LAYOUT, VERTEX_LAYOUT } from "./residents.ts";

/** Pipelines by a number that says all about them. */
export class Variants {
  private readonly made = new Map<number, GraphicsPipeline>();

  constructor(private readonly describe: (key: number) => GraphicsPipelineOptions) {}

  of(key: number): GraphicsPipeline {
    return this.made.getOrInsertComputed(key, this.make);
  }

  dispose(): void {
    for (const pipeline of this.made.values()) pipeline.dispose();
    this.made.clear();
  }

  private readonly make = (key: number): GraphicsPipeline => new GraphicsPipeline(this.describe(key));
}

/** A lit pipeline's key has the features, and above them a byte each for the cascades and the light slots. */
export function litKey(features: number, cascades: number, lightSlots: number): number {
  return features & Feature.unlit ? features : features | (cascades << 16) | (lightSlots << 24);
}

const COLOR_MAP = 1;

function geometryStage(features: number): GraphicsPipelineOptions {
  return features & Feature.skinned
    ? { vertex: shaders.skinnedVert, vertexBuffers: [VERTEX_LAYOUT, INSTANCE_LAYOUT, SKIN_LAYOUT] }
    : { vertex: shaders.meshVert, vertexBuffers: [VERTEX_LAYOUT, INSTANCE_LAYOUT] };
}

function litVariants(fragment: Shader): Variants {
  return new Variants((key) => ({
    ...geometryStage(key),
    fragment,
    constants: { features: key, cascadeCount: (key >> 16) & 255 || 1, lightSlots: key >> 24 },
    blend: key & Feature.blend ? "alpha" : "none",
    cull: key & Feature.doubleSided ? "none" : "back",
    frontFace: key & Feature.mirrored ? "cw" : "ccw",
    depthCompare: "greater-equal",
  }));
}

export class Pipelines {
  readonly sky = new GraphicsPipeline({
    vertex: fullscreenVertex,
    fragment: shaders.skyFrag,
    depthCompare: "greater-equal",
    depthWrite: false,
  });
  private readonly shadows = new Variants((key) => ({
    ...geometryStage(key),
    ...(key & Feature.mask ? { fragment: shaders.cutoutFrag, constants: { features: key } } : {}),
    depthBias: { constant: 4, slope: key & Feature.softShadows ? 2 : 1 },
  }));
  private readonly lit = new Map<string | undefined, { fragment: Shader; variants: Variants }>();

  forShadow(features: number): GraphicsPipeline {
    const cutout = features & Feature.mask ? Feature.mask | COLOR_MAP : 0;
    return this.shadows.of(features & (Feature.skinned | Feature.softShadows | cutout));
  }

  /** `shader` names a game's own, which a live reload may have replaced. */
  forScene(key: number, shader: string | undefined): GraphicsPipeline {
    const fragment = shader === undefined ? shaders.meshFrag : shadersByName.get(shader)!.fragment;
    let entry = this.lit.get(shader);
    if (entry?.fragment !== fragment) {
      const same = entry && Buffer.compare(entry.fragment.spirv, fragment.spirv) === 0;
      const variants = same ? entry!.variants : litVariants(fragment);
      if (!same) entry?.variants.dispose();
      entry = { fragment, variants };
      this.lit.set(shader, entry);
    }
    return entry.variants.of(key);
  }

  dispose(): void {
    this.sky.dispose();
    this.shadows.dispose();
    for (const { variants } of this.lit.values()) variants.dispose();
  }
}
