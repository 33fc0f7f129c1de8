/**
 * Every shape here is a box with rounded corners, and so is the sum of two. That makes each test one between a
 * point and a rounded box.
 */

/** A place in logical pixels. A view of a `Transform` is one. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** An upright box whose **centre** is at `x`, `y`. */
export interface BoxShape extends Point {
  readonly width: number;
  readonly height: number;
}

/** A circle around `x`, `y`. */
export interface CircleShape extends Point {
  readonly radius: number;
}

/** Any object with these fields will do. One that has a `width` is a box, even if it has a `radius` too. */
export type Shape = BoxShape | CircleShape | Point;

export function halfWidth(shape: Shape): number {
  return "width" in shape ? Math.abs(shape.width) / 2 : 0;
}

export function halfHeight(shape: Shape): number {
  return "width" in shape ? Math.abs(shape.height) / 2 : 0;
}

export function radiusOf(shape: Shape): number {
  return "radius" in shape && !("width" in shape) ? Math.abs(shape.radius) : 0;
}

/** Takes the sum of a test's inputs. A NaN would otherwise pass for a miss, far from its cause. */
export function checkNumbers(call: string, sum: number): void {
  if (Number.isFinite(sum)) return;
  throw new RangeError(
    `${call}() got a value that is missing or not finite. A shape is { x, y }, { x, y, radius } or { x, y, width, height }.`,
  );
}
