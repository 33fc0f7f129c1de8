/** Between arrays and Rapier's objects, with nothing allocated. */
import type { Rotation, Vector } from "@dimforge/rapier3d-compat";

export function newVector(): Vector {
  return { x: 0, y: 0, z: 0 };
}

export function newRotation(): Rotation {
  return { x: 0, y: 0, z: 0, w: 1 };
}

export function toVector(out: Vector, from: ArrayLike<number>, at = 0): Vector {
  out.x = from[at]!;
  out.y = from[at + 1]!;
  out.z = from[at + 2]!;
  return out;
}

export function toRotation(out: Rotation, from: ArrayLike<number>): Rotation {
  toVector(out, from);
  out.w = from[3]!;
  return out;
}

export function fromVector(out: Float32Array, { x, y, z }: Vector, at = 0): Float32Array {
  out[at] = x;
  out[at + 1] = y;
  out[at + 2] = z;
  return out;
}

/** Copies a row of a column whose rows are as long as `out`. */
export function readRow(out: Float32Array, column: Float32Array, row: number): Float32Array {
  for (let i = 0; i < out.length; i++) out[i] = column[row * out.length + i]!;
  return out;
}

export function writeRow(column: Float32Array, row: number, value: Float32Array): void {
  for (let i = 0; i < value.length; i++) column[row * value.length + i] = value[i]!;
}

/** It is finite only if all three are. */
export function sum(vector: ArrayLike<number>, at = 0): number {
  return vector[at]! + vector[at + 1]! + vector[at + 2]!;
}
