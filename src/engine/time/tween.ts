import { checkNotNegative, checkPositive, SLACK } from "./check.ts";
import { type Easing, type EasingName, easings } from "./easing.ts";
import { Scheduled, type Timeline, type TimerOptions } from "./timeline.ts";

/** What `time.tween` takes. */
export interface TweenOptions extends TimerOptions {
  /** Default: 0. */
  readonly from?: number;
  /** Default: 1. */
  readonly to?: number;
  /** Seconds for one run from `from` to `to`. */
  readonly duration: number;
  /** Default: "linear". */
  readonly ease?: EasingName | Easing;
  /** Seconds before the first run. Default: 0. */
  readonly delay?: number;
  /** How many more runs follow the first; may be `Infinity`. Default: 0. */
  readonly repeat?: number;
  /** Whether every second run goes backwards. */
  readonly yoyo?: boolean;
  /** Gets each new value. The last one is exactly the end value. */
  readonly update?: (value: number) => void;
  /** Runs after the last `update`, unless the tween was cancelled. */
  readonly done?: () => void;
}

/** A number on its way from one value to another. `time.tween` makes one. */
export class Tween extends Scheduled {
  readonly #options: Required<Pick<TweenOptions, "from" | "to" | "duration" | "yoyo">> & TweenOptions;
  readonly #ease: Easing;
  readonly #start: number;
  readonly #runs: number;
  #value: number;

  /** @internal */
  constructor(timeline: Timeline, options: TweenOptions) {
    super(timeline, options);
    const { from = 0, to = 1, duration, ease = "linear", delay = 0, repeat = 0, yoyo = false } = options;
    checkNotNegative("A tween's duration", duration);
    checkNotNegative("A tween's delay", delay);
    if (!Number.isFinite(from + to)) throw new RangeError(`A tween needs two finite ends, not ${from} and ${to}.`);
    if (!(repeat >= 0 && Math.floor(repeat) === repeat)) {
      throw new RangeError(`A tween's repeat must be a whole number, 0 or more, or Infinity, not ${repeat}.`);
    }
    if (repeat > 0) checkPositive("The duration of a tween that repeats", duration);
    if (typeof ease === "string" && !Object.hasOwn(easings, ease)) {
      throw new RangeError(`There is no easing called "${ease}". Use one of: ${Object.keys(easings).join(", ")}.`);
    }
    this.#options = { ...options, from, to, yoyo };
    this.#ease = typeof ease === "string" ? easings[ease] : ease;
    this.#start = timeline.now + delay;
    this.#runs = repeat + 1;
    this.#value = from;
  }

  /** The value as of the tween's last turn. */
  get value(): number {
    return this.#value;
  }

  /** @internal */
  protected override advance(): void {
    const { from, to, duration, yoyo, update, done } = this.#options;
    const seconds = this.timeline.now - this.#start;
    if (seconds < -SLACK) return;
    if (seconds + SLACK >= duration * this.#runs) {
      this.cancel();
      this.#value = yoyo && this.#runs % 2 === 0 ? from : to;
      update?.(this.#value);
      done?.();
      return;
    }
    const run = Math.floor((seconds + SLACK) / duration);
    const progress = Math.max(seconds / duration - run, 0);
    this.#value = from + (to - from) * this.#ease(yoyo && run % 2 === 1 ? 1 - progress : progress);
    update?.(this.#value);
  }
}
