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
  private waiting = false;
  /** What went wrong between frames, where there was no caller to tell. The next one hears of it. */
  private unreported: unknown;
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
    return this.recorder.step?.pass;
  }

  /** Waits a few milliseconds at most for the next frame's slot. */
  tryWait(): boolean {
    const { ring, timings } = this;
    this.assertIdle();
    this.throwUnreported();
    this.waitStart ||= timings.now();
    try {
      // Callbacks can change the overlap or make frames, so after any the slot is looked up again.
      do {
        this.assertIdle();
        const free = (!this.lowLatency || ring.tryDrain()) && ring.tryFree(ring.slotFor(this.frame.number));
        this.waiting = !free;
        if (!free) return false;
        timings.waited("fence", this.waitStart);
        this.waitStart = 0;
      } while (ring.deliver());
    } catch (error) {
      this.waiting = false;
      this.waitStart = 0;
      throw this.noteGpuFailure(error);
    }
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
      if (drawn) this.bindResources();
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
      do {
        this.assertIdle();
        this.drain();
        const slot = this.open();
        if (this.hasLooseWork(slot)) this.recordAndPresent(slot, false);
        this.frame.data = undefined;
        this.drain();
      } while (this.ring.deliver() && !this.broken && this.hasLooseWork());
    } catch (error) {
      throw this.noteGpuFailure(error);
    } finally {
      this.close();
    }
    this.throwUnreported();
    this.device.checkValidation();
  }

  /** Frees all that the loop made. False if the GPU hangs, in which case nothing may be freed. */
  dispose(): boolean {
    clearTimeout(this.pollTimer);
    const hung = this.broken instanceof GpuError && this.broken.kind === "hang";
    this.broken = new Error("This scheduler was disposed.");
    this.readbacks.rejectAll(new Error("The scheduler was disposed before a frame could deliver this read."));
    this.device.hung = hung;
    if (hung) return false;
    this.recorder.abandon();
    this.device.settle();
    this.recorder.replays.clear();
    for (const part of [this.bindings, this.target, this.uploads, this.readbacks, this.ring]) part.dispose();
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

  private hasLooseWork(slot?: FrameData): boolean {
    return this.uploads.pending || this.readbacks.pending || this.ring.hasDeletions || slot?.awaited === true;
  }

  private bindResources(): void {
    try {
      this.planner.bind();
    } catch (error) {
      this.readbacks.rejectPlanned(error);
      throw error;
    }
  }

  private throwUnreported(): void {
    const { unreported } = this;
    this.unreported = undefined;
    if (unreported !== undefined) throw unreported;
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
      // While `tryWait` is counting the time towards the hang limit, this must not count it again.
      this.ring.poll(this.waiting ? 0 : POLL_MILLISECONDS / 1000);
      this.ring.deliver();
    } catch (error) {
      this.unreported ??= this.noteGpuFailure(error);
    } finally {
      this.close();
    }
  };
}
