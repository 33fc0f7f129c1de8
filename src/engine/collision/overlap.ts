import { checkNumbers, halfHeight, halfWidth, radiusOf, type Shape } from "./shape.ts";

/** The shortest way out of an overlap: move the first shape `depth` pixels along the normal. */
export interface Overlap {
  depth: number;
  normalX: number;
  normalY: number;
}

/** Whether two boxes, circles or points overlap. Shapes that only touch do not. */
export function overlaps(a: Shape, b: Shape): boolean {
  const gapX = Math.abs(a.x - b.x) - halfWidth(a) - halfWidth(b);
  const gapY = Math.abs(a.y - b.y) - halfHeight(a) - halfHeight(b);
  const radius = radiusOf(a) + radiusOf(b);
  checkNumbers("overlaps", gapX + gapY + radius);
  return distanceToBox(gapX, gapY) < radius;
}

/** How to push `a` out of `b`, or `undefined` if they do not overlap. With `out`, that is filled in and returned. */
export function separation(a: Shape, b: Shape, out?: Overlap): Overlap | undefined {
  const x = a.x - b.x;
  const y = a.y - b.y;
  const gapX = Math.abs(x) - halfWidth(a) - halfWidth(b);
  const gapY = Math.abs(y) - halfHeight(a) - halfHeight(b);
  const radius = radiusOf(a) + radiusOf(b);
  checkNumbers("separation", gapX + gapY + radius);
  const depth = radius - distanceToBox(gapX, gapY);
  if (depth <= 0) return undefined;
  const overlap = out ?? { depth: 0, normalX: 0, normalY: 0 };
  overlap.depth = depth;
  overlap.normalX = outwardX(x, gapX, gapY);
  overlap.normalY = outwardY(y, gapX, gapY);
  return overlap;
}

/** From a point to a box, given how far the point is beyond the box's sides. Negative inside. */
export function distanceToBox(gapX: number, gapY: number): number {
  return gapX > 0 && gapY > 0 ? Math.sqrt(gapX * gapX + gapY * gapY) : Math.max(gapX, gapY);
}

/** The direction away from the nearest side or corner, for a point `x` right of the box's centre. */
export function outwardX(x: number, gapX: number, gapY: number): number {
  const side = x < 0 ? -1 : 1;
  if (gapX > 0 && gapY > 0) return (side * gapX) / distanceToBox(gapX, gapY);
  return gapX > gapY ? side : 0;
}

/** As `outwardX`. A tie goes up. */
export function outwardY(y: number, gapX: number, gapY: number): number {
  const side = y > 0 ? 1 : -1;
  if (gapX > 0 && gapY > 0) return (side * gapY) / distanceToBox(gapX, gapY);
  return gapX > gapY ? 0 : side;
}
