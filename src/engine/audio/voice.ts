/**
 * One playing sound. SDL's thread mixes the voices' queues, and each queue is kept filled well ahead, so a slow frame
 * is not heard. A change must not wait behind that lead, so what has not been played is made again.
 */
import type { AudioQueue } from "../../sdl/audio.ts";
import type { Cue } from "./cue.ts";
import type { Source } from "./source.ts";

/** How far ahead a queue is filled. It is topped up when a quarter of that has been played. */
export const LEAD_SECONDS = 0.8;
/** No level changes faster, since a jump is heard as a click. */
const GLIDE_SECONDS = 0.008;
/** Levels are worked out once for this many frames, and interpolated between. */
const BLOCK = 32;
/** How many samples on either side the interpolation reads. */
const REACH = 3;

/** A value that moves in a straight line. Times are in the voice's frames. */
class Ramp {
  start = 0;
  end = 0;
  from: number;

  constructor(public to: number) {
    this.from = to;
  }

  at(frame: number): number {
    if (frame >= this.end) return this.to;
    return this.from + ((this.to - this.from) * (frame - this.start)) / (this.end - this.start);
  }

  aim(to: number, now: number, frames: number): void {
    this.from = this.at(now);
    this.to = to;
    this.start = now;
    this.end = now + frames;
  }
}

/** A Catmull-Rom curve through four samples, between the middle two. */
function curve(a: number, b: number, c: number, d: number, t: number): number {
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

function sampleOrSilence(samples: Float32Array, index: number, end: number): number {
  return index < 0 || index >= end ? 0 : samples[index % samples.length]!;
}

/** Makes the samples of one cue, at the device's rate, and keeps its queue filled. */
export class Voice {
  /** The frames that have been queued since it started. */
  private written = 0;
  /** At `anchorFrame` it is at `anchorPosition` in the source, and it moves `step` samples a frame. */
  private anchorFrame = 0;
  private anchorPosition = 0;
  private step: number;
  private readonly left: Ramp;
  private readonly right: Ramp;
  private readonly fade = new Ramp(0);
  private fadeOut: number | undefined;

  constructor(
    private readonly cue: Cue,
    private readonly source: Source,
    readonly queue: AudioQueue,
    private readonly rate: number,
    groupVolume: number,
  ) {
    this.step = this.wantedStep();
    this.left = new Ramp(this.wantedLevel(-1, groupVolume));
    this.right = new Ramp(this.wantedLevel(1, groupVolume));
    this.fade.aim(1, 0, cue.fadeIn * rate);
  }

  /** Follows the cue and tops up the queue. `scratch` holds one lead. Returns false once all has been played. */
  feed(groupVolume: number, scratch: Float32Array): boolean {
    const { queued } = this.queue;
    const played = this.written - queued;
    const changed = this.follow(played, groupVolume);
    const lead = scratch.length / 2;
    const last = this.lastFrame();
    if (!changed && (this.written >= last || queued > lead * 0.75)) return queued > 0;

    const from = changed ? played : this.written;
    // A sound that changes often does so in every frame, so less is made that would only be thrown away.
    const wanted = Math.min(played + (changed ? lead >> 1 : lead), last);
    const ready = this.source.prepare(this.positionAt(played), this.positionAt(wanted) + 2 * REACH);
    const to = Math.max(from, Math.min(wanted, Math.floor(this.frameAt(ready - REACH)) + 1));
    this.render(scratch, from, to);
    if (changed) this.written = from + this.queue.replace(scratch, to - from, queued);
    else {
      this.queue.append(scratch, to - from);
      this.written = to;
    }
    return true;
  }

  private wantedStep(): number {
    return (this.cue.pitch * this.source.rate) / this.rate;
  }

  /** Panning turns the far side down, so that a centred sound is as loud as its file. */
  private wantedLevel(side: -1 | 1, groupVolume: number): number {
    return groupVolume * this.cue.volume * Math.min(1, 1 + side * this.cue.pan);
  }

  /** Takes on what has changed, from the frame `now`. Returns whether anything has. */
  private follow(now: number, groupVolume: number): boolean {
    const { fadeOut } = this.cue;
    const step = this.wantedStep();
    const left = this.wantedLevel(-1, groupVolume);
    const right = this.wantedLevel(1, groupVolume);
    if (step === this.step && left === this.left.to && right === this.right.to && fadeOut === this.fadeOut)
      return false;
    this.anchorPosition = this.positionAt(now);
    this.anchorFrame = now;
    this.step = step;
    this.left.aim(left, now, GLIDE_SECONDS * this.rate);
    this.right.aim(right, now, GLIDE_SECONDS * this.rate);
    if (fadeOut !== this.fadeOut) this.fade.aim(0, now, Math.max(fadeOut!, GLIDE_SECONDS) * this.rate);
    this.fadeOut = fadeOut;
    return true;
  }

  private positionAt(frame: number): number {
    return this.anchorPosition + (frame - this.anchorFrame) * this.step;
  }

  private frameAt(position: number): number {
    return this.anchorFrame + (position - this.anchorPosition) / this.step;
  }

  private lastFrame(): number {
    const end = this.frameAt(this.source.end);
    return Math.ceil(this.fadeOut === undefined ? end : Math.min(end, this.fade.end));
  }

  private render(out: Float32Array, from: number, to: number): void {
    const { channels } = this.source;
    for (let frame = from; frame < to; frame += BLOCK) {
      const count = Math.min(BLOCK, to - frame);
      this.renderBlock(out, (frame - from) * 2, frame, count, channels[0], this.left);
      this.renderBlock(out, (frame - from) * 2 + 1, frame, count, channels[1], this.right);
    }
  }

  /** A fade follows a quarter sine, which keeps a cross-fade as loud in the middle as at its ends. */
  private levelAt(frame: number, side: Ramp): number {
    return side.at(frame) * Math.sin((this.fade.at(frame) * Math.PI) / 2);
  }

  private renderBlock(
    out: Float32Array,
    at: number,
    frame: number,
    count: number,
    samples: Float32Array,
    side: Ramp,
  ): void {
    const { step } = this;
    const { end } = this.source;
    const level = this.levelAt(frame, side);
    const slope = (this.levelAt(frame + count, side) - level) / count;
    const start = this.positionAt(frame);
    const wrapped = start % samples.length;
    const span = count * step + REACH;
    if (wrapped >= 1 && wrapped + span < samples.length && start + span < end) {
      for (let i = 0; i < count; i++) {
        const position = wrapped + i * step;
        const n = position | 0;
        const sample = curve(samples[n - 1]!, samples[n]!, samples[n + 1]!, samples[n + 2]!, position - n);
        out[at + 2 * i] = sample * (level + slope * i);
      }
      return;
    }
    for (let i = 0; i < count; i++) {
      const position = start + i * step;
      const n = Math.floor(position);
      const before = sampleOrSilence(samples, n - 1, end);
      const here = sampleOrSilence(samples, n, end);
      const next = sampleOrSilence(samples, n + 1, end);
      const sample = curve(before, here, next, sampleOrSilence(samples, n + 2, end), position - n);
      out[at + 2 * i] = sample * (level + slope * i);
    }
  }
}
