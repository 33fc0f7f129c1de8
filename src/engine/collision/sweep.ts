import { distanceToBox, outwardX, outwardY } from "./overlap.ts";
import { checkNumbers, halfHeight, halfWidth, radiusOf, type Shape } from "./shape.ts";

/** Where a moving shape first touches another. */
export interface Hit {
  /** The share of the move made before the touch, from 0 to 1. */
  time: number;
  /** The moving shape's centre at the touch. */
  x: number;
  y: number;
  /** The direction in which the touched surface faces, of length 1. */
  normalX: number;
  normalY: number;
}

const miss = Number.POSITIVE_INFINITY;

/**
 * Moves `mover` by `dx`, `dy` and tells where it first touches `target`, or `undefined` if it does not. No move is
 * too fast to be caught. A shape that starts in contact hits at time 0 if it moves further in, and is free to slide
 * or leave. With `out`, a hit is written there and nothing is allocated; a miss leaves it as it was.
 */
export function sweep(mover: Shape, dx: number, dy: number, target: Shape, out?: Hit): Hit | undefined {
  const x = mover.x - target.x;
  const y = mover.y - target.y;
  const reachX = halfWidth(mover) + halfWidth(target);
  const reachY = halfHeight(mover) + halfHeight(target);
  const radius = radiusOf(mover) + radiusOf(target);
  checkNumbers("sweep", x + y + dx + dy + reachX + reachY + radius);

  const distance = distanceToBox(Math.abs(x) - reachX, Math.abs(y) - reachY);
  const inContact = distance < radius || (distance === radius && radius > 0);
  const timeX = inContact ? miss : timeToSide(x, dx, reachX + radius, y, dy, reachY);
  const timeY = inContact ? miss : timeToSide(y, dy, reachY + radius, x, dx, reachX);
  let time = inContact ? 0 : Math.min(timeX, timeY);
  for (let corner = 0; corner < 4 && radius > 0 && !inContact; corner++) {
    const fromX = corner & 1 ? x - reachX : x + reachX;
    const fromY = corner & 2 ? y - reachY : y + reachY;
    time = Math.min(time, timeToCircle(fromX, fromY, dx, dy, radius));
  }
  if (time > 1) return undefined;

  let normalX = 0;
  let normalY = 0;
  if (time === timeY) normalY = -Math.sign(dy);
  else if (time === timeX) normalX = -Math.sign(dx);
  else {
    const gapX = Math.abs(x + dx * time) - reachX;
    const gapY = Math.abs(y + dy * time) - reachY;
    normalX = outwardX(x + dx * time, gapX, gapY);
    normalY = outwardY(y + dy * time, gapX, gapY);
    if (normalX * dx + normalY * dy >= 0) return undefined;
  }
  const hit = out ?? { time: 0, x: 0, y: 0, normalX: 0, normalY: 0 };
  hit.time = time;
  hit.x = mover.x + dx * time;
  hit.y = mover.y + dy * time;
  hit.normalX = normalX;
  hit.normalY = normalY;
  return hit;
}

/** When a point crosses inwards the side that lies `side` from the centre and reaches `length` each way along. */
function timeToSide(from: number, move: number, side: number, along: number, slide: number, length: number): number {
  if (from * move >= 0 || Math.abs(from) < side) return miss;
  const time = (Math.abs(from) - side) / Math.abs(move);
  const at = along + slide * time;
  // At the very end of a side, only a move towards its middle enters: boxes slide over the seams of a floor.
  return Math.abs(at) < length || (Math.abs(at) === length && at * slide < 0) ? time : miss;
}

/** When a point outside a circle around the origin enters it. */
function timeToCircle(x: number, y: number, dx: number, dy: number, radius: number): number {
  const approach = -(x * dx + y * dy);
  if (approach <= 0) return miss;
  const speed = dx * dx + dy * dy;
  const offCentre = x * dy - y * dx;
  const discriminant = speed * radius * radius - offCentre * offCentre;
  return discriminant > 0 ? Math.max(0, (approach - Math.sqrt(discriminant)) / speed) : miss;
}
