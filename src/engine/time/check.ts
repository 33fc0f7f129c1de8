/** Throws unless the value is a finite number that is zero or more. */
export function checkNotNegative(what: string, value: number): void {
  if (!(Number.isFinite(value) && value >= 0)) throw new RangeError(`${what} must be 0 or more, not ${value}.`);
}

/** Throws unless the value is a finite number above zero. */
export function checkPositive(what: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) throw new RangeError(`${what} must be more than 0, not ${value}.`);
}

/** Seconds by which a clock may fall short of a deadline and still count as there: sums of 1/60 are not exact. */
export const SLACK = 1e-9;
