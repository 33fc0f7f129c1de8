/** Turns values into what JSON can hold without loss, and back. Anything JSON lacks becomes `{ $: kind, value }`. */
import { isPlainObject } from "./plain.ts";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const ARRAYS = {
  Float32Array,
  Float64Array,
  Int8Array,
  Int16Array,
  Int32Array,
  Uint8Array,
  Uint8ClampedArray,
  Uint16Array,
  Uint32Array,
};

const UNUSUAL_NUMBERS: readonly unknown[] = ["NaN", "Infinity", "-Infinity", "-0"];

export function encodeNumber(value: number): number | string {
  if (Object.is(value, -0)) return "-0";
  return Number.isFinite(value) ? value : String(value);
}

export function decodeNumber(saved: unknown): number {
  if (typeof saved === "number" || UNUSUAL_NUMBERS.includes(saved)) return Number(saved);
  throw new Error(`${JSON.stringify(saved)} is not a number`);
}

/** Decides what stands for a class instance, a function or a cycle. `encodeInner` encodes a value in its place. */
export type Fallback = (value: unknown, problem: string, encodeInner: (inner: unknown) => Json) => Json;

export function encode(root: unknown, fallback: Fallback): Json {
  const ancestors = new Set<unknown>();
  const tagged = (kind: string, value: Json): Json => ({ $: kind, value });

  function visit(value: unknown): Json {
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (value === undefined) return tagged("undefined", null);
    if (typeof value === "bigint") return tagged("bigint", String(value));
    if (typeof value === "number") {
      const encoded = encodeNumber(value);
      return typeof encoded === "number" ? encoded : tagged("number", encoded);
    }
    if (typeof value !== "object") return fallback(undefined, `a ${typeof value}`, visit);
    if (ancestors.has(value)) return fallback(undefined, "an object that contains itself", visit);
    ancestors.add(value);
    const encoded = visitObject(value);
    ancestors.delete(value);
    return encoded;
  }

  function visitObject(value: object): Json {
    if (Array.isArray(value)) return Array.from(value, visit);
    if (value instanceof Map) return tagged("Map", visit([...value]));
    if (value instanceof Set) return tagged("Set", visit([...value]));
    if (value instanceof Date) return tagged("Date", encodeNumber(value.getTime()));
    if (isPlainObject(value)) {
      if (Object.hasOwn(value, "$")) return tagged("Object", visit(Object.entries(value)));
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, visit(item)]));
    }
    for (const [kind, type] of Object.entries(ARRAYS)) {
      if (value instanceof type) return tagged(kind, Array.from(value, encodeNumber));
    }
    return fallback(value, `an instance of ${value.constructor?.name}`, visit);
  }

  return visit(root);
}

/** Encodes a value for a save, or says what in it cannot be saved. */
export function encodeStrictly(value: unknown): Json {
  return encode(value, (_, problem) => {
    throw new Error(`it holds ${problem}, which is not plain data`);
  });
}

export function decode(saved: unknown): unknown {
  if (Array.isArray(saved)) return saved.map(decode);
  if (!isPlainObject(saved)) return saved;
  if (!Object.hasOwn(saved, "$")) {
    return Object.fromEntries(Object.entries(saved).map(([key, item]) => [key, decode(item)]));
  }
  const { $: kind, value } = saved;
  if (kind === "undefined") return undefined;
  if (kind === "bigint") return BigInt(value as string);
  if (kind === "number") return decodeNumber(value);
  if (kind === "Date") return new Date(decodeNumber(value));
  if (Array.isArray(value)) {
    if (kind === "Set") return new Set(value.map(decode));
    if (kind === "Map") return new Map(value.map(decode) as [unknown, unknown][]);
    if (kind === "Object") return Object.fromEntries(value.map(decode) as [string, unknown][]);
    if (Object.hasOwn(ARRAYS, kind as string)) return new ARRAYS[kind as keyof typeof ARRAYS](value.map(decodeNumber));
  }
  throw new Error(`${JSON.stringify(kind)} is not a kind of value`);
}
