/** What timers and tweens have in common. */
export interface TimerOptions {
  /**
   * "fixed", the default, runs at the start of fixed steps: it obeys pause and scale, and acts alike at any frame
   * rate. "real" runs once a frame before the update stage, also while paused, which suits menus.
   */
  readonly clock?: "fixed" | "real";
  /** Asked before each turn. Once it is false the timer is cancelled: tie it to an entity's life with this. */
  readonly while?: () => boolean;
}

/** Something that a timeline runs until it finishes or is cancelled. */
export abstract class Scheduled {
  #active = true;
  readonly #condition: (() => boolean) | undefined;
  /** @internal */
  protected readonly timeline: Timeline;

  /** @internal */
  constructor(timeline: Timeline, options: TimerOptions) {
    this.timeline = timeline;
    this.#condition = options.while;
  }

  /** False once it has finished or been cancelled. */
  get active(): boolean {
    return this.#active;
  }

  /** Stops it where it is. None of its callbacks runs again. */
  cancel(): void {
    this.#active = false;
  }

  /** @internal */
  takeTurn(): void {
    if (this.mayRun()) this.advance();
  }

  /** @internal Asks the `while` option, and cancels on a no. */
  protected mayRun(): boolean {
    if (this.#active && this.#condition && !this.#condition()) this.cancel();
    return this.#active;
  }

  /** @internal Does whatever is due at the timeline's present. */
  protected abstract advance(): void;
}

/** One clock's timers and tweens, which take their turns in the order they were made. */
export class Timeline {
  /** Seconds on this clock. */
  now = 0;
  // Slots are cleared rather than cut off, as shortening an array makes the next push allocate.
  readonly #entries: (Scheduled | undefined)[] = [];
  #count = 0;

  /** Adds an entry. Its first turn is in the next `run`, even if it is added during one. */
  add<Entry extends Scheduled>(entry: Entry): Entry {
    this.#entries[this.#count++] = entry;
    return entry;
  }

  /** Gives each entry its turn. */
  run(): void {
    this.#dropInactive();
    for (let index = 0, count = this.#count; index < count; index++) this.#entries[index]!.takeTurn();
  }

  /** Cancels every entry. */
  cancelAll(): void {
    for (let index = 0; index < this.#count; index++) this.#entries[index]!.cancel();
  }

  #dropInactive(): void {
    let kept = 0;
    for (let index = 0; index < this.#count; index++) {
      const entry = this.#entries[index]!;
      this.#entries[index] = undefined;
      if (entry.active) this.#entries[kept++] = entry;
    }
    this.#count = kept;
  }
}
