/** Descriptor sets that live as long as one recording: written when a draw needs them, freed all at once. */
import type { BufferRange } from "./buffer-range.ts";
import type { Device } from "./device.ts";
import { VK } from "./generated/constants.ts";
import type { VkCommandBuffer, VkDescriptorPool } from "./generated/types.ts";
import type { GpuImage } from "./image.ts";
import { ImageSlice } from "./image-slice.ts";
import { NativeArena, type NativeBlock, offsetOf, sizeOf } from "./native.ts";
import type { DescriptorSet, DescriptorSlot, PipelineLayout } from "./pipeline-layout.ts";
import { Sampler } from "./sampler.ts";
import { type ResourceScope, Touch } from "./scope.ts";

const SETS_PER_POOL = 256;
const DESCRIPTORS_PER_POOL = 1024;
const POOL_TYPES = [
  VK.DESCRIPTOR_TYPE_SAMPLER,
  VK.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
  VK.DESCRIPTOR_TYPE_SAMPLED_IMAGE,
  VK.DESCRIPTOR_TYPE_STORAGE_IMAGE,
  VK.DESCRIPTOR_TYPE_UNIFORM_BUFFER,
  VK.DESCRIPTOR_TYPE_STORAGE_BUFFER,
];

const POOL = offsetOf("VkDescriptorSetAllocateInfo", "descriptorPool");
const SET_LAYOUTS = offsetOf("VkDescriptorSetAllocateInfo", "pSetLayouts");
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

const LINEAR = new Sampler();
const NEAREST = new Sampler({ filter: "nearest" });

/** Depth images are sampled in the layout in which they can be a read-only attachment at the same time. */
export function sampledLayout(depth: boolean): number {
  return depth ? VK.IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL : VK.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
}

function storageTouch(slot: DescriptorSlot): number {
  return (slot.reads ? Touch.storageRead : 0) | (slot.writes ? Touch.storageWrite : 0);
}

function defaultSampler(image: GpuImage): Sampler {
  return image.filterable && image.info.kind === "float" ? LINEAR : NEAREST;
}

export class Descriptors {
  private readonly arena = new NativeArena();
  private readonly allocateInfo = this.arena.block(
    this.arena.struct("VkDescriptorSetAllocateInfo", { descriptorSetCount: 1 }),
  );
  private readonly setLayout = this.arena.block(this.arena.allocate(8));
  private readonly allocated = this.arena.block(this.arena.allocate(8));
  private writes!: NativeBlock;
  private infos!: NativeBlock;
  private bound = new Uint8Array(0);
  private changedSets = 0;

  private readonly pools: VkDescriptorPool[] = [];
  private poolsInUse = 0;
  private setsLeft = 0;
  private descriptorsLeft = 0;

  constructor(private readonly device: Device) {
    this.allocateInfo.setSize(SET_LAYOUTS, this.setLayout.address);
  }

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
    } else if (type === VK.DESCRIPTOR_TYPE_UNIFORM_BUFFER || type === VK.DESCRIPTOR_TYPE_STORAGE_BUFFER) {
      if (resource instanceof Sampler || resource instanceof ImageSlice)
        throw new TypeError(`"${slot.names[0]}" takes a buffer.`);
      this.describeBuffer(info, slot, resource, scope);
    } else {
      if (!(resource instanceof ImageSlice)) throw new TypeError(`"${slot.names[0]}" takes an image.`);
      this.describeImage(info, slot, resource, sampler, scope);
    }
    const write = slot.index * WRITE_BYTES;
    this.writes.setU32(write + DST_BINDING, slot.binding);
    this.writes.setU32(write + DST_ELEMENT, slot.element);
    this.writes.setU32(write + TYPE, type);
    this.bound[slot.index] = 1;
    this.changedSets |= 1 << slot.set;
  }

  /** Writes and binds a new set in place of each that changed. */
  flush(commands: VkCommandBuffer, bindPoint: number, layout: PipelineLayout): void {
    const { vk, handle } = this.device;
    for (let index = 0; index < layout.sets.length; index++) {
      const set = layout.sets[index]!;
      if (set.slotCount === 0 || !(this.changedSets & (1 << index))) continue;
      this.allocate(set);
      for (let slot = set.firstSlot; slot < set.firstSlot + set.slotCount; slot++) {
        if (!this.bound[slot]) {
          const [name] = layout.slots[slot]!.names;
          throw new Error(`${layout.name} needs "${name}". Call cmd.bind("${name}", ...) after cmd.bindPipeline.`);
        }
        this.writes.copyU64(slot * WRITE_BYTES + DST_SET, this.allocated, 0);
      }
      vk.vkUpdateDescriptorSets(handle, set.slotCount, this.writes.address + set.firstSlot * WRITE_BYTES, 0, null);
      vk.vkCmdBindDescriptorSets(commands, bindPoint, layout.raw, index, 1, this.allocated.address, 0, null);
    }
    this.changedSets = 0;
  }

  reset(): void {
    for (let i = 0; i < this.poolsInUse; i++)
      this.device.vk.vkResetDescriptorPool(this.device.handle, this.pools[i]!, 0);
    this.poolsInUse = 0;
    this.setsLeft = 0;
  }

  destroy(): void {
    for (const pool of this.pools) this.device.vk.vkDestroyDescriptorPool(this.device.handle, pool, null);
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
    image.requireUsage(storage ? VK.IMAGE_USAGE_STORAGE_BIT : VK.IMAGE_USAGE_SAMPLED_BIT);
    const layers =
      slot.viewType === VK.IMAGE_VIEW_TYPE_2D ? 1 : slot.viewType === VK.IMAGE_VIEW_TYPE_CUBE ? 6 : slice.layers;
    if (slice.layers !== layers) {
      throw new Error(
        `"${slot.names[0]}" takes ${layers} layer(s) and "${slice.name}" has ${slice.layers}. Pick one with .layer(n).`,
      );
    }
    if (slot.descriptorType === VK.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) {
      this.infos.setU64(info + SAMPLER, (sampler ?? defaultSampler(image)).handleOn(this.device));
    }
    this.infos.setU64(info + VIEW, image.view(slice, slot.viewType));
    this.infos.setU32(info + LAYOUT, storage ? VK.IMAGE_LAYOUT_GENERAL : sampledLayout(image.info.kind === "depth"));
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
    this.infos.setU64(info + BUFFER, buffer.raw);
    this.infos.setSize(info + OFFSET, range.offset);
    this.infos.setSize(info + RANGE, uniform ? Math.min(range.size, limits.maxUniformBufferRange) : range.size);
  }

  /** Counts what is left rather than waiting for the driver's refusal, which costs an exception. */
  private allocate(set: DescriptorSet): void {
    const { device } = this;
    if (this.setsLeft === 0 || this.descriptorsLeft < set.slotCount) {
      this.pools[this.poolsInUse] ??= this.createPool();
      this.allocateInfo.setU64(POOL, this.pools[this.poolsInUse++]!);
      this.setsLeft = SETS_PER_POOL;
      this.descriptorsLeft = DESCRIPTORS_PER_POOL;
    }
    this.setsLeft--;
    this.descriptorsLeft -= set.slotCount;
    this.setLayout.setU64(0, set.layout);
    device.vk.vkAllocateDescriptorSets(device.handle, this.allocateInfo.address, this.allocated.address);
  }

  private createPool(): VkDescriptorPool {
    return this.device.create(this.device.vk.vkCreateDescriptorPool, "VkDescriptorPoolCreateInfo", {
      maxSets: SETS_PER_POOL,
      pPoolSizes: POOL_TYPES.map((type) => ({ type, descriptorCount: DESCRIPTORS_PER_POOL })),
    });
  }

  private grow(slots: number): void {
    const { arena } = this;
    this.infos = arena.block(arena.allocate(slots * INFO_BYTES));
    // Vulkan ignores whichever of the two pointers the descriptor's type does not use.
    const writes = Array.from({ length: slots }, (_, slot) => {
      const info = this.infos.address + slot * INFO_BYTES;
      return { descriptorCount: 1, pImageInfo: info, pBufferInfo: info };
    });
    this.writes = arena.block(arena.structs("VkWriteDescriptorSet", writes));
    this.bound = new Uint8Array(slots);
  }
}
