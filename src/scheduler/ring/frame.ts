import { bytesOf } from "../../vk/buffer.ts";
import type { Device } from "../../vk/device.ts";
import type { PresentTarget } from "../present/target.ts";
import type { FrameData } from "./frame-data.ts";
import type { UploadRange } from "./upload-memory.ts";

/** The frame that is being made. It is one object, reused for every frame. */
export class Frame {
  /** @internal */
  count = 0;
  /** @internal Undefined between frames. */
  data: FrameData | undefined;

  /** @internal */
  constructor(
    readonly device: Device,
    private readonly target: PresentTarget,
  ) {}

  /** Counts from 0. */
  get number(): number {
    return this.count;
  }

  /** Its place in the ring, from 0 to 3. No other frame in flight has the same. */
  get slot(): number {
    return this.open().index;
  }

  /** The backbuffer's size in pixels. Before the passes run, it is still the last frame's. */
  get width(): number {
    return this.target.shape.width;
  }

  get height(): number {
    return this.target.shape.height;
  }

  /** Upload memory to fill in place. It is valid for this frame, and needs no declaration in a pass. */
  allocate(bytes: number): UploadRange {
    return this.open().upload.allocate(bytes);
  }

  /** Copies data into upload memory. */
  upload(data: ArrayBufferView): UploadRange {
    const range = this.allocate(data.byteLength);
    if (data instanceof Float32Array) range.f32.set(data, range.start);
    else if (data instanceof Uint32Array) range.u32.set(data, range.start);
    else range.u8.set(bytesOf(data), range.offset);
    return range;
  }

  /** Calls back once the GPU has finished this frame. */
  onRetired(callback: () => void): void {
    const slot = this.open();
    slot.awaited = true;
    slot.afterRetiring.push(callback);
  }

  /** @internal */
  open(): FrameData {
    if (this.data) return this.data;
    throw new Error("There is no frame now. Use `frame` inside a pass or the update callback, without awaiting.");
  }
}
