/** Affine matrices as the GPU takes them: three rows of four numbers, at an offset in a long array. */
import type { mat4 } from "gl-matrix";

export const AFFINE = 12;

/** Translation, rotation and scale columns, with 3, 4 and 3 numbers in a row. */
export interface PoseColumns3d {
  readonly position: Float32Array;
  readonly rotation: Float32Array;
  readonly scale: Float32Array;
}

/** A matrix for each row. */
export function compose(out: Float32Array, pose: PoseColumns3d, count: number): void {
  for (let row = 0; row < count; row++) composeRow(out, row * AFFINE, pose, row);
}

/** The quaternion need not have unit length, so blending it takes no square root. */
export function composeRow(
  out: Float32Array,
  at: number,
  { position, rotation, scale }: PoseColumns3d,
  i: number,
): void {
  const x = rotation[i * 4]!;
  const y = rotation[i * 4 + 1]!;
  const z = rotation[i * 4 + 2]!;
  const w = rotation[i * 4 + 3]!;
  const two = 2 / (x * x + y * y + z * z + w * w + 1e-30);
  const x2 = x * two;
  const y2 = y * two;
  const z2 = z * two;
  const scaleX = scale[i * 3]!;
  const scaleY = scale[i * 3 + 1]!;
  const scaleZ = scale[i * 3 + 2]!;
  out[at] = (1 - y * y2 - z * z2) * scaleX;
  out[at + 1] = (x * y2 - w * z2) * scaleY;
  out[at + 2] = (x * z2 + w * y2) * scaleZ;
  out[at + 3] = position[i * 3]!;
  out[at + 4] = (x * y2 + w * z2) * scaleX;
  out[at + 5] = (1 - x * x2 - z * z2) * scaleY;
  out[at + 6] = (y * z2 - w * x2) * scaleZ;
  out[at + 7] = position[i * 3 + 1]!;
  out[at + 8] = (x * z2 - w * y2) * scaleX;
  out[at + 9] = (y * z2 + w * x2) * scaleY;
  out[at + 10] = (1 - x * x2 - y * y2) * scaleZ;
  out[at + 11] = position[i * 3 + 2]!;
}

/** `out = a b`. It may be written over `b`, but not over `a`. */
export function multiply(
  out: Float32Array,
  at: number,
  a: Float32Array,
  aAt: number,
  b: Float32Array,
  bAt: number,
): void {
  for (let column = 0; column < 4; column++) {
    const x = b[bAt + column]!;
    const y = b[bAt + 4 + column]!;
    const z = b[bAt + 8 + column]!;
    for (let row = 0; row < AFFINE; row += 4) {
      const moved = column === 3 ? a[aAt + row + 3]! : 0;
      out[at + row + column] = a[aAt + row]! * x + a[aAt + row + 1]! * y + a[aAt + row + 2]! * z + moved;
    }
  }
}

/** Below 0 where the matrix mirrors. */
export function determinant(m: Float32Array, at: number): number {
  return (
    m[at]! * (m[at + 5]! * m[at + 10]! - m[at + 6]! * m[at + 9]!) -
    m[at + 1]! * (m[at + 4]! * m[at + 10]! - m[at + 6]! * m[at + 8]!) +
    m[at + 2]! * (m[at + 4]! * m[at + 9]! - m[at + 5]! * m[at + 8]!)
  );
}

/** No length grows by more than this. The columns' dot products make it hold under shear too. */
export function greatestStretch(m: Float32Array, at: number): number {
  const xy = Math.abs(dotColumns(m, at, at + 1));
  const xz = Math.abs(dotColumns(m, at, at + 2));
  const yz = Math.abs(dotColumns(m, at + 1, at + 2));
  const x = dotColumns(m, at, at) + xy + xz;
  const y = dotColumns(m, at + 1, at + 1) + xy + yz;
  return Math.sqrt(Math.max(x, y, dotColumns(m, at + 2, at + 2) + xz + yz));
}

function dotColumns(m: Float32Array, a: number, b: number): number {
  return m[a]! * m[b]! + m[a + 4]! * m[b + 4]! + m[a + 8]! * m[b + 8]!;
}

/** One coordinate of a moved point, given the offset of the matrix's row. */
export function coordinate(m: Float32Array, row: number, point: ArrayLike<number>, at = 0): number {
  return m[row]! * point[at]! + m[row + 1]! * point[at + 1]! + m[row + 2]! * point[at + 2]! + m[row + 3]!;
}

export function toMat4(out: mat4, m: Float32Array, at: number): mat4 {
  for (let i = 0; i < 16; i++) out[i] = (i & 3) < 3 ? m[at + (i & 3) * 4 + (i >> 2)]! : i === 15 ? 1 : 0;
  return out;
}

export function fromMat4(out: Float32Array, at: number, matrix: ArrayLike<number>, from = 0): void {
  for (let i = 0; i < AFFINE; i++) out[at + i] = matrix[from + (i & 3) * 4 + (i >> 2)]!;
}
