import type { Allocation, MemoryKind } from "./allocator.ts";
import { type BufferRange, type BufferRoot, checkRange, rangeOf } from "./buffer-range.ts";
import { choose, requireInteger } from "./checks.ts";
import type { Device } from "./device.ts";
import { DeviceObject } from "./device-object.ts";
import { VK } from "./generated/constants.ts";
import type { VkBuffer } from "./generated/types.ts";
import { foreignMemory, scratch } from "./native.ts";

/** Options of `new GpuBuffer`. */
export interface BufferOptions {
  /** Shown in errors, validation messages and RenderDoc. */
  name?: string | undefined;
  /** In bytes. Default: the size of `data`. */
  size?: number | undefined;
  /** The first content. */
  data?: ArrayBufferView | undefined;
  /** Default: `device`. */
  memory?: MemoryKind | undefined;
}

/** Usage flags cost a buffer nothing, so every buffer has them all. */
const USAGE =
  VK.BUFFER_USAGE_TRANSFER_SRC_BIT |
  VK.BUFFER_USAGE_TRANSFER_DST_BIT |
  VK.BUFFER_USAGE_UNIFORM_BUFFER_BIT |
  VK.BUFFER_USAGE_STORAGE_BUFFER_BIT |
  VK.BUFFER_USAGE_INDEX_BUFFER_BIT |
  VK.BUFFER_USAGE_VERTEX_BUFFER_BIT |
  VK.BUFFER_USAGE_INDIRECT_BUFFER_BIT;

export function bytesOf(data: ArrayBufferView): Uint8Array {
  return data instanceof Uint8Array ? data : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

/** A buffer, usable as vertices, indices, uniforms, storage, indirect arguments and in copies. */
export class GpuBuffer extends DeviceObject<VkBuffer> implements BufferRoot {
  /** In bytes. */
  readonly size: number;
  /** All of it, as a range. */
  readonly whole: BufferRange;
  private readonly allocation: Allocation | undefined;
  private mapping: Uint8Array<ArrayBuffer> | undefined;

  constructor(
    device: Device,
    { name = "buffer", data, size = data?.byteLength ?? 0, memory = "device" }: BufferOptions,
  ) {
    requireInteger(`The size of buffer "${name}"`, size, 1);
    choose("kind of memory", { device: 0, upload: 0, readback: 0 }, memory);
    const { vk, handle } = device;
    super(
      device,
      name,
      VK.OBJECT_TYPE_BUFFER,
      // Whole words, so that a fill of the whole buffer reaches its last bytes.
      device.create(vk.vkCreateBuffer, "VkBufferCreateInfo", { size: Math.ceil(size / 4) * 4, usage: USAGE }),
    );
    this.size = size;
    this.whole = rangeOf(this, 0, size);
    try {
      using arena = scratch();
      const needs = arena.query("VkMemoryRequirements", (out) =>
        vk.vkGetBufferMemoryRequirements(handle, this.raw, out),
      );
      this.allocation = device.allocator.allocate(needs, memory, "buffers");
      vk.vkBindBufferMemory(handle, this.raw, this.allocation.block.memory, this.allocation.offset);
      if (data) this.write(data);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Some of its bytes, to bind or copy. */
  range(offset: number, size = this.size - offset): BufferRange {
    return rangeOf(this, offset, size);
  }

  /**
   * Replaces bytes. Under a scheduler the data is copied now and arrives before the next frame's passes, while frames
   * in flight keep the old data. Without one, the buffer must be in `upload` memory and is written at once.
   */
  write(data: ArrayBufferView, offset = 0): void {
    this.assertAlive();
    checkRange(this, offset, data.byteLength);
    if (data.byteLength === 0) return;
    if (this.device.frames) {
      this.device.frames.writeBuffer(this, bytesOf(data), offset);
      return;
    }
    this.mapped.set(bytesOf(data), offset);
    this.flush(offset, data.byteLength);
  }

  /** A copy of what a `readback` buffer holds now. The GPU's writes must have been waited for. */
  read(offset = 0, size = this.size - offset): Uint8Array<ArrayBuffer> {
    this.assertAlive();
    checkRange(this, offset, size);
    const { mapped } = this;
    this.device.allocator.invalidate(this.allocation!, offset, size);
    return mapped.slice(offset, offset + size);
  }

  /** @internal */
  get mapped(): Uint8Array<ArrayBuffer> {
    const { block, offset } = this.allocation!;
    if (!block.address) {
      throw new Error(
        `Buffer "${this.name}" is in device memory, which the CPU cannot reach. ` +
          'Make it with memory: "upload" or "readback", or write and read it through a FrameScheduler.',
      );
    }
    this.mapping ??= new Uint8Array(foreignMemory(block.address + offset, this.size));
    return this.mapping;
  }

  /** @internal */
  flush(offset: number, size: number): void {
    this.device.allocator.flush(this.allocation!, offset, size);
  }

  /** @internal */
  destroy(): void {
    // Detaching empties every view of the memory, so one that was kept cannot reach it once it is unmapped.
    this.mapping?.buffer.transfer(0);
    this.device.destructions++;
    this.device.vk.vkDestroyBuffer(this.device.handle, this.raw, null);
    if (this.allocation) this.device.allocator.free(this.allocation);
  }
}
