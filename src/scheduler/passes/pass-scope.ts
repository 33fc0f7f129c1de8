/** Holds a pass to what it declared. */
import { GpuBuffer } from "../../vk/buffer.ts";
import type { BufferRoot } from "../../vk/buffer-range.ts";
import type { Device } from "../../vk/device.ts";
import type { DeviceObject } from "../../vk/device-object.ts";
import { GpuImage } from "../../vk/image.ts";
import type { ImageSlice } from "../../vk/image-slice.ts";
import type { ResourceScope } from "../../vk/scope.ts";
import { Touch } from "../../vk/touch.ts";
import { type Access, type Root, WRITING_TOUCHES } from "./access.ts";
import type { Binding, Bindings } from "./bindings.ts";
import { type Resource, tracked } from "./hazards.ts";
import { type AnyPass, PlanError } from "./pass.ts";

const STORAGE = Touch.storageRead | Touch.storageWrite;

function declarationFor(touch: number): string {
  if (touch === STORAGE) return "storageReadWrite";
  const name = Object.entries(Touch).find(([, bit]) => bit === touch)?.[0] ?? "storageRead";
  return name === "uniform" ? "uniforms" : name;
}

export class PassScope implements ResourceScope {
  /** Collects what a `recordOnce` pass refers to. */
  dependencies: Set<DeviceObject> | undefined;
  private readonly accesses: readonly Access[];
  private readonly bound: readonly Binding[];
  /** The last image that was allowed. Each frame finds the caches cold, where walking the declarations is slow. */
  private lastSlice: ImageSlice | undefined;
  private lastTouch = 0;
  private lastStages = 0;
  private lastBinding: Binding | undefined;

  constructor(
    private readonly device: Device,
    private readonly pass: AnyPass,
    bindings: Bindings,
  ) {
    this.accesses = pass.accesses;
    this.bound = pass.accesses.map(({ root }) => bindings.of(root));
  }

  image(slice: ImageSlice, touch: number, shaderStages: number): GpuImage {
    if (slice === this.lastSlice && touch === this.lastTouch && shaderStages === this.lastStages) {
      return this.alive(this.lastBinding!.resource) as GpuImage;
    }
    let binding: Binding | undefined;
    for (let layer = slice.baseLayer; layer < slice.baseLayer + slice.layers; layer++) {
      for (let mip = slice.baseMip; mip < slice.baseMip + slice.mips; mip++) {
        binding = this.declared(slice.root, mip, layer, touch, shaderStages);
        if (!binding) return this.undeclared(slice.root, slice, touch, Touch.sampled) as GpuImage;
      }
    }
    this.lastSlice = slice;
    this.lastTouch = touch;
    this.lastStages = shaderStages;
    this.lastBinding = binding;
    return this.alive(binding!.resource) as GpuImage;
  }

  buffer(root: BufferRoot, touch: number, shaderStages: number): GpuBuffer {
    const binding = this.declared(root, 0, 0, touch, shaderStages);
    return (binding ? this.alive(binding.resource) : this.undeclared(root, root, touch, ~WRITING_TOUCHES)) as GpuBuffer;
  }

  depend(object: DeviceObject): void {
    this.dependencies?.add(object);
  }

  private declared(root: Root, mip: number, layer: number, touch: number, shaderStages: number): Binding | undefined {
    let missing = touch;
    for (let i = 0; i < this.accesses.length; i++) {
      const access = this.accesses[i]!;
      if (access.root !== root || shaderStages & ~access.shaderStages || access.slice?.covers(mip, layer) === false)
        continue;
      missing &= ~access.touch;
      if (missing === 0) return this.bound[i];
    }
    return undefined;
  }

  private alive(resource: Resource): Resource {
    resource.assertAlive();
    this.dependencies?.add(resource);
    return resource;
  }

  /** What only uploads write rests in a state that any pass can read, so it needs no declaration. */
  private undeclared(root: Root, part: { name: string }, touch: number, restingTouches: number): Resource {
    if (root instanceof GpuImage || root instanceof GpuBuffer) {
      root.assertAlive();
      if (root.device !== this.device)
        this.fail(`uses "${root.name}", which belongs to another device. Make it with frame.device.`);
      const state = tracked(root);
      if (state.perFrame && this.dependencies) {
        this.fail(
          "is recorded once, and upload memory lasts one frame. Keep the data in a buffer, or drop recordOnce.",
        );
      }
      if (state.uploaded && !state.disturbed && (touch & ~restingTouches) === 0) return this.alive(root);
    }
    return this.explain(root, part.name, touch);
  }

  /** Apart from `undeclared`, where its closures would cost an allocation in every call. */
  private explain(root: Root, name: string, touch: number): never {
    const declaration = declarationFor(touch);
    const others = this.accesses.filter((access) => access.root === root);
    if (touch === STORAGE && others.some((access) => access.touch & STORAGE && access.touch !== STORAGE)) {
      this.fail(
        `has a shader that may read and write "${name}". Mark it readonly or writeonly there, or declare storageReadWrite.`,
      );
    }
    if (
      others.some((access) => access.touch === touch && access.shaderStages && (access.slice?.name ?? name) === name)
    ) {
      this.fail(
        `uses "${name}" in a shader stage that it did not declare. Give ${declaration} the option { stage: "both" }.`,
      );
    }
    return this.fail(`uses "${name}" without declaring it. Add ${declaration}(${name}) to its uses.`);
  }

  private fail(problem: string): never {
    throw new PlanError(`Pass "${this.pass.name}" ${problem}`);
  }
}
