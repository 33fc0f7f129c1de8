/** Whether a value is an object literal, as opposed to an array or a class instance. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Copies arrays, object literals, maps and sets in depth. Class instances, such as handles, are shared. */
export function copyPlain(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (typeof value !== "object") return value;
  if (copies.has(value)) return copies.get(value);
  if (value instanceof Set) return new Set(value);
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, copyPlain(item, copies)]));
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const copy = Array.isArray(value) ? [] : {};
  copies.set(value, copy);
  for (const [key, item] of Object.entries(value)) Reflect.set(copy, key, copyPlain(item, copies));
  return copy;
}

/** Gives `value` the properties that only `defaults` has, in nested object literals too. */
export function withDefaults(value: unknown, defaults: unknown): unknown {
  if (!isPlainObject(value) || !isPlainObject(defaults)) return value;
  for (const [key, fallback] of Object.entries(defaults)) {
    value[key] = Object.hasOwn(value, key) ? withDefaults(value[key], fallback) : fallback;
  }
  return value;
}
