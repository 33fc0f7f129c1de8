/** Copies and compares the used rows of columns. These native calls take a length without making a subarray. */
import type { NumberArray } from "./field.ts";

const bytesCache = new WeakMap<NumberArray, Buffer>();

function bytesOf(column: NumberArray): Buffer {
  return bytesCache.getOrInsertComputed(column, viewBytes);
}

function viewBytes(column: NumberArray): Buffer {
  return Buffer.from(column.buffer, column.byteOffset, column.byteLength);
}

export function copyRows(to: Float32Array, from: Float32Array, count: number): void {
  if (count < 64) for (let i = 0; i < count; i++) to[i] = from[i]!;
  else bytesOf(from).copy(bytesOf(to), 0, 0, count * 4);
}

export function sameRows(a: Float32Array, b: Float32Array, count: number): boolean {
  return bytesOf(a).compare(bytesOf(b), 0, count * 4, 0, count * 4) === 0;
}

/** A column equals itself one row on only if all of its rows are equal, and comparing memory is nearly free. */
export function isUniform(column: NumberArray, count: number): boolean {
  if (count < 2) return true;
  const bytes = bytesOf(column);
  const size = column.BYTES_PER_ELEMENT;
  return bytes.compare(bytes, size, count * size, 0, (count - 1) * size) === 0;
}
