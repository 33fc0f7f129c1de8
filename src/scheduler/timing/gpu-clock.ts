/** Turns the GPU's wrapping ticks into milliseconds, and estimates where they lie on the CPU's clock. */
export class GpuClock {
  /**
   * Added to a GPU time, gives the CPU's. Work cannot start before it is submitted, and starts at once on an idle
   * GPU, so the largest gap seen between the two is the best estimate.
   */
  offset = Number.NEGATIVE_INFINITY;
  private low = 0;
  private high = 0;
  private now: number | undefined;

  constructor(
    private readonly nanosecondsPerTick: number,
    private readonly validBits: number,
  ) {}

  /** Milliseconds from the current frame's first timestamp to this one, given as two words. */
  since(low: number, high: number): number {
    const ticks = (high - this.high) * 2 ** 32 + (low - this.low);
    const range = 2 ** this.validBits;
    return ((ticks < -range / 2 ? ticks + range : ticks) * this.nanosecondsPerTick) / 1e6;
  }

  /** Moves on to a frame's first timestamp, and returns its GPU time. */
  advance(low: number, high: number, submittedAt: number): number {
    this.now = this.now === undefined ? 0 : this.now + this.since(low, high);
    // A narrow counter wraps in about a minute. Over a long pause only the CPU's clock tells how often it did.
    const lap = (2 ** this.validBits * this.nanosecondsPerTick) / 1e6;
    if (Number.isFinite(this.offset))
      this.now += Math.max(0, Math.round((submittedAt - this.offset - this.now) / lap)) * lap;
    this.low = low;
    this.high = high;
    this.offset = Math.max(this.offset, submittedAt - this.now);
    return this.now;
  }
}
