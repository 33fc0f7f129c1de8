/** What one command buffer has bound by name, checked against the shaders and written into sets before a draw. */
import type { BufferRange } from "./buffer-range.ts";
import type { DescriptorPools } from "./descriptor-pools.ts";
import type { Device } from "./device.ts";
import type { DeviceObject } from "./device-object.ts";
import { VK } from "./generated/constants.ts";
import type { VkCommandBuffer } from "./generated/types.ts";
import type { GpuImage } from "./image.ts";
import { ImageSlice } from "./image-slice.ts";
import { foreignMemory, NativeArena, type NativeBlock, offsetOf, sizeOf } from "./native.ts";
import type { DescriptorSet, DescriptorSlot, PipelineLayout } from "./pipeline-layout.ts";
import { Sampler } from "./sampler.ts";
import type { ResourceScope } from "./scope.ts";
import { sampledLayout, Touch } from "./touch.ts";

const WRITE_BYTES = sizeOf("VkWriteDescriptorSet");
const DST_SET = offsetOf("VkWriteDescriptorSet", "dstSet");
const DST_BINDING = offsetOf("VkWriteDescriptorSet", "dstBinding");
const DST_ELEMENT = offsetOf("VkWriteDescriptorSet", "dstArrayElement");
const TYPE = offsetOf("VkWriteDescriptorSet", "descriptorType");
const SAMPLER = offsetOf("VkDescriptorImageInfo", "sampler");
const VIEW = offsetOf("VkDescriptorImageInfo", "imageView");
const LAYOUT = offsetOf("VkDescriptorImageInfo", "imageLayout");
const BUFFER = offsetOf("VkDescriptorBufferInfo", "buffer");
const OFFSET = offsetOf("VkDescriptorBufferInfo", "offset");
const RANGE = offsetOf("VkDescriptorBufferInfo", "range");
const INFO_BYTES = Math.max(sizeOf("VkDescriptorImageInfo"), sizeOf("VkDescriptorBufferInfo"));
const INFO_WORDS = INFO_BYTES >> 2;
/** How many of a recording's latest sets are looked at for one that can be bound again. */
const RECENT_SETS = 8;

const LINEAR = new Sampler();
const NEAREST = new Sampler({ filter: "nearest" });

/** An image's descriptor info, and what it was checked and written for. Most images are always bound the same way. */
export interface BoundImage {
  slot: DescriptorSlot;
  slice: ImageSlice;
  sampler: Sampler | undefined;
  readonly words: Int32Array;
}

function sameWords(a: Int32Array, aAt: number, b: Int32Array, bAt: number, count: number): boolean {
  for (let i = 0; i < count; i++) if (a[aAt + i] !== b[bAt + i]) return false;
  return true;
}

function copyWords(to: Int32Array, toAt: number, from: Int32Array, fromAt: number, count: number): void {
  for (let i = 0; i < count; i++) to[toAt + i] = from[fromAt + i]!;
}

function storageTouch(slot: DescriptorSlot): number {
  return (slot.reads ? Touch.storageRead : 0) | (slot.writes ? Touch.storageWrite : 0);
}

function defaultSampler(image: GpuImage): Sampler {
  return image.filterable && image.info.kind === "float" ? LINEAR : NEAREST;
}

/** A view that does not suit the shader's type gives undefined values, or crashes the driver. */
function requireShape(slot: DescriptorSlot, image: GpuImage, slice: ImageSlice): void {
  const cube = slot.viewType === VK.IMAGE_VIEW_TYPE_CUBE;
  let needed: string | undefined;
  if (slot.viewType === VK.IMAGE_VIEW_TYPE_2D && slice.layers > 1) {
    needed = "one layer. Pick one with .layer(n)";
  } else if (cube || slot.viewType === VK.IMAGE_VIEW_TYPE_CUBE_ARRAY) {
    if (image.width !== image.height || (cube ? slice.layers !== 6 : slice.layers % 6 !== 0))
      needed = "six square layers for each cube";
  }
  if (slot.multisampled !== image.samples > 1) {
    needed = slot.multisampled ? "a multisampled image" : "one sample. Resolve it first, or use sampler2DMS";
  }
  if (slot.integer !== (image.info.kind === "uint")) {
    needed = slot.integer ? "a uint format" : "a float or unorm format. Use usampler2D or uimage2D for this one";
  }
  if (!needed) return;
  const has = `${image.width}x${image.height} ${image.format}, ${slice.layers} layer(s), ${image.samples} sample(s)`;
  throw new Error(`"${slice.name}" (${has}) does not suit "${slot.names[0]}", which takes ${needed}.`);
}

export class Descriptors {
  private readonly arena = new NativeArena();
  private writes!: NativeBlock;
  private infos!: NativeBlock;
  /** The same memory. */
  private infoWords = new Int32Array(0);
  private bound = new Uint8Array(0);
  private changedSets = 0;

  /** What each slot refers to. */
  private readonly resources: (DeviceObject | undefined)[] = [];

  constructor(
    private readonly device: Device,
    private readonly pools: DescriptorPools,
  ) {}

  /** Forgets what was bound, for a pipeline with another layout. */
  start(layout: PipelineLayout): void {
    if (layout.slots.length > this.bound.length) this.grow(layout.slots.length + 8);
    for (let i = 0; i < layout.slots.length; i++) this.bound[i] = 0;
    this.changedSets = -1;
  }

  bind(
    slot: DescriptorSlot,
    resource: ImageSlice | BufferRange | Sampler,
    sampler: Sampler | undefined,
    scope: ResourceScope,
  ): void {
    const info = slot.index * INFO_BYTES;
    const type = slot.descriptorType;
    if (type === VK.DESCRIPTOR_TYPE_SAMPLER) {
      if (!(resource instanceof Sampler)) throw new TypeError(`"${slot.names[0]}" takes a Sampler.`);
      this.infos.setU64(info + SAMPLER, resource.handleOn(this.device));
      this.resources[slot.index] = undefined;
    } else if (type === VK.DESCRIPTOR_TYPE_UNIFORM_BUFFER || type === VK.DESCRIPTOR_TYPE_STORAGE_BUFFER) {
      if (resource instanceof Sampler || resource instanceof ImageSlice)
        throw new TypeError(`"${slot.names[0]}" takes a buffer.`);
      this.describeBuffer(info, slot, resource, scope);
    } else {
      if (!(resource instanceof ImageSlice)) throw new TypeError(`"${slot.names[0]}" takes an image.`);
      this.describeImage(info, slot, resource, sampler, scope);
    }
    this.bound[slot.index] = 1;
    this.changedSets |= 1 << slot.set;
  }

  /** Binds another set in place of each that changed. */
  flush(commands: VkCommandBuffer, bindPoint: number, layout: PipelineLayout): void {
    const { vk, narrow } = this.device;
    for (let index = 0; index < layout.sets.length; index++) {
      const set = layout.sets[index]!;
      if (set.slotCount === 0 || !(this.changedSets & (1 << index))) continue;
      for (let slot = set.firstSlot; slot < set.firstSlot + set.slotCount; slot++) {
        if (!this.bound[slot]) {
          const [name] = layout.slots[slot]!.names;
          throw new Error(`${layout.name} needs "${name}". Call cmd.bind("${name}", ...) after cmd.bindPipeline.`);
        }
        this.resources[slot]?.assertAlive();
      }
      const address = this.setFor(layout, set);
      if (layout.narrow !== 0) narrow.bindSets(commands, bindPoint, layout.narrow, index, 1, address, 0, 0);
      else vk.vkCmdBindDescriptorSets(commands, bindPoint, layout.raw, index, 1, address, 0, 0);
    }
    this.changedSets = 0;
  }

  /** The address of a set that holds what is bound. Draws that take turns with a few resources share a few sets. */
  private setFor(layout: PipelineLayout, set: DescriptorSet): number {
    const { infoWords } = this;
    const first = set.firstSlot * INFO_WORDS;
    const words = set.slotCount * INFO_WORDS;
    const shelf = this.pools.shelfOf(set);
    for (let index = shelf.used - 1; index >= 0 && index >= shelf.used - RECENT_SETS; index--)
      if (sameWords(infoWords, first, shelf.contents, index * words, words)) return shelf.addresses[index]!;
    const index = this.pools.take(shelf, set, words);
    if (!sameWords(infoWords, first, shelf.contents, index * words, words)) {
      copyWords(shelf.contents, index * words, infoWords, first, words);
      this.write(layout, set, shelf.handles[index]!);
    }
    return shelf.addresses[index]!;
  }

  private write(layout: PipelineLayout, { firstSlot, slotCount }: DescriptorSet, handle: NativeBlock): void {
    const { writes, device } = this;
    for (let index = firstSlot; index < firstSlot + slotCount; index++) {
      const slot = layout.slots[index]!;
      const write = index * WRITE_BYTES;
      writes.copyU64(write + DST_SET, handle, 0);
      writes.setU32(write + DST_BINDING, slot.binding);
      writes.setU32(write + DST_ELEMENT, slot.element);
      writes.setU32(write + TYPE, slot.descriptorType);
    }
    device.vk.vkUpdateDescriptorSets(device.handle, slotCount, writes.address + firstSlot * WRITE_BYTES, 0, 0);
  }

  private describeImage(
    info: number,
    slot: DescriptorSlot,
    slice: ImageSlice,
    sampler: Sampler | undefined,
    scope: ResourceScope,
  ): void {
    const storage = slot.descriptorType === VK.DESCRIPTOR_TYPE_STORAGE_IMAGE;
    const image = scope.image(slice, storage ? storageTouch(slot) : Touch.sampled, slot.stages);
    const last = image.lastBound;
    if (last?.slot === slot && last.slice === slice && last.sampler === sampler)
      copyWords(this.infoWords, info >> 2, last.words, 0, INFO_WORDS);
    else this.describeAnew(info, slot, image, slice, sampler);
    this.resources[slot.index] = image;
  }

  private describeAnew(
    info: number,
    slot: DescriptorSlot,
    image: GpuImage,
    slice: ImageSlice,
    sampler: Sampler | undefined,
  ): void {
    const storage = slot.descriptorType === VK.DESCRIPTOR_TYPE_STORAGE_IMAGE;
    image.requireUsage(storage ? VK.IMAGE_USAGE_STORAGE_BIT : VK.IMAGE_USAGE_SAMPLED_BIT);
    requireShape(slot, image, slice);
    if (slot.descriptorType === VK.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) {
      this.infos.setU64(info + SAMPLER, (sampler ?? defaultSampler(image)).handleOn(this.device));
    }
    this.infos.setU64(info + VIEW, image.view(slice, slot.viewType));
    this.infos.setU32(info + LAYOUT, storage ? VK.IMAGE_LAYOUT_GENERAL : sampledLayout(image.info.kind === "depth"));
    image.lastBound ??= { slot, slice, sampler, words: new Int32Array(INFO_WORDS) };
    image.lastBound.slot = slot;
    image.lastBound.slice = slice;
    image.lastBound.sampler = sampler;
    copyWords(image.lastBound.words, 0, this.infoWords, info >> 2, INFO_WORDS);
  }

  private describeBuffer(info: number, slot: DescriptorSlot, range: BufferRange, scope: ResourceScope): void {
    const { limits } = this.device;
    const uniform = slot.descriptorType === VK.DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    const buffer = scope.buffer(range.root, uniform ? Touch.uniform : storageTouch(slot), slot.stages);
    const alignment = uniform ? limits.minUniformBufferOffsetAlignment : limits.minStorageBufferOffsetAlignment;
    if (range.offset % alignment !== 0) {
      throw new RangeError(
        `"${slot.names[0]}" is bound at offset ${range.offset}. Use a multiple of 256, which suits every GPU.`,
      );
    }
    const most = uniform ? Number.POSITIVE_INFINITY : limits.maxStorageBufferRange;
    if (range.size < Math.max(1, slot.bytes) || range.size > most) {
      const need = range.size > most ? `at most ${most}` : `at least ${Math.max(1, slot.bytes)}`;
      throw new RangeError(`"${slot.names[0]}" takes ${need} bytes, and was given ${range.size} of "${buffer.name}".`);
    }
    this.resources[slot.index] = buffer;
    this.infos.setU64(info + BUFFER, buffer.raw);
    this.infos.setSize(info + OFFSET, range.offset);
    this.infos.setSize(info + RANGE, uniform ? Math.min(range.size, limits.maxUniformBufferRange) : range.size);
  }

  private grow(slots: number): void {
    const { arena } = this;
    this.infos = arena.block(arena.allocate(slots * INFO_BYTES));
    this.infoWords = new Int32Array(foreignMemory(this.infos.address, slots * INFO_BYTES));
    // Vulkan ignores whichever of the two pointers the descriptor's type does not use.
    const writes = Array.from({ length: slots }, (_, slot) => {
      const info = this.infos.address + slot * INFO_BYTES;
      return { descriptorCount: 1, pImageInfo: info, pBufferInfo: info };
    });
    this.writes = arena.block(arena.structs("VkWriteDescriptorSet", writes));
    this.bound = new Uint8Array(slots);
  }
}
