import { CommandPool } from "../../vk/command-pool.ts";
import type { Device } from "../../vk/device.ts";
import { Fence, GpuEvent, Semaphore } from "../../vk/sync.ts";
import { Timestamps } from "../timing/timestamps.ts";
import { UploadMemory } from "./upload-memory.ts";

/** About two seconds at 60 frames a second with two slots. */
const UPLOAD_PATIENCE = 60;

/** One slot of the ring: all that lives for one turn. Nothing in it is touched again until its fence has signalled. */
export class FrameData {
  /** Command buffers and descriptor sets. */
  readonly commands: CommandPool;
  /** Created signalled, and reset only just before the submit that signals it again. */
  readonly fence: Fence;
  /** Signalled when this frame's swapchain image is ready. The one that the present waits for belongs to that image. */
  readonly acquired: Semaphore;
  readonly upload: UploadMemory;
  readonly timestamps: Timestamps;
  /** What was disposed while this frame, or an earlier one, could still use it. */
  readonly deletions: { destroy(): void }[] = [];
  /** Readbacks and other callbacks. */
  readonly afterRetiring: (() => void)[] = [];
  private readonly events: GpuEvent[] = [];
  private eventsInUse = 0;

  inFlight = false;
  /** Someone waits for this frame, so it is retired as soon as it finishes rather than when its slot is next due. */
  awaited = false;
  /** Rises with each submit, to retire slots in order. */
  serial = 0;
  /** For errors. */
  frameNumber = 0;
  lastPass: string | undefined;

  constructor(
    private readonly device: Device,
    readonly index: number,
  ) {
    using made = new DisposableStack();
    this.commands = made.use(new CommandPool(device, { name: `slot ${index} commands` }));
    this.fence = made.use(new Fence(device, { name: `slot ${index} fence`, signaled: true }));
    this.acquired = new Semaphore(device, { name: `slot ${index} acquired` });
    made.move();
    this.upload = new UploadMemory(device, UPLOAD_PATIENCE);
    this.timestamps = new Timestamps(device);
  }

  /** The event of a split barrier. */
  event(index: number): GpuEvent {
    while (this.events.length <= index)
      this.events.push(new GpuEvent(this.device, { name: `slot ${this.index} event` }));
    this.eventsInUse = Math.max(this.eventsInUse, index + 1);
    return this.events[index]!;
  }

  /** Once its fence has signalled. If the driver fails a step, it stays in flight and this can be called again. */
  retire(): void {
    this.timestamps.collect();
    // Before the deletions, so that no command buffer refers to a destroyed object.
    this.commands.reset();
    for (; this.eventsInUse > 0; this.eventsInUse--) this.events[this.eventsInUse - 1]!.reset();
    if (this.deletions.length > 0) for (const object of this.deletions.splice(0)) object.destroy();
    this.inFlight = false;
    this.awaited = false;
  }

  dispose(): void {
    for (const part of [this.commands, this.fence, this.acquired, this.upload, this.timestamps, ...this.events])
      part.dispose();
  }
}
