import { checkNotNegative, checkPositive, SLACK } from "./check.ts";
import { Timeline, type TimerOptions } from "./timeline.ts";
import { Timer } from "./timer.ts";
import { Tween, type TweenOptions } from "./tween.ts";

/** How an app's clocks are set. */
export interface TimeOptions {
  /** Fixed steps in a second. Default: 60, which gives one step a frame on the most common display. */
  readonly fixedRate?: number;
  /**
   * The most seconds that one frame counts for. Default: 0.1. After a breakpoint or a slow frame the rest is dropped:
   * making it all up would slow the next frame too, and so on without end.
   */
  readonly maxDelta?: number;
}

/** The game's clocks. `delta` and `elapsed` follow the stage that reads them. */
export class Time {
  /** Seconds that one fixed step simulates. */
  readonly fixedDelta: number;
  /** While true no fixed step runs and `delta` is 0. The update stage and "real" timers go on. */
  paused = false;

  readonly #maxDelta: number;
  readonly #fixed = new Timeline();
  readonly #real = new Timeline();
  #scale = 1;
  #frame = -1;
  #steps = 0;
  #realDelta = 0;
  #frameDelta = 0;
  #inFixedStep = false;
  /**
   * Steps that the simulation is behind the game's clock. It steps until it is level or ahead, so a frame always lies
   * between the last two steps. Counted in steps, so that a delta of one step adds exactly 1.
   */
  #owed = 0;

  /** @internal */
  constructor({ fixedRate = 60, maxDelta = 0.1 }: TimeOptions = {}) {
    checkPositive("fixedRate", fixedRate);
    checkPositive("maxDelta", maxDelta);
    this.fixedDelta = 1 / fixedRate;
    this.#maxDelta = maxDelta;
  }

  /** Seconds of game time to advance by: `fixedDelta` in a fixed step, otherwise the frame's, paused and scaled. */
  get delta(): number {
    return this.#inFixedStep ? this.fixedDelta : this.#frameDelta;
  }

  /** Seconds of game time so far, the present step or frame included. */
  get elapsed(): number {
    return this.#inFixedStep ? this.#fixed.now : (this.#steps + this.#owed) * this.fixedDelta;
  }

  /** Seconds since the last frame, whatever the pause and scale, up to `maxDelta`. */
  get realDelta(): number {
    return this.#realDelta;
  }

  /** The sum of every `realDelta`. */
  get realElapsed(): number {
    return this.#real.now;
  }

  /** The number of this frame, from 0. */
  get frame(): number {
    return Math.max(this.#frame, 0);
  }

  /** How many fixed steps have run, the present one included. */
  get steps(): number {
    return this.#steps;
  }

  /** Where this frame lies between the last two fixed steps: near 0 at the earlier, 1 at the later. */
  get alpha(): number {
    return Math.min(1 + this.#owed, 1);
  }

  /** How fast game time runs: 0.5 is slow motion. It changes how often fixed steps come, never their length. */
  get scale(): number {
    return this.#scale;
  }

  set scale(scale: number) {
    checkNotNegative("time.scale", scale);
    this.#scale = scale;
  }

  /** Whether game time stands still: paused, or at a scale of 0. */
  get stopped(): boolean {
    return this.paused || this.#scale === 0;
  }

  /** True in the one step (or, outside the fixed stage, frame) in which `elapsed` reaches a multiple of the period. */
  ticked(period: number): boolean {
    checkPositive("The period of time.ticked", period);
    const now = this.elapsed + SLACK;
    return Math.floor(now / period) > Math.floor((now - this.delta) / period);
  }

  /** Calls back once, when the seconds have passed. */
  after(seconds: number, callback: (timer: Timer) => void, options: TimerOptions = {}): Timer {
    checkNotNegative("The seconds of time.after", seconds);
    const timeline = this.#timeline(options);
    return timeline.add(new Timer(timeline, seconds, false, callback, options));
  }

  /** Calls back each time the seconds have passed, until cancelled. */
  every(seconds: number, callback: (timer: Timer) => void, options: TimerOptions = {}): Timer {
    checkPositive("The seconds of time.every", seconds);
    const timeline = this.#timeline(options);
    return timeline.add(new Timer(timeline, seconds, true, callback, options));
  }

  /** Moves a number from one value to another over time. */
  tween(options: TweenOptions): Tween {
    const timeline = this.#timeline(options);
    return timeline.add(new Tween(timeline, options));
  }

  /** Cancels every timer and tween, as when a level restarts or a save is loaded. */
  cancelTimers(): void {
    this.#fixed.cancelAll();
    this.#real.cancelAll();
  }

  /** @internal Starts a frame that comes `realDelta` seconds after the last. */
  beginFrame(realDelta: number): void {
    this.#frame++;
    this.#inFixedStep = false;
    this.#realDelta = realDelta > 0 ? Math.min(realDelta, this.#maxDelta) : 0;
    this.#real.now += this.#realDelta;
    this.#frameDelta = this.paused ? 0 : this.#realDelta * this.#scale;
    // Steps are still owed only if the last frame was cut short by an error. They are not made up.
    if (this.#owed > SLACK) this.#owed = 0;
    this.#owed += this.#frameDelta / this.fixedDelta;
  }

  /** @internal Enters the next fixed step if one is due; otherwise leaves the fixed stage and returns false. */
  nextFixedStep(): boolean {
    if (this.stopped && this.#owed > SLACK) {
      // A step paused the game: the rest of this frame does not happen.
      this.#frameDelta -= this.#owed * this.fixedDelta;
      this.#owed = 0;
    }
    this.#inFixedStep = this.#owed > SLACK;
    if (!this.#inFixedStep) return false;
    this.#owed -= 1;
    this.#steps++;
    this.#fixed.now = this.#steps * this.fixedDelta;
    return true;
  }

  /** @internal Runs the timers and tweens of the present stage: "fixed" ones in a fixed step, otherwise "real" ones. */
  runTimers(): void {
    (this.#inFixedStep ? this.#fixed : this.#real).run();
  }

  #timeline({ clock = "fixed" }: TimerOptions): Timeline {
    if (clock !== "fixed" && clock !== "real") throw new RangeError(`A clock is "fixed" or "real", not "${clock}".`);
    return clock === "fixed" ? this.#fixed : this.#real;
  }
}
