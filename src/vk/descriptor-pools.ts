import type { Device } from "./device.ts";
import { VK } from "./generated/constants.ts";
import type { VkDescriptorPool } from "./generated/types.ts";
import { NativeArena, type NativeBlock, scratch } from "./native.ts";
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

/** The sets of one layout, handed out in the same order in each recording. Flat, as a frame finds the caches cold. */
export interface Shelf {
  readonly layout: DescriptorSet;
  /** Each `VkDescriptorSet`, and its address. */
  readonly handles: NativeBlock[];
  readonly addresses: number[];
  /** For one set after another, the descriptor infos that it was last written from. */
  contents: Int32Array;
  used: number;
}

/** Descriptor sets for one recording at a time. A frame mostly binds what its slot bound before, so they are kept. */
export class DescriptorPools {
  private readonly arena = new NativeArena();
  private readonly shelves = new Map<DescriptorSet, Shelf>();
  private lastShelf: Shelf | undefined = undefined;
  private shelvesInUse: Shelf[] = [];
  private readonly pools: VkDescriptorPool[] = [];
  private poolsInUse = 0;
  private setsLeft = 0;
  private descriptorsLeft = 0;
  private destructions: number;

  constructor(private readonly device: Device) {
    this.destructions = device.destructions;
  }

  shelfOf(layout: DescriptorSet): Shelf {
    if (this.lastShelf?.layout !== layout) this.lastShelf = this.shelves.get(layout) ?? this.addShelf(layout);
    return this.lastShelf;
  }

  /** The index of a set that nothing in this recording uses yet. `words` is the length of its content. */
  take(shelf: Shelf, layout: DescriptorSet, words: number): number {
    if (shelf.used === shelf.addresses.length) this.addSet(shelf, layout, words);
    const end = ++shelf.used * words;
    // A destroyed object's handle may come back as another's, so equal content then proves nothing.
    if (this.destructions !== this.device.destructions) shelf.contents.fill(0, end - words, end);
    return shelf.used - 1;
  }

  reset(): void {
    for (let i = 0; i < this.shelvesInUse.length; i++) this.shelvesInUse[i]!.used = 0;
    if (this.destructions === this.device.destructions) return;
    this.destructions = this.device.destructions;
    for (let i = 0; i < this.poolsInUse; i++)
      this.device.vk.vkResetDescriptorPool(this.device.handle, this.pools[i]!, 0);
    this.poolsInUse = 0;
    this.setsLeft = 0;
    this.shelves.clear();
    this.lastShelf = undefined;
    this.shelvesInUse = [];
    this.arena.reset();
  }

  destroy(): void {
    for (const pool of this.pools) this.device.vk.vkDestroyDescriptorPool(this.device.handle, pool, null);
  }

  private addShelf(layout: DescriptorSet): Shelf {
    const shelf = { layout, handles: [], addresses: [], contents: new Int32Array(0), used: 0 };
    this.shelves.set(layout, shelf);
    this.shelvesInUse.push(shelf);
    return shelf;
  }

  private addSet(shelf: Shelf, layout: DescriptorSet, words: number): void {
    const handle = this.allocate(layout);
    shelf.handles.push(handle);
    shelf.addresses.push(handle.address);
    if (shelf.handles.length * words <= shelf.contents.length) return;
    const longer = new Int32Array(shelf.handles.length * words * 2);
    longer.set(shelf.contents);
    shelf.contents = longer;
  }

  private allocate({ layout, slotCount }: DescriptorSet): NativeBlock {
    const { device, arena } = this;
    // Counting what is left spares the driver's refusal, which costs an exception.
    if (this.setsLeft === 0 || this.descriptorsLeft < slotCount) {
      this.pools[this.poolsInUse] ??= this.createPool();
      this.poolsInUse++;
      this.setsLeft = SETS_PER_POOL;
      this.descriptorsLeft = DESCRIPTORS_PER_POOL;
    }
    this.setsLeft--;
    this.descriptorsLeft -= slotCount;
    using temporary = scratch();
    const info = temporary.struct("VkDescriptorSetAllocateInfo", {
      descriptorPool: this.pools[this.poolsInUse - 1],
      pSetLayouts: [layout],
    });
    const handle = arena.block(arena.allocate(8));
    device.vk.vkAllocateDescriptorSets(device.handle, info, handle.address);
    return handle;
  }

  private createPool(): VkDescriptorPool {
    return this.device.create(this.device.vk.vkCreateDescriptorPool, "VkDescriptorPoolCreateInfo", {
      maxSets: SETS_PER_POOL,
      pPoolSizes: POOL_TYPES.map((type) => ({ type, descriptorCount: DESCRIPTORS_PER_POOL })),
    });
  }
}
