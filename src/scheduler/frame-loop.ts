/** One turn of the ring, from the wait to the present. `FrameScheduler` is its public face. */
import type { Device } from "../vk/device.ts";
import { ValidationError } from "../vk/errors.ts";
import { classify, GpuError } from "./errors.ts";
import { Bindings } from "./passes/bindings.ts";
import type { AnyPass, PassContext } from "./passes/pass.ts";
import { Planner } from "./passes/planner.ts";
import type { Program } from "./passes/program.ts";
import { OffscreenTarget } from "./present/offscreen.ts";
import { WindowTarget } from "./present/window-target.ts";
import { passFailure, Recorder } from "./recorder.ts";
import { Frame } from "./ring/frame.ts";
import type { FrameData } from "./ring/frame-data.ts";
import { Readbacks } from "./ring/readbacks.ts";
import type { Ring } from "./ring/ring.ts";
import { UploadQueue } from "./ring/upload-queue.ts";
import type { FrameOutcome } from "./timing/pacer.ts";
import { Timings } from "./timing/timings.ts";

const POLL_MILLISECONDS = 1;

export class FrameLoop {
  readonly target: WindowTarget | OffscreenTarget;
  readonly frame: Frame;
  readonly timings: Timings;
  readonly bindings: Bindings;
  readonly planner: Planner;
  readonly readbacks: Readbacks;
  lowLatency = false;
  lastProgram: Program | undefined;
  /** Set once the ring cannot turn again. Every later use throws it. */
  broken: unknown;
  private readonly uploads: UploadQueue;
  private readonly recorder: Recorder;
  private readonly context: PassContext;
  private recordedGeneration = 0;
  private waitStart = 0;
  private pollTimer: Timer | undefined;

  constructor(
    private readonly device: Device,
    private readonly ring: Ring,
    size: readonly [number, number],
    extra: object,
  ) {
    const { surface } = device;
    this.target = surface
      ? new WindowTarget(device, surface, () => this.drain())
      : new OffscreenTarget(device, ...size);
    this.frame = new Frame(device, this.target);
    this.timings = new Timings(device, () => this.frame.number);
    this.uploads = new UploadQueue(device);
    this.bindings = new Bindings(device, this.uploads);
    this.planner = new Planner(device, this.bindings, this.target);
    this.readbacks = new Readbacks(this.planner, () => this.frame.open());
    const own = { writable: true, enumerable: true };
    this.context = Object.create(extra, { cmd: { ...own, value: undefined }, frame: { ...own, value: this.frame } });
    const { target, uploads, readbacks, timings, context } = this;
    this.recorder = new Recorder({ device, ring, target, uploads, readbacks, timings, context });
    device.frames = {
      destroyLater: (object) => ring.destroyLater(object),
      writeBuffer: (buffer, data, offset) => uploads.writeBuffer(buffer, data, offset),
      writeImage: (image, data, region) => uploads.write(image, data, region),
    };
  }

  get currentPass(): AnyPass | undefined {
    return this.recorder.current;
  }

  /** Waits a few milliseconds at most for the next frame's slot. */
  tryWait(): boolean {
    this.assertIdle();
    this.waitStart ||= this.timings.now();
    try {
      if (this.lowLatency && !this.ring.tryDrain()) return false;
      if (!this.ring.tryFree(this.ring.slotFor(this.frame.number))) return false;
    } catch (error) {
      throw this.noteGpuFailure(error);
    }
    this.timings.waited("fence", this.waitStart);
    this.waitStart = 0;
    return true;
  }

  /** Makes one frame, once `tryWait` has succeeded. */
  turn(update: ((frame: Frame) => void) | undefined): FrameOutcome {
    const { frame, planner, target, timings } = this;
    const start = timings.now();
    const slot = this.open();
    try {
      update?.(frame);
      planner.select(this.context, this.conditionFailed);
      const visible = target.prepare(planner.backbufferUsage);
      const drawn = visible || this.readbacks.needPasses;
      if (drawn) planner.bind();
      if (drawn || this.hasLooseWork(slot)) this.recordAndPresent(slot, drawn);
      timings.frameEnded(start);
      frame.count++;
      this.throwFailure();
      return !visible ? "hidden" : target.presentable ? "shown" : "dropped";
    } catch (error) {
      throw this.noteGpuFailure(error, slot);
    } finally {
      this.close();
    }
  }

  /** Sends the waiting uploads and readbacks with no passes, and blocks until the GPU has done everything. */
  finish(): void {
    this.assertIdle();
    try {
      this.drain();
      const slot = this.open();
      if (this.hasLooseWork(slot)) this.recordAndPresent(slot, false);
      this.drain();
    } catch (error) {
      throw this.noteGpuFailure(error);
    } finally {
      this.close();
    }
    this.device.checkValidation();
  }

  /** Frees all that the loop made. False if the GPU hangs, in which case nothing may be freed. */
  dispose(): boolean {
    clearTimeout(this.pollTimer);
    const hung = this.broken instanceof GpuError && this.broken.kind === "hang";
    this.broken = new Error("This scheduler was disposed.");
    this.readbacks.rejectAll(new Error("The scheduler was disposed before a frame could deliver this read."));
    if (hung) return false;
    this.device.settle();
    this.recorder.replays.clear();
    for (const part of [this.bindings, this.target, this.uploads, this.ring]) part.dispose();
    this.device.frames = undefined;
    return true;
  }

  assertIdle(): void {
    if (this.broken) throw this.broken;
    if (this.frame.data)
      throw new Error("This cannot be done from inside a frame. Do it before or after; to end a run, call stop().");
  }

  private open(): FrameData {
    const slot = this.ring.slotFor(this.frame.number);
    slot.upload.reset();
    slot.frameNumber = this.frame.number;
    slot.lastPass = undefined;
    this.frame.data = slot;
    return slot;
  }

  private close(): void {
    this.frame.data = undefined;
    if (!this.broken && this.ring.awaited) this.pollTimer ??= setTimeout(this.poll, POLL_MILLISECONDS);
  }

  private hasLooseWork(slot: FrameData): boolean {
    return this.uploads.pending || this.readbacks.pending || this.ring.hasDeletions || slot.awaited;
  }

  private recordAndPresent(slot: FrameData, withPasses: boolean): void {
    const { recorder, timings } = this;
    try {
      recorder.begin(slot);
      // After the uploads, which change the states that the plan starts from.
      const program = withPasses ? this.findProgram() : undefined;
      if (program) recorder.recordPasses(program);
      recorder.finish();
      if (!program || program.derivation.acquireAt < 0) return;
      const start = timings.now();
      this.target.present();
      timings.waited("present", start);
    } catch (error) {
      // Passes' and plans' errors are caught further in. This one left the slot half submitted.
      this.broken = classify(error, slot.frameNumber, slot.lastPass);
      this.readbacks.rejectAll(this.broken);
      throw this.broken;
    }
  }

  private findProgram(): Program | undefined {
    const { planner, recorder } = this;
    if (this.recordedGeneration !== planner.generation) recorder.replays.clear();
    this.recordedGeneration = planner.generation;
    try {
      this.lastProgram = planner.program();
      return this.lastProgram;
    } catch (error) {
      recorder.failure = error;
      this.readbacks.rejectPlanned(error);
      return undefined;
    }
  }

  private throwFailure(): void {
    const { failure } = this.recorder;
    this.recorder.failure = undefined;
    try {
      this.device.checkValidation();
    } catch (error) {
      // After a pass has failed, the layers' further messages are only its echo.
      if (failure === undefined || !(error instanceof ValidationError)) throw error;
    }
    if (failure !== undefined) throw failure;
  }

  private drain(): void {
    while (!this.ring.tryDrain());
  }

  private noteGpuFailure(error: unknown, slot?: FrameData): unknown {
    const classified = classify(error, this.frame.number, slot?.lastPass);
    // Running out of memory while making a resource leaves the ring whole.
    if (classified instanceof GpuError && classified.kind !== "out-of-memory") {
      this.broken = classified;
      this.readbacks.rejectAll(classified);
    }
    return classified;
  }

  private readonly conditionFailed = (pass: AnyPass, error: unknown): never => {
    throw passFailure(pass, error, this.frame.number);
  };

  /** Retires awaited frames between turns, so that a promise resolves even if no further frame is made. */
  private readonly poll = (): void => {
    this.pollTimer = undefined;
    try {
      this.ring.poll(POLL_MILLISECONDS / 1000);
    } catch (error) {
      if (!(this.noteGpuFailure(error) instanceof GpuError)) throw error;
    } finally {
      this.close();
    }
  };
}
