/**
 * Interpolation of one column. `before` and `after` hold its values around the last fixed step. A row that has been
 * written since (`now` differs from `after`), or that has no history (NaN), is drawn as it is now.
 */
export type Blend = (
  drawn: Float32Array,
  before: Float32Array,
  after: Float32Array,
  now: Float32Array,
  count: number,
  alpha: number,
) => void;

export const blendLinear: Blend = (drawn, before, after, now, count, alpha) => {
  const lag = 1 - alpha;
  for (let i = 0; i < count; i++) {
    const value = now[i]!;
    const step = value - before[i]!;
    // biome-ignore lint/suspicious/noSelfCompare: the cheapest test for NaN
    drawn[i] = value === after[i] && step === step ? value - step * lag : value;
  }
};

const TURN = 2 * Math.PI;

/** Takes the shorter way round, so an angle that wraps from π to -π does not spin back. */
export const blendAngle: Blend = (drawn, before, after, now, count, alpha) => {
  const lag = 1 - alpha;
  for (let i = 0; i < count; i++) {
    const value = now[i]!;
    let step = value - before[i]!;
    if (Math.abs(step) > Math.PI) step -= TURN * Math.round(step / TURN);
    drawn[i] = value === after[i] && !Number.isNaN(step) ? value - step * lag : value;
  }
};

/** A change of sign is a flip, which happens at once and not by way of zero. */
export const blendScale: Blend = (drawn, before, after, now, count, alpha) => {
  const lag = 1 - alpha;
  for (let i = 0; i < count; i++) {
    const value = now[i]!;
    drawn[i] = value === after[i] && value * before[i]! >= 0 ? value - (value - before[i]!) * lag : value;
  }
};
