/** Which real resource stands behind each name that passes use. Makes and frees the managed ones. */
import { GpuBuffer } from "../../vk/buffer.ts";
import type { Device } from "../../vk/device.ts";
import { VK } from "../../vk/generated/constants.ts";
import { GpuImage } from "../../vk/image.ts";
import type { TargetShape } from "../present/target.ts";
import type { UploadQueue } from "../ring/upload-queue.ts";
import type { Root } from "./access.ts";
import { type Lifetime, TransientMemory } from "./aliasing.ts";
import { type Resource, type Tracked, tracked } from "./hazards.ts";
import { backbuffer, HistoryImage, ManagedImage, PersistentBuffer, PreviousImage } from "./managed.ts";
import type { AnyPass } from "./pass.ts";

export class Binding {
  resource!: Resource;
  tracked!: Tracked;
  /** The other images that live in the same memory. */
  mates: Binding[] = [];
  /** Under which name the next frame finds this content. Undefined where it lasts one frame. */
  successor: Binding | undefined;

  constructor(
    readonly name: string,
    /** `acquired` is known only once the frame has its image; `fresh` starts each frame with no content. */
    readonly kind: "acquired" | "fresh" | "kept",
    resource?: Resource,
  ) {
    if (resource) this.set(resource);
    if (kind === "kept") this.successor = this;
  }

  set(resource: Resource): void {
    this.resource = resource;
    this.tracked = tracked(resource);
  }

  /** Makes a history image's content its `previous`. */
  rotate(): void {
    const { resource, successor } = this;
    this.set(successor!.resource);
    successor!.set(resource);
  }
}

const TRANSFERS = VK.IMAGE_USAGE_TRANSFER_SRC_BIT | VK.IMAGE_USAGE_TRANSFER_DST_BIT;

/** A history image and its `previous` swap places, so they are one as far as usage goes. */
function owner(root: Root): Root {
  return root instanceof PreviousImage ? root.current : root;
}

export function usageOf(root: Root, passes: readonly AnyPass[]): number {
  const accesses = passes.flatMap((pass) => pass.accesses).filter((access) => owner(access.root) === root);
  return accesses.reduce((usage, access) => usage | access.imageUsage, 0);
}

export class Bindings {
  readonly acquired = new Binding(backbuffer.name, "acquired");
  private current = new Map<Root, Binding>();
  private readonly buffers = new Map<PersistentBuffer, GpuBuffer>();
  private readonly histories = new Map<HistoryImage, Binding>();
  private transients: GpuImage[] = [];
  private memory: TransientMemory | undefined;

  constructor(
    private readonly device: Device,
    private readonly uploads: UploadQueue,
  ) {}

  of(root: Root): Binding {
    return this.current.get(root)!;
  }

  buffer(description: PersistentBuffer): GpuBuffer {
    return this.buffers.getOrInsertComputed(description, ({ name, size, data }) => {
      const buffer = new GpuBuffer(this.device, { name, size, data });
      if (!data?.byteLength) this.uploads.zero(buffer);
      return buffer;
    });
  }

  /** Gives a description's buffer to another one or, with none, frees it. */
  handOver(from: PersistentBuffer, to: PersistentBuffer | undefined): void {
    const buffer = this.buffers.get(from);
    this.buffers.delete(from);
    if (buffer && to && !this.buffers.has(to)) this.buffers.set(to, buffer);
    else buffer?.dispose();
  }

  /** Binds all that `running` uses. `declared` also has the passes that have not run yet, but may. */
  rebuild(running: readonly AnyPass[], declared: readonly AnyPass[], target: TargetShape): void {
    this.dropTransients();
    this.dropUndeclared(new Set(declared.flatMap((pass) => pass.accesses.map(({ root }) => owner(root)))));
    this.current = new Map();
    const lifetimes = new Map<Binding, Lifetime>();
    for (const [index, pass] of running.entries()) {
      for (const { root } of pass.accesses) {
        const binding = this.current.getOrInsertComputed(root, () => this.bind(root, declared, target));
        const image = binding.resource as GpuImage;
        if (this.transients.includes(image))
          lifetimes.set(binding, { image, first: lifetimes.get(binding)?.first ?? index, last: index });
      }
    }
    this.memory = new TransientMemory(this.device);
    for (const group of this.memory.place([...lifetimes.values()])) {
      const members = [...lifetimes.keys()].filter(({ resource }) => group.includes(resource as GpuImage));
      for (const member of members) member.mates = members.filter((other) => other !== member);
    }
  }

  dispose(): void {
    this.dropTransients();
    for (const buffer of this.buffers.values()) buffer.dispose();
    for (const history of this.histories.keys()) this.dropHistory(history);
  }

  private bind(root: Root, declared: readonly AnyPass[], target: TargetShape): Binding {
    if (root instanceof PersistentBuffer) return new Binding(root.name, "kept", this.buffer(root));
    if (!(root instanceof ManagedImage)) return new Binding(root.name, "kept", root as Resource);
    if (root.lifetime === "target" && (target.direct || root !== backbuffer)) return this.acquired;
    const managed = owner(root) as ManagedImage;
    const usage = usageOf(managed, declared);
    if (!(managed instanceof HistoryImage)) {
      this.transients.push(this.createImage(root, target, usage, true));
      return new Binding(root.name, "fresh", this.transients.at(-1));
    }
    // Always readable, so that asking for a readback does not wipe the history.
    const history = this.history(managed, target, usage | TRANSFERS);
    return root === managed ? history : history.successor!;
  }

  private history(root: HistoryImage, target: TargetShape, usage: number): Binding {
    const [width, height] = root.sizeFor(target.width, target.height);
    const existing = this.histories.get(root);
    const image = existing?.resource as GpuImage | undefined;
    if (existing && image?.width === width && image.height === height && (usage & ~image.usage) === 0) return existing;
    this.dropHistory(root);
    const binding = new Binding(root.name, "fresh", this.createImage(root, target, usage, false));
    this.histories.set(root, binding);
    try {
      binding.successor = new Binding(root.previous.name, "kept", this.createImage(root, target, usage, false));
    } catch (error) {
      this.dropHistory(root);
      throw error;
    }
    // Next frame this image is the one that is written, so its reads do not carry over.
    binding.successor.successor = undefined;
    // Both, since a mip or layer that a frame leaves alone is still read in the next.
    for (const { resource } of [binding, binding.successor]) this.uploads.zero(resource);
    return binding;
  }

  private createImage(root: ManagedImage, { width, height }: TargetShape, usage: number, unbound: boolean): GpuImage {
    const { name, format, mips, layers, samples } = root;
    return new GpuImage(
      this.device,
      { name, size: root.sizeFor(width, height), format, mips, layers, samples },
      { usage, unbound },
    );
  }

  private dropTransients(): void {
    for (const image of this.transients) image.dispose();
    if (this.memory) this.device.frames!.destroyLater(this.memory);
    this.transients = [];
    this.memory = undefined;
  }

  private dropHistory(root: HistoryImage): void {
    const binding = this.histories.get(root);
    binding?.resource.dispose();
    binding?.successor?.resource.dispose();
    this.histories.delete(root);
  }

  private dropUndeclared(declared: ReadonlySet<Root>): void {
    for (const history of this.histories.keys()) if (!declared.has(history)) this.dropHistory(history);
    for (const [description, buffer] of this.buffers) {
      if (declared.has(description) || !this.current.has(description)) continue;
      buffer.dispose();
      this.buffers.delete(description);
    }
  }
}
