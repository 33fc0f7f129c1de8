/** What every layer uses to refuse bad input. */

/** A failure whose message says the cause and the remedy, so it is shown without a stack trace. */
export class ExpectedError extends Error {
  readonly expected = true;
}

export function requireInteger(what: string, value: number, min: number, max = Number.MAX_SAFE_INTEGER): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new RangeError(`${what} must be a whole number ${range}, not ${value}.`);
}

/** Looks up an option's value, for callers whose types were not checked. */
export function choose<T>(what: string, table: Readonly<Record<string, T>>, key: string): T {
  if (Object.hasOwn(table, key)) return table[key]!;
  throw new RangeError(`"${key}" is not a known ${what}. Use one of: ${Object.keys(table).join(", ")}.`);
}
