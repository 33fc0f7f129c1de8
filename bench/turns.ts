/** For contenders that live inside a frame loop, where `serve` cannot be the caller. */
import { readSync } from "node:fs";
import type { Context } from "framewheel";
import { median } from "./measure.ts";

/** Prints a sample and blocks until the runner asks for the next. False when it wants no more. */
export function endTurn(ms: number): boolean {
  console.log(JSON.stringify({ ms }));
  return readSync(0, Buffer.alloc(64)) > 0;
}

/** Collects one time for each frame, and ends a turn with their median after every `framesPerTurn`. */
export class Turns {
  private readonly times: number[] = [];

  constructor(
    private warmUpFrames: number,
    private readonly framesPerTurn: number,
  ) {}

  add(ms: number): void {
    if (this.warmUpFrames-- > 0) return;
    this.times.push(ms);
    if (this.times.length === this.framesPerTurn && !endTurn(median(this.times.splice(0)))) process.exit(0);
  }
}

/** Ends a turn with the mean time from frame to frame. Call `tick` once in each. */
export class FrameClock {
  private frames: number;
  private start = 0;

  constructor(
    warmUpFrames: number,
    private readonly framesPerTurn: number,
    /** The ring is empty after a pause, so this many frames are left out of each turn while it fills. */
    private readonly leadIn = 4,
  ) {
    this.frames = -warmUpFrames;
  }

  tick({ gpu: { device } }: Context): void {
    if (this.frames === 0) this.start = performance.now();
    if (this.frames++ < this.framesPerTurn) return;
    const mean = (performance.now() - this.start) / this.framesPerTurn;
    // The frames in flight must not run on into the peer's turn.
    device.vk.vkDeviceWaitIdle(device.handle);
    if (!endTurn(mean)) process.exit(0);
    this.frames = -this.leadIn;
  }
}
