/** Checked reading of parsed JSON and XML, with errors that say which value is wrong. */

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** One record of a file. Numbers and flags may be text, as XML has them. A value without a fallback is required. */
export class Fields {
  readonly values: Readonly<Record<string, unknown>>;

  constructor(
    values: unknown,
    /** How messages name it: `the layer "Ground"`. */
    readonly what: string,
  ) {
    if (!isRecord(values)) throw new Error(`${what} is missing, or is not an object. Export the file again.`);
    this.values = values;
  }

  has(key: string): boolean {
    return (this.values[key] ?? undefined) !== undefined;
  }

  number(key: string, fallback?: number): number {
    const value = this.values[key] ?? fallback;
    const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
    return typeof number === "number" && Number.isFinite(number) ? number : this.refuse(key, "a number");
  }

  integer(key: string, least: number, most: number, fallback?: number): number {
    const number = this.number(key, fallback);
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    return this.refuse(key, `a whole number from ${least} to ${most}`);
  }

  text(key: string, fallback?: string): string {
    const value = this.values[key] ?? fallback;
    return typeof value === "string" ? value : this.refuse(key, "text");
  }

  flag(key: string, fallback: boolean): boolean {
    const value = String(this.values[key] ?? fallback).toLowerCase();
    if (!["true", "1", "false", "0"].includes(value)) this.refuse(key, "true or false");
    return value === "true" || value === "1";
  }

  /** The first choice is the default. */
  choice<const T extends string>(key: string, choices: readonly T[]): T {
    const value = this.values[key] || choices[0];
    return choices.find((choice) => choice === value) ?? this.refuse(key, `one of ${choices.join(", ")}`);
  }

  record(key: string, fallback?: object): Fields {
    return new Fields(this.values[key] ?? fallback, `"${key}" of ${this.what}`);
  }

  /** Each record of a list, which may be absent. `noun` names them in messages. */
  records(key: string, noun: string): Fields[] {
    const items = this.values[key] ?? [];
    if (!Array.isArray(items)) return this.refuse(key, "a list");
    return items.map((item, index) => {
      const label = isRecord(item) ? item.name || item.filename || item.id : undefined;
      return new Fields(item, `${noun} ${JSON.stringify(label ?? index)}`);
    });
  }

  refuse(key: string, expected: string): never {
    const found = this.has(key) ? JSON.stringify(this.values[key]).slice(0, 60) : "missing";
    throw new Error(`"${key}" of ${this.what} is ${found}, and must be ${expected}. Correct it, or export it again.`);
  }
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`it is cut short or is not valid JSON (${(cause as Error).message}). Export it again.`, { cause });
  }
}
