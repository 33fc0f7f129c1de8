import { SLACK } from "./check.ts";
import { Scheduled, type Timeline, type TimerOptions } from "./timeline.ts";

/** A callback that waits for its time. `time.after` and `time.every` make one. */
export class Timer extends Scheduled {
  readonly #start: number;
  readonly #seconds: number;
  readonly #repeats: boolean;
  readonly #callback: (timer: Timer) => void;
  #calls = 0;

  /** @internal */
  constructor(
    timeline: Timeline,
    seconds: number,
    repeats: boolean,
    callback: (timer: Timer) => void,
    options: TimerOptions,
  ) {
    super(timeline, options);
    this.#start = timeline.now;
    this.#seconds = seconds;
    this.#repeats = repeats;
    this.#callback = callback;
  }

  /** Seconds until the next call; 0 once there will be none. */
  get remaining(): number {
    // Multiplied, not summed, so that a repeating timer never drifts.
    return this.active ? Math.max(this.#start + (this.#calls + 1) * this.#seconds - this.timeline.now, 0) : 0;
  }

  /** How many times the callback has been called, a call in progress included. */
  get calls(): number {
    return this.#calls;
  }

  /** @internal */
  protected override advance(): void {
    while (this.remaining <= SLACK && this.mayRun()) {
      this.#calls++;
      if (!this.#repeats) this.cancel();
      this.#callback(this);
    }
  }
}
