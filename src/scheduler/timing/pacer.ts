/** How long to rest when nothing can be shown: long enough to cost no CPU, short enough to notice a restore. */
const HIDDEN_MILLISECONDS = 50;
/** After an acquire that failed, so that a driver that fails at once causes no busy loop. */
const DROPPED_MILLISECONDS = 4;

export type FrameOutcome = "shown" | "dropped" | "hidden";

/** Decides when the next frame starts. It always goes through the event loop, and sleeps rather than spins. */
export class Pacer {
  maxFps: number | undefined;
  private due = 0;

  schedule(next: () => void, outcome: FrameOutcome): void {
    let rest = outcome === "hidden" ? HIDDEN_MILLISECONDS : outcome === "dropped" ? DROPPED_MILLISECONDS : 0;
    if (this.maxFps !== undefined) {
      const now = performance.now();
      const period = 1000 / this.maxFps;
      // Deadlines follow each other, so timer jitter does not add up; after a late frame there is no rush to catch up.
      this.due = this.due + period < now - period ? now : this.due + period;
      rest = Math.max(rest, this.due - now);
    }
    if (rest >= 0.5) setTimeout(next, Math.round(rest));
    else setImmediate(next);
  }
}
