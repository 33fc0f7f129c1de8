import type { Device } from "./device.ts";
import { narrowHandle, OwnedHandle } from "./device-object.ts";
import type { Format } from "./formats.ts";
import { VK } from "./generated/constants.ts";
import type {
  VkPipeline,
  VkPipelineLayout,
  VkPipelineShaderStageCreateInfo,
  VkShaderModule,
  VkSpecializationInfo,
} from "./generated/types.ts";
import { compileShader, type Shader, ShaderError } from "./glsl.ts";
import { type NativeArena, type StructInit, scratch } from "./native.ts";
import { PipelineLayout } from "./pipeline-layout.ts";
import { type Constants, type Reflection, reflect, type ShaderConstant } from "./reflect.ts";

/** The attachments that a graphics pipeline draws into. */
export interface TargetFormats {
  readonly colors: readonly Format[];
  readonly depth?: Format | undefined;
  /** Default: 1. */
  readonly samples?: number | undefined;
}

/** So that equal keys are one string, and a bind compares no characters. */
const internedKeys = new Map<string, string>();

/** Equal keys mean that one `VkPipeline` serves both. */
export function targetKey(target: TargetFormats | undefined): string {
  const key = target ? `${target.colors.join()} ${target.depth} ${target.samples ?? 1}` : "";
  return internedKeys.getOrInsert(key, key);
}

export interface PipelineVariant {
  readonly key: string;
  readonly layout: PipelineLayout;
  readonly pipeline: OwnedHandle<VkPipeline>;
  readonly narrow: number;
}

export type ShaderStages = StructInit<VkPipelineShaderStageCreateInfo>[];

const STAGE_BITS = {
  vertex: VK.SHADER_STAGE_VERTEX_BIT,
  fragment: VK.SHADER_STAGE_FRAGMENT_BIT,
  compute: VK.SHADER_STAGE_COMPUTE_BIT,
};

const CONSTANT_TYPES: Record<ShaderConstant["type"], (value: unknown) => boolean> = {
  bool: (value) => typeof value === "boolean",
  int: (value) => typeof value === "number" && value === (value | 0),
  uint: (value) => typeof value === "number" && value === value >>> 0,
  float: Number.isFinite,
};

function checkConstants(pipeline: string, given: Constants, declared: readonly ShaderConstant[]): void {
  for (const [name, value] of Object.entries(given)) {
    const named = declared.filter((constant) => constant.name === name);
    if (named.length === 0) {
      const known = [...new Set(declared.map((constant) => constant.name))].join(", ") || "none";
      throw new ShaderError(
        `Pipeline "${pipeline}" has no constant "${name}". Declare it with layout(constant_id = N), or use one that it has: ${known}.`,
      );
    }
    const unfit = named.find(({ type }) => !CONSTANT_TYPES[type](value));
    if (unfit)
      throw new TypeError(
        `Constant "${name}" of pipeline "${pipeline}" needs a value of type ${unfit.type}, not ${Bun.inspect(value)}.`,
      );
  }
}

function specialization(
  { constants }: Reflection,
  given: Constants,
  arena: NativeArena,
): StructInit<VkSpecializationInfo> | undefined {
  const set = constants.filter(({ name }) => Object.hasOwn(given, name));
  if (set.length === 0) return undefined;
  const words = new Uint32Array(set.length);
  const floats = new Float32Array(words.buffer);
  for (const [i, { name, type }] of set.entries()) (type === "float" ? floats : words)[i] = Number(given[name]);
  return {
    pMapEntries: set.map(({ id }, i) => ({ constantID: id, offset: i * 4, size: 4 })),
    dataSize: words.byteLength,
    pData: arena.bytes(new Uint8Array(words.buffer)),
  };
}

/** The pipelines that each device has compiled. */
const compiled = new WeakMap<Device, Set<Pipeline>>();

/** A pipeline's description. It needs no device: each one compiles it when it is first bound there. */
export abstract class Pipeline implements Disposable {
  /** Shown in errors, validation messages and RenderDoc. */
  readonly name: string;
  /** @internal `VkPipelineBindPoint` */
  abstract readonly bindPoint: number;
  /** @internal */
  protected readonly reflections: Reflection[];
  private readonly shaders: Shader[];
  private readonly constants: Constants;
  private variants: PipelineVariant[] = [];
  private disposed = false;
  private idle = false;
  private lentHandles = false;

  /** @internal Frees what was not bound since the last call, for live reload. A later bind compiles it again. */
  static freeIdle(device: Device): void {
    for (const description of compiled.get(device) ?? []) {
      if (description.idle && !description.lentHandles) {
        description.freeVariants();
        compiled.get(device)!.delete(description);
      }
      description.idle = true;
    }
  }

  protected constructor(
    name: string | undefined,
    given: { [Stage in keyof typeof STAGE_BITS]?: Shader | undefined },
    constants: Constants = {},
  ) {
    const stages = (Object.keys(given) as (keyof typeof STAGE_BITS)[]).filter(
      (stage) => given[stage] || stage !== "fragment",
    );
    this.shaders = stages.map((stage) => {
      const shader: Shader | string | undefined = given[stage];
      // Where the plugin is not preloaded (a game started from another folder), Bun imports a shader as its path.
      if (typeof shader === "string") return compileShader(shader);
      if (shader?.spirv instanceof Uint8Array) return shader;
      throw new TypeError(`A pipeline needs a ${stage} shader: import it from its GLSL file, or use compileShader.`);
    });
    this.name = name ?? this.shaders.map((shader) => shader.name).join(" + ");
    this.constants = { ...constants };
    this.reflections = this.shaders.map((shader) => reflect(shader, constants));
    const wrong = stages.findIndex((stage, i) => this.reflections[i]!.stage !== STAGE_BITS[stage]);
    if (wrong >= 0)
      throw new ShaderError(`${this.shaders[wrong]!.name} was given as a ${stages[wrong]} shader, and is not one.`);
    checkConstants(
      this.name,
      constants,
      this.reflections.flatMap((reflection) => reflection.constants),
    );
  }

  /** Compiles it now rather than at its first bind, and gives its handles for raw calls. Graphics needs a `target`. */
  prepare(device: Device, target?: TargetFormats): { pipeline: VkPipeline; layout: VkPipelineLayout } {
    const { pipeline, layout } = this.variantFor(device, target, targetKey(target));
    this.lentHandles = true;
    return { pipeline: pipeline.handle, layout: layout.handle };
  }

  /** @internal */
  variantFor(device: Device, target: TargetFormats | undefined, key: string): PipelineVariant {
    this.idle = false;
    for (let i = 0; i < this.variants.length; i++) {
      const variant = this.variants[i]!;
      if (variant.layout.device === device && variant.key === key) return variant;
    }
    return this.addVariant(device, target, key);
  }

  /** Frees it on every device, after the frames in flight. Optional: a device frees its pipelines at its end. */
  dispose(): void {
    this.disposed = true;
    for (const { layout } of this.variants) compiled.get(layout.device)?.delete(this);
    this.freeVariants();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  protected abstract compile(
    layout: PipelineLayout,
    stages: ShaderStages,
    target: TargetFormats | undefined,
    arena: NativeArena,
  ): VkPipeline;

  private freeVariants(): void {
    for (const { pipeline, layout } of this.variants.splice(0)) {
      pipeline.dispose();
      layout.dispose();
    }
  }

  private addVariant(device: Device, target: TargetFormats | undefined, key: string): PipelineVariant {
    if (this.disposed) throw new Error(`Pipeline "${this.name}" was used after it was disposed. Make a new one.`);
    this.variants = this.variants.filter(({ layout }) => !layout.disposed);
    const { vk } = device;
    const sibling = this.variants.find(({ layout }) => layout.device === device);
    const layout = sibling?.layout ?? new PipelineLayout(device, this.name, this.reflections);
    using arena = scratch();
    const modules: VkShaderModule[] = [];
    try {
      const stages = this.shaders.map(({ spirv }, i) => {
        const code = { codeSize: spirv.length, pCode: arena.bytes(spirv) };
        modules.push(device.create(vk.vkCreateShaderModule, "VkShaderModuleCreateInfo", code));
        const reflection = this.reflections[i]!;
        const pSpecializationInfo = specialization(reflection, this.constants, arena);
        return { stage: reflection.stage, module: modules[i]!, pName: reflection.entryPoint, pSpecializationInfo };
      });
      const handle = this.compile(layout, stages, target, arena);
      const pipeline = new OwnedHandle(device, this.name, VK.OBJECT_TYPE_PIPELINE, handle, vk.vkDestroyPipeline);
      device.implicitObjects.add(pipeline);
      compiled.getOrInsert(device, new Set()).add(this);
      this.variants.push({ key, layout, pipeline, narrow: narrowHandle(handle) });
      return this.variants.at(-1)!;
    } catch (error) {
      if (!sibling) layout.dispose();
      throw error;
    } finally {
      for (const module of modules) vk.vkDestroyShaderModule(device.handle, module, null);
    }
  }
}

/** Options of `new ComputePipeline`. */
export interface ComputePipelineOptions {
  /** Default: the shader's file name. */
  name?: string | undefined;
  /** An imported `.comp` file. */
  shader: Shader;
  /** Values for its specialization constants, by name. Default: those in the shader. */
  constants?: Constants | undefined;
}

/** A compute shader, ready to bind. */
export class ComputePipeline extends Pipeline {
  /** @internal */
  readonly bindPoint = VK.PIPELINE_BIND_POINT_COMPUTE;
  /** The shader's local size. */
  readonly workgroup: readonly [number, number, number];

  constructor({ name, shader, constants }: ComputePipelineOptions) {
    super(name, { compute: shader }, constants);
    this.workgroup = this.reflections[0]!.workgroup;
  }

  /** @internal */
  protected compile(layout: PipelineLayout, stages: ShaderStages, _: unknown, arena: NativeArena): VkPipeline {
    const { vk, handle, pipelineCache } = layout.device;
    const info = arena.struct("VkComputePipelineCreateInfo", { stage: stages[0], layout: layout.handle });
    return arena.output((out) => vk.vkCreateComputePipelines(handle, pipelineCache.handle, 1, info, null, out));
  }
}
