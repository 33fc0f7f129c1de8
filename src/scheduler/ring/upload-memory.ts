import { alignUp } from "../../vk/allocator.ts";
import { GpuBuffer } from "../../vk/buffer.ts";
import { BufferRange } from "../../vk/buffer-range.ts";
import type { Device } from "../../vk/device.ts";
import { tracked } from "../passes/hazards.ts";

const FIRST_CHUNK_BYTES = 256 << 10;
const LARGEST_DOUBLED_BYTES = 16 << 20;

/**
 * Memory that the CPU fills and this frame's commands read, as vertices, indices, uniforms or storage. The arrays
 * cover more than the range, so that none is made per frame: its first word is `f32[start]`, its first byte `u8[offset]`.
 */
export class UploadRange extends BufferRange {
  declare readonly f32: Float32Array;
  declare readonly u32: Uint32Array;
  declare readonly u8: Uint8Array;
  declare readonly start: number;
}

type Writable<T> = { -readonly [K in keyof T]: T[K] };

interface Chunk {
  readonly buffer: GpuBuffer;
  readonly f32: Float32Array;
  readonly u32: Uint32Array;
  used: number;
  idleResets: number;
}

/** A bump allocator over mapped buffers, which grows to what a frame needs and shrinks when that passes. */
export class UploadMemory {
  private chunks: Chunk[] = [];
  private readonly ranges: Writable<UploadRange>[] = [];
  private rangesInUse = 0;
  private readonly alignment: number;

  constructor(
    private readonly device: Device,
    /** For how many resets a chunk beyond the smallest is kept unused. */
    private readonly patience: number,
  ) {
    const { minUniformBufferOffsetAlignment, minStorageBufferOffsetAlignment } = device.limits;
    this.alignment = Math.max(16, minUniformBufferOffsetAlignment, minStorageBufferOffsetAlignment);
  }

  allocate(size: number): UploadRange {
    if (!(Number.isInteger(size) && size >= 0))
      throw new RangeError(`An upload's size is a whole number of bytes, not ${size}.`);
    const chunk = this.chunkWithRoom(size);
    this.ranges[this.rangesInUse] ??= new UploadRange(chunk.buffer, 0, 0);
    const range = this.ranges[this.rangesInUse++]!;
    range.root = chunk.buffer;
    range.offset = chunk.used;
    range.size = size;
    range.f32 = chunk.f32;
    range.u32 = chunk.u32;
    range.u8 = chunk.buffer.mapped;
    range.start = chunk.used / 4;
    chunk.used = alignUp(chunk.used + size, this.alignment);
    return range;
  }

  /** Makes what was written visible to the GPU. Before every submit. */
  flush(): void {
    for (let i = 0; i < this.chunks.length; i++) this.chunks[i]!.buffer.flush(0, this.chunks[i]!.used);
  }

  reset(): void {
    this.rangesInUse = 0;
    for (let i = this.chunks.length - 1; i >= 0; i--) {
      const chunk = this.chunks[i]!;
      chunk.idleResets = chunk.used > 0 ? 0 : chunk.idleResets + 1;
      chunk.used = 0;
      if (chunk.idleResets < this.patience || chunk.buffer.size === FIRST_CHUNK_BYTES) continue;
      chunk.buffer.release(undefined);
      this.chunks.splice(i, 1);
    }
  }

  dispose(): void {
    for (const { buffer } of this.chunks) buffer.dispose();
    this.chunks = [];
  }

  private chunkWithRoom(size: number): Chunk {
    for (let i = 0; i < this.chunks.length; i++) {
      const chunk = this.chunks[i]!;
      if (chunk.used + Math.max(size, 1) <= chunk.buffer.size) return chunk;
    }
    const doubled = Math.min(LARGEST_DOUBLED_BYTES, FIRST_CHUNK_BYTES * 2 ** this.chunks.length);
    // Room to spare, so that a count that creeps up does not need a new chunk in every frame.
    const bytes =
      size <= doubled ? doubled : alignUp(size + Math.min(size / 4, LARGEST_DOUBLED_BYTES), FIRST_CHUNK_BYTES);
    const buffer = new GpuBuffer(this.device, { name: "upload memory", size: bytes, memory: "upload" });
    Object.assign(tracked(buffer), { uploaded: true, perFrame: true });
    const memory = buffer.mapped.buffer;
    this.chunks.push({ buffer, f32: new Float32Array(memory), u32: new Uint32Array(memory), used: 0, idleResets: 0 });
    return this.chunks.at(-1)!;
  }
}
