/** Memory, buffers and images. Buffers hold real bytes; an image holds one colour. */
import { ptr } from "bun:ffi";
import { VK } from "../../../src/vk/index.ts";
import { decode } from "./decode.ts";
import { COHERENT, VISIBLE } from "./hardware.ts";
import type { SimSwapchain } from "./presentation.ts";
import type { SimSemaphore } from "./queue.ts";
import { type Functions, put, SimObject, type State } from "./state.ts";

export class SimMemory extends SimObject {
  readonly residents = new Set<Resident>();
  /** What the GPU sees. Without coherence the CPU has a copy of its own, and only flushes and invalidations join them. */
  readonly onDevice: Uint8Array<ArrayBuffer>;
  readonly onHost: Uint8Array<ArrayBuffer>;

  constructor(
    readonly size: number,
    readonly type: number,
    readonly flags: number,
  ) {
    super("Memory");
    this.onDevice = new Uint8Array(new ArrayBuffer(size));
    this.onHost = flags & VISIBLE && !(flags & COHERENT) ? new Uint8Array(new ArrayBuffer(size)) : this.onDevice;
  }
}

export class Resident extends SimObject {
  memory: SimMemory | undefined;
  offset = 0;
  writtenByGpu = false;

  constructor(
    kind: "Buffer" | "Image",
    readonly size: number,
  ) {
    super(kind);
  }

  bytes(side: "onDevice" | "onHost", offset: number, size: number): Uint8Array {
    return this.memory![side].subarray(this.offset + offset, this.offset + offset + size);
  }
}

export const GARBAGE = 0xdeadbeef;

export class SimImage extends Resident {
  /** RGBA, with red in the lowest byte. */
  color = GARBAGE;
  layout = 0;
  /** The stages of the last access that no barrier has followed yet, and whether it wrote. */
  unordered = 0n;
  wrote = false;
  accessedIn = 0;
  swapchain: SimSwapchain | undefined;
  acquired = false;
  /** Where a submit waits for the acquire. Undefined until one does; 0 once a barrier has continued the chain. */
  acquireStages: bigint | undefined;
  /** The stages in which the change to the present layout ends, and the semaphore that was signalled after them. */
  presentStages = 0n;
  finishedBy: SimSemaphore | undefined;
  lastPresent: { id: number; semaphore: SimSemaphore } | undefined;

  constructor(
    readonly width: number,
    readonly height: number,
    readonly format: number,
    readonly usage: number,
  ) {
    super("Image", width * height * 4);
  }
}

export class SimView extends SimObject {
  constructor(readonly image: SimImage) {
    super("ImageView");
  }
}

export function memoryFunctions(state: State): Functions {
  const { hardware } = state;
  const allowedTypes = (kind: string): number =>
    (2 ** hardware.memoryTypes.length - 1) & (kind === "Image" ? hardware.imageTypes : 0xffff);

  const requirements = (kind: string) => (_: number, handle: bigint, out: number) => {
    const { size } = state.get<Resident>(kind, handle);
    put(out, "VkMemoryRequirements", { size, alignment: hardware.alignment, memoryTypeBits: allowedTypes(kind) });
  };

  const bind = (kind: string) => (_: number, handle: bigint, memoryHandle: bigint, offset: number) => {
    const resident = state.get<Resident>(kind, handle);
    const memory = state.get<SimMemory>("Memory", memoryHandle);
    if (offset % hardware.alignment !== 0) state.fail(`${resident} is bound at a misaligned offset.`);
    if (offset + resident.size > memory.size) state.fail(`${resident} does not fit its memory.`);
    if (!((allowedTypes(kind) >> memory.type) & 1))
      state.fail(`${resident} is bound to a type that it does not allow.`);
    for (const other of memory.residents) {
      // Images may alias on purpose. Buffers never do, and keep a whole page away from images.
      if (kind === "Image" && other.kind === "Image") continue;
      const page = (at: number): number => Math.floor(at / (other.kind === kind ? 1 : hardware.granularity));
      const apart =
        page(offset + resident.size - 1) < page(other.offset) || page(other.offset + other.size - 1) < page(offset);
      if (!apart) state.fail(`${resident} shares memory with ${other}.`);
    }
    Object.assign(resident, { memory, offset });
    memory.residents.add(resident);
  };

  const destroy = (kind: string) => (_: number, handle: bigint) => {
    const resident = state.get<Resident>(kind, handle);
    if (resident instanceof SimImage && resident.swapchain) state.fail("A swapchain's image was destroyed.");
    state.remove(resident);
    resident.memory?.residents.delete(resident);
  };

  const synchronize = (to: "onDevice" | "onHost") => (_: number, _count: number, address: number) => {
    const range = decode("VkMappedMemoryRange", address);
    const memory = state.get<SimMemory>("Memory", range.memory);
    const end = range.offset + range.size;
    if (range.offset % hardware.atom || (end % hardware.atom && end !== memory.size) || end > memory.size)
      state.fail("A mapped range is not whole atoms inside its memory.");
    memory[to].set(memory[to === "onHost" ? "onDevice" : "onHost"].subarray(range.offset, end), range.offset);
  };

  return {
    vkAllocateMemory(_: number, address: number, _allocator: null, out: number) {
      const { allocationSize, memoryTypeIndex } = decode("VkMemoryAllocateInfo", address);
      const { propertyFlags, heapIndex } = hardware.memoryTypes[memoryTypeIndex]!;
      const existing = state.all<SimMemory>("Memory");
      if (existing.length >= hardware.maxAllocations) state.fail("maxMemoryAllocationCount was exceeded.");
      if (allocationSize > hardware.heaps[heapIndex]!) state.fail("An allocation is larger than its heap.");
      const inHeap = existing.filter(({ type }) => hardware.memoryTypes[type]!.heapIndex === heapIndex);
      if (inHeap.reduce((sum, { size }) => sum + size, allocationSize) > hardware.heaps[heapIndex]!)
        return VK.ERROR_OUT_OF_DEVICE_MEMORY;
      state.add(new SimMemory(allocationSize, memoryTypeIndex, propertyFlags), out);
      return VK.SUCCESS;
    },
    vkFreeMemory(_: number, handle: bigint) {
      const memory = state.get<SimMemory>("Memory", handle);
      for (const resident of memory.residents) state.requireIdle(resident, "robbed of its memory");
      state.remove(memory);
    },
    vkMapMemory(_: number, handle: bigint, offset: number, _size: number, _flags: number, out: number) {
      const memory = state.get<SimMemory>("Memory", handle);
      if (!(memory.flags & VISIBLE)) state.fail("Memory that the CPU cannot see was mapped.");
      put(out, "ptr", ptr(memory.onHost.buffer) + offset);
    },
    vkFlushMappedMemoryRanges: synchronize("onDevice"),
    vkInvalidateMappedMemoryRanges: synchronize("onHost"),
    vkCreateBuffer(_: number, address: number, _allocator: null, out: number) {
      state.add(new Resident("Buffer", decode("VkBufferCreateInfo", address).size), out);
    },
    vkCreateImage(_: number, address: number, _allocator: null, out: number) {
      const { extent, format, usage, mipLevels, arrayLayers } = decode("VkImageCreateInfo", address);
      if (mipLevels * arrayLayers > 1) throw new Error("The simulated driver has no mips or layers. Use lavapipe.");
      state.add(new SimImage(extent.width, extent.height, format, usage), out);
    },
    vkCreateImageView(_: number, address: number, _allocator: null, out: number) {
      state.add(new SimView(state.get("Image", decode("VkImageViewCreateInfo", address).image)), out);
    },
    vkGetBufferMemoryRequirements: requirements("Buffer"),
    vkGetImageMemoryRequirements: requirements("Image"),
    vkBindBufferMemory: bind("Buffer"),
    vkBindImageMemory: bind("Image"),
    vkDestroyBuffer: destroy("Buffer"),
    vkDestroyImage: destroy("Image"),
  };
}
