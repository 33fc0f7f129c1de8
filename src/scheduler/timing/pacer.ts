/** How long to rest when nothing can be shown: long enough to cost no CPU, short enough to notice a restore. */
const HIDDEN_MILLISECONDS = 50;
/** After an acquire that failed, so that a driver that fails at once causes no busy loop. */
const DROPPED_MILLISECONDS = 4;

export type FrameOutcome = "shown" | "dropped" | "hidden";

/** Decides when the next frame starts. It always goes through the event loop, and sleeps rather than spins. */
export class Pacer {
  maxFps: number | undefined;
  private due = 0;
  private sleep: Timer | undefined;
  private next: (() => void) | undefined;

  schedule(next: () => void, outcome: FrameOutcome): void {
    let rest = outcome === "hidden" ? HIDDEN_MILLISECONDS : outcome === "dropped" ? DROPPED_MILLISECONDS : 0;
    if (this.maxFps !== undefined) {
      const now = performance.now();
      const period = 1000 / this.maxFps;
      // Deadlines follow each other, so timer jitter does not add up; after a late frame there is no rush to catch up.
      this.due = this.due === 0 ? now + period : this.due + period < now - period ? now : this.due + period;
      rest = Math.max(rest, this.due - now);
    }
    this.next = next;
    if (rest >= 0.5) this.sleep = setTimeout(this.resume, Math.round(rest));
    else setImmediate(next);
  }

  /** Cuts a sleep short, so that a low cap does not delay the end of a run. */
  wake(): void {
    if (!this.sleep) return;
    clearTimeout(this.sleep);
    this.sleep = undefined;
    this.due = 0;
    setImmediate(this.next!);
  }

  private readonly resume = (): void => {
    this.sleep = undefined;
    this.next!();
  };
}
