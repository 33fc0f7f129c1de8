/** Hands out parts of a few large `VkDeviceMemory` blocks: drivers allow as few as 4,096 allocations. */
import type { Device } from "./device.ts";
import { failedWith, isOutOfMemory, VulkanError } from "./errors.ts";
import { VK } from "./generated/constants.ts";
import type { VkDeviceMemory, VkMemoryRequirements, VkPhysicalDeviceMemoryProperties } from "./generated/types.ts";
import { NativeArena, type NativeBlock, offsetOf, scratch } from "./native.ts";

/** Where a buffer lives: with the GPU, or in memory that the CPU writes (`upload`) or reads (`readback`) quickly. */
export type MemoryKind = "device" | "upload" | "readback";

const FIRST_BLOCK_BYTES = 4 << 20;
const LARGEST_BLOCK_BYTES = 128 << 20;
const LOCAL = VK.MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
const VISIBLE = VK.MEMORY_PROPERTY_HOST_VISIBLE_BIT;
const COHERENT = VK.MEMORY_PROPERTY_HOST_COHERENT_BIT;
const CACHED = VK.MEMORY_PROPERTY_HOST_CACHED_BIT;

/** Higher is better. Each kind leaves the scarce memory that is both local and visible for last. */
const SCORES: Record<MemoryKind, (flags: number) => number> = {
  device: (flags) => (flags & LOCAL ? 2 : 0) + (flags & VISIBLE ? 0 : 1),
  upload: (flags) => (flags & COHERENT ? 4 : 0) + (flags & LOCAL ? 0 : 2) + (flags & CACHED ? 0 : 1),
  readback: (flags) => (flags & CACHED ? 4 : 0) + (flags & COHERENT ? 2 : 0) + (flags & LOCAL ? 0 : 1),
};

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

function noRoom(): VulkanError {
  return new VulkanError("vkAllocateMemory", VK.ERROR_OUT_OF_DEVICE_MEMORY);
}

class Block {
  /** Sorted by offset, and never adjacent. */
  private readonly gaps: { offset: number; size: number }[];

  constructor(
    readonly memory: VkDeviceMemory,
    readonly size: number,
    /** Where it is mapped, or 0. */
    readonly address: number,
    readonly coherent: boolean,
    readonly pool: Block[],
  ) {
    this.gaps = [{ offset: 0, size }];
  }

  get empty(): boolean {
    return this.gaps[0]?.size === this.size;
  }

  take(size: number, alignment: number): number | undefined {
    const index = this.gaps.findIndex((gap) => alignUp(gap.offset, alignment) + size <= gap.offset + gap.size);
    const gap = this.gaps[index];
    if (!gap) return undefined;
    const offset = alignUp(gap.offset, alignment);
    const before = { offset: gap.offset, size: offset - gap.offset };
    const after = { offset: offset + size, size: gap.offset + gap.size - offset - size };
    this.gaps.splice(index, 1, ...[before, after].filter((rest) => rest.size > 0));
    return offset;
  }

  give(offset: number, size: number): void {
    const index = this.gaps.findLastIndex((gap) => gap.offset < offset) + 1;
    this.gaps.splice(index, 0, { offset, size });
    for (const at of [index, index - 1]) {
      const [left, right] = [this.gaps[at], this.gaps[at + 1]];
      if (!left || left.offset + left.size !== right?.offset) continue;
      left.size += right.size;
      this.gaps.splice(at + 1, 1);
    }
  }
}

export interface Allocation {
  readonly block: Block;
  readonly offset: number;
  readonly size: number;
}

export class Allocator {
  usedBytes = 0;
  reservedBytes = 0;
  private readonly pools = new Map<string, Block[]>();
  private readonly memory: VkPhysicalDeviceMemoryProperties;
  private readonly range: NativeBlock;

  constructor(private readonly device: Device) {
    using arena = scratch();
    this.memory = arena.query("VkPhysicalDeviceMemoryProperties", (out) =>
      device.instance.vk.vkGetPhysicalDeviceMemoryProperties(device.gpu.handle, out),
    );
    const kept = new NativeArena();
    this.range = kept.block(kept.struct("VkMappedMemoryRange", {}));
  }

  /** Buffers and images never share a block, which satisfies `bufferImageGranularity`. */
  allocate(needs: VkMemoryRequirements, kind: MemoryKind, holds: "buffers" | "images"): Allocation {
    let failure: unknown;
    for (const type of this.typesFor(needs.memoryTypeBits, kind)) {
      do {
        try {
          return this.allocateFrom(type, needs, kind !== "device", holds);
        } catch (error) {
          if (!isOutOfMemory(error)) throw error;
          failure = error;
        }
      } while (this.freeSpareBlocks());
    }
    throw failure ?? noRoom();
  }

  free({ block, offset, size }: Allocation): void {
    block.give(offset, size);
    this.usedBytes -= size;
    if (!block.empty) return;
    // One small empty block is kept, so that a resource made and dropped each frame does not reach the driver.
    const spare = block.size <= FIRST_BLOCK_BYTES && !block.pool.some((other) => other !== block && other.empty);
    if (!spare) this.freeBlock(block);
  }

  /** Makes the CPU's writes visible to the GPU. */
  flush(allocation: Allocation, offset: number, size: number): void {
    if (allocation.block.coherent || size === 0) return;
    this.device.vk.vkFlushMappedMemoryRanges(this.device.handle, 1, this.atomRange(allocation, offset, size));
  }

  /** Makes the GPU's writes visible to the CPU. */
  invalidate(allocation: Allocation, offset: number, size: number): void {
    if (allocation.block.coherent || size === 0) return;
    this.device.vk.vkInvalidateMappedMemoryRanges(this.device.handle, 1, this.atomRange(allocation, offset, size));
  }

  destroy(): void {
    for (const block of this.blocks) this.freeBlock(block);
  }

  private get blocks(): Block[] {
    return [...this.pools.values()].flat();
  }

  /** False if there were none. */
  private freeSpareBlocks(): boolean {
    const spares = this.blocks.filter((block) => block.empty);
    for (const block of spares) this.freeBlock(block);
    return spares.length > 0;
  }

  private typesFor(allowed: number, kind: MemoryKind): number[] {
    const flagsOf = (type: number): number => this.memory.memoryTypes[type]!.propertyFlags;
    return Array.from({ length: this.memory.memoryTypeCount }, (_, type) => type)
      .filter((type) => (allowed >>> type) & 1 && (kind === "device" || flagsOf(type) & VISIBLE))
      .filter((type) => (flagsOf(type) & ~(LOCAL | VISIBLE | COHERENT | CACHED)) === 0)
      .sort((a, b) => SCORES[kind](flagsOf(b)) - SCORES[kind](flagsOf(a)));
  }

  private allocateFrom(type: number, needs: VkMemoryRequirements, mapped: boolean, holds: string): Allocation {
    const { propertyFlags, heapIndex } = this.memory.memoryTypes[type]!;
    const coherent = !mapped || (propertyFlags & COHERENT) !== 0;
    // Flushes work on whole atoms, so neighbours must not share one.
    const atom = coherent ? 1 : this.device.limits.nonCoherentAtomSize;
    const size = alignUp(needs.size, atom);
    const alignment = Math.max(needs.alignment, atom, mapped ? 16 : 1);
    const pool = this.pools.getOrInsert(`${type} ${holds} ${mapped}`, []);
    for (const block of pool) {
      const offset = block.take(size, alignment);
      if (offset !== undefined) return this.counted({ block, offset, size });
    }
    const heapSize = this.memory.memoryHeaps[heapIndex]!.size;
    // Asking for either is undefined behaviour rather than an error.
    if (size > heapSize || this.blocks.length >= this.device.limits.maxMemoryAllocationCount) throw noRoom();
    const wanted = Math.min(FIRST_BLOCK_BYTES * 2 ** pool.length, LARGEST_BLOCK_BYTES, heapSize / 8);
    const roomy = Math.min(alignUp(wanted, 65536), heapSize);
    let block: Block;
    try {
      block = this.addBlock(pool, type, Math.max(size, roomy), mapped, coherent);
    } catch (error) {
      if (!isOutOfMemory(error) || size >= roomy) throw error;
      block = this.addBlock(pool, type, size, mapped, coherent);
    }
    return this.counted({ block, offset: block.take(size, alignment)!, size });
  }

  private counted(allocation: Allocation): Allocation {
    this.usedBytes += allocation.size;
    return allocation;
  }

  private addBlock(pool: Block[], memoryTypeIndex: number, size: number, mapped: boolean, coherent: boolean): Block {
    using arena = scratch();
    const { vk, handle } = this.device;
    const info = arena.struct("VkMemoryAllocateInfo", { allocationSize: size, memoryTypeIndex });
    const memory = arena.output<VkDeviceMemory>((out) => vk.vkAllocateMemory(handle, info, null, out));
    try {
      const address = mapped ? arena.receive("ptr", (out) => vk.vkMapMemory(handle, memory, 0, size, 0, out)) : 0;
      pool.push(new Block(memory, size, address as number, coherent, pool));
    } catch (error) {
      vk.vkFreeMemory(handle, memory, null);
      // There is no address space for it; a smaller block or another heap may still do.
      throw failedWith(error, VK.ERROR_MEMORY_MAP_FAILED)
        ? new VulkanError(error.call, VK.ERROR_OUT_OF_HOST_MEMORY)
        : error;
    }
    this.reservedBytes += size;
    return pool.at(-1)!;
  }

  private freeBlock(block: Block): void {
    block.pool.splice(block.pool.indexOf(block), 1);
    this.reservedBytes -= block.size;
    this.device.vk.vkFreeMemory(this.device.handle, block.memory, null);
  }

  private atomRange(allocation: Allocation, offset: number, size: number): number {
    const atom = this.device.limits.nonCoherentAtomSize;
    const start = Math.floor(offset / atom) * atom;
    this.range.setU64(offsetOf("VkMappedMemoryRange", "memory"), allocation.block.memory);
    this.range.setSize(offsetOf("VkMappedMemoryRange", "offset"), allocation.offset + start);
    this.range.setSize(offsetOf("VkMappedMemoryRange", "size"), alignUp(offset + size, atom) - start);
    return this.range.address;
  }
}
