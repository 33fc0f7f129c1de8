import type { Device } from "./device.ts";
import { VK } from "./generated/constants.ts";
import type { VkDescriptorPool } from "./generated/types.ts";
import { NativeArena, type NativeBlock, offsetOf } from "./native.ts";
import type { DescriptorSet } from "./pipeline-layout.ts";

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

/** Descriptor sets that live as long as one recording: made when a draw needs them, freed all at once. */
export class DescriptorPools {
  private readonly arena = new NativeArena();
  private readonly allocateInfo = this.arena.block(
    this.arena.struct("VkDescriptorSetAllocateInfo", { descriptorSetCount: 1 }),
  );
  private readonly setLayout = this.arena.block(this.arena.allocate(8));
  private readonly allocated = this.arena.block(this.arena.allocate(8));
  private readonly pools: VkDescriptorPool[] = [];
  private poolsInUse = 0;
  private setsLeft = 0;
  private descriptorsLeft = 0;

  constructor(private readonly device: Device) {
    this.allocateInfo.setSize(SET_LAYOUTS, this.setLayout.address);
  }

  /** Gives the place of the new set's handle, until the next call. */
  allocate(set: DescriptorSet): NativeBlock {
    const { device } = this;
    // Counting what is left spares the driver's refusal, which costs an exception.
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
    return this.allocated;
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

  private createPool(): VkDescriptorPool {
    return this.device.create(this.device.vk.vkCreateDescriptorPool, "VkDescriptorPoolCreateInfo", {
      maxSets: SETS_PER_POOL,
      pPoolSizes: POOL_TYPES.map((type) => ({ type, descriptorCount: DESCRIPTORS_PER_POOL })),
    });
  }
}
