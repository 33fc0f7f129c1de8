import { GpuBuffer } from "../vk/buffer.ts";
import type { BufferRef } from "../vk/buffer-range.ts";
import { choose, requireInteger } from "../vk/checks.ts";
import { Device } from "../vk/device.ts";
import { GpuImage } from "../vk/image.ts";
import { type ImageRef, ImageSlice } from "../vk/image-slice.ts";
import { FrameLoop } from "./frame-loop.ts";
import { FRAME_OVERLAP, MAX_OVERLAP, type RunOptions, type SchedulerOptions } from "./options.ts";
import { backbuffer, type ManagedImage, PersistentBuffer } from "./passes/managed.ts";
import type { AnyPass, Pass, PassContext } from "./passes/pass.ts";
import { Plan } from "./passes/plan-text.ts";
import { OffscreenTarget } from "./present/offscreen.ts";
import { PRESENT_MODES, type PresentMode } from "./present/surface-choice.ts";
import { WindowTarget } from "./present/window-target.ts";
import type { Frame } from "./ring/frame.ts";
import type { Pixels } from "./ring/readbacks.ts";
import { Ring } from "./ring/ring.ts";
import { Pacer } from "./timing/pacer.ts";
import type { Timings } from "./timing/timings.ts";

/** Runs passes frame after frame, into a window or offscreen, and does all of the synchronization. */
export class FrameScheduler<Extra extends object = object> implements Disposable {
  readonly device: Device;
  /** @internal */
  readonly loop: FrameLoop;
  /** @internal Says what is running outside the passes, for validation messages. */
  culprit: () => string | undefined = () => undefined;
  private readonly ownsDevice: boolean;
  private readonly ring: Ring;
  private readonly pacer = new Pacer();
  private running: { stopping: boolean } | undefined;
  private disposed = false;

  constructor(options: SchedulerOptions<Extra> = {}) {
    const { size = [1280, 720], overlap = FRAME_OVERLAP, hangLimit = 20 } = options;
    if (options.device?.frames) throw new Error("This device already has a FrameScheduler. Give each its own device.");
    this.ownsDevice = !options.device;
    this.device = options.device ?? new Device(options);
    this.ring = new Ring(this.device, overlap, hangLimit);
    this.loop = new FrameLoop(this.device, this.ring, size, options.context ?? {});
    const { validation } = this.device.instance;
    if (validation)
      validation.culprit = () => (this.loop.currentPass ? `pass "${this.loop.currentPass.name}"` : this.culprit());
    try {
      if (!(hangLimit > 0)) throw new RangeError(`hangLimit is a number of seconds above 0, not ${hangLimit}.`);
      if (!this.device.surface) this.resize(...size);
      this.overlap = overlap;
      this.presentMode = options.presentMode ?? "fifo";
      this.maxFps = options.maxFps;
      this.lowLatency = options.lowLatency ?? false;
    } catch (error) {
      this.free();
      throw error;
    }
  }

  /** How many frames were made, which is the number of the next. */
  get frames(): number {
    return this.loop.frame.number;
  }

  /** The passes that were added, in that order. */
  get passes(): readonly Pass<PassContext & Extra>[] {
    return this.loop.planner.passes;
  }

  get timings(): Timings {
    return this.loop.timings;
  }

  /** What the last frame did, with every barrier. */
  get plan(): Plan {
    if (!this.loop.lastProgram) throw new Error("There is no plan before the first frame. Call frame() first.");
    return new Plan(this.loop.lastProgram, this.loop.planner);
  }

  /** Frames in flight, from 1 to 4. It can change while running. */
  get overlap(): number {
    return this.ring.overlap;
  }

  set overlap(frames: number) {
    requireInteger("overlap", frames, 1, MAX_OVERLAP);
    this.ring.overlap = frames;
  }

  /** Setting it takes effect in the next frame; reading it gives the mode in use, after any fallback. */
  get presentMode(): PresentMode {
    const { target } = this.loop;
    return target instanceof WindowTarget ? target.actualPresentMode : "immediate";
  }

  set presentMode(mode: PresentMode) {
    choose("present mode", PRESENT_MODES, mode);
    if (this.loop.target instanceof WindowTarget) this.loop.target.presentMode = mode;
  }

  /** The most frames a second that `run` makes. It sleeps for the rest of each. */
  get maxFps(): number | undefined {
    return this.pacer.maxFps;
  }

  set maxFps(fps: number | undefined) {
    if (fps !== undefined && !(fps > 0))
      throw new RangeError(`maxFps must be above 0, or undefined for no limit, not ${fps}.`);
    if (fps === this.pacer.maxFps) return;
    this.pacer.maxFps = fps;
    this.pacer.wake();
  }

  /** Trades the overlap of CPU and GPU for input that is a frame or two fresher. */
  get lowLatency(): boolean {
    return this.loop.lowLatency;
  }

  set lowLatency(on: boolean) {
    this.loop.lowLatency = on;
    if (this.loop.target instanceof WindowTarget) this.loop.target.lowLatency = on;
  }

  /** Adds passes, from the next planning on: this frame's if called from `update`. */
  add(...passes: Pass<PassContext & Extra>[]): this {
    for (const pass of passes) this.loop.planner.add(pass as AnyPass);
    return this;
  }

  /** Removes passes. Managed resources that no other pass declares are freed. */
  remove(...passes: Pass<PassContext & Extra>[]): this {
    for (const pass of passes) this.loop.planner.remove(pass as AnyPass);
    this.loop.readbacks.prune();
    return this;
  }

  /** Changes the size of an offscreen backbuffer. In a window it follows by itself. */
  resize(width: number, height: number): void {
    const { target } = this.loop;
    if (!(target instanceof OffscreenTarget))
      throw new Error("This scheduler follows its window's size. Resize the window.");
    requireInteger("The backbuffer's width", width, 1, this.device.limits.maxFramebufferWidth);
    requireInteger("The backbuffer's height", height, 1, this.device.limits.maxFramebufferHeight);
    target.resize(width, height);
  }

  /** The real buffer behind a `persistentBuffer`, to write to. */
  buffer(description: PersistentBuffer): GpuBuffer {
    return this.loop.bindings.buffer(description);
  }

  /** Makes one frame: waits for its slot, calls `update`, records the passes, submits and presents. */
  frame(update?: (frame: Frame) => void): void {
    while (!this.loop.tryWait());
    this.loop.turn(update);
  }

  /** Makes frames until `stop`, giving the event loop a turn after each. Rejects with the first error. */
  run({ frames = Number.POSITIVE_INFINITY, update }: RunOptions = {}): Promise<void> {
    if (this.running) return Promise.reject(new Error("This scheduler is already running. Await the first run()."));
    if (!(frames >= 0)) return Promise.reject(new RangeError(`frames is a count, 0 or more, not ${frames}.`));
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const run = { stopping: false };
    const end = this.frames + frames;
    // Callbacks rather than await, which would allocate promises in every frame.
    const tick = (): void => {
      try {
        if (run.stopping || this.frames >= end) resolve();
        // The wait runs callbacks, which may stop the run.
        else if (!this.loop.tryWait() || run.stopping) setImmediate(tick);
        else {
          const outcome = this.loop.turn(update);
          if (run.stopping || this.frames >= end) resolve();
          else this.pacer.schedule(tick, outcome);
        }
      } catch (error) {
        if (this.disposed && error === this.loop.broken) resolve();
        else reject(error);
      }
    };
    this.running = run;
    tick();
    return promise.finally(() => {
      this.running = undefined;
    });
  }

  /** Ends `run` after the frame that is being made. */
  stop(): void {
    if (this.running) this.running.stopping = true;
    this.pacer.wake();
  }

  /**
   * Reads a resource as it is at the end of the next frame (from `update`: this one). Resolves when that frame
   * retires. Of an image, the first mip named is read; the backbuffer always comes as opaque RGBA.
   */
  read(image: ImageRef): Promise<Pixels>;
  read(buffer: BufferRef): Promise<Uint8Array<ArrayBuffer>>;
  read({ whole: part }: ImageRef | BufferRef): Promise<Pixels | Uint8Array<ArrayBuffer>> {
    return new Promise((resolve, reject) => {
      const { readbacks, broken } = this.loop;
      const root = part.root instanceof PersistentBuffer ? this.buffer(part.root) : part.root;
      const request = { part, resolve, reject };
      if (broken) throw broken;
      if (part instanceof ImageSlice && (root as GpuImage | ManagedImage).samples > 1) {
        throw new Error(`"${root.name}" is multisampled and cannot be read. Read the image that it is resolved to.`);
      }
      if (root instanceof GpuImage || root instanceof GpuBuffer) readbacks.ofResource(root, request);
      else readbacks.ofManagedImage(part as ImageSlice, request);
    });
  }

  /** The last frame's picture, with no further frame made. Offscreen only; it waits for the GPU. */
  async lastPicture(): Promise<Pixels> {
    const { target, readbacks } = this.loop;
    this.loop.assertIdle();
    if (!(target instanceof OffscreenTarget))
      throw new Error("A window's last frame is gone. Use read(backbuffer) for the next.");
    const image = target.latest;
    if (!image) throw new Error("No frame has drawn to the backbuffer yet. Add a pass that does, and call frame().");
    const { promise, resolve, reject } = Promise.withResolvers<Pixels | Uint8Array>();
    readbacks.ofResource(image, { part: backbuffer.whole, resolve, reject });
    promise.catch(() => {});
    this.finish();
    return (await promise) as Pixels;
  }

  /** Blocks until the GPU has done all that was asked for, uploads and reads of real resources included. */
  finish(): void {
    this.loop.finish();
  }

  /** Finishes the frames in flight and frees everything, with the device if it is the scheduler's own. */
  dispose(): void {
    if (this.disposed) return;
    if (!this.loop.broken) this.loop.assertIdle();
    this.stop();
    try {
      if (!this.loop.broken) this.finish();
    } finally {
      this.free();
    }
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  private free(): void {
    if (this.disposed) return;
    this.disposed = true;
    if (!this.loop.dispose()) return;
    if (this.ownsDevice) this.device.dispose();
    else this.device.checkValidation();
  }
}
