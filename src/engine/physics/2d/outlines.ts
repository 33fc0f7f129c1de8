/** Every collider's shape as points with a radius around them, and how that becomes one of Rapier's shapes. */
import type { ColliderDesc } from "@dimforge/rapier2d-compat";
import earcut from "earcut";
import type { Pose } from "../../transform/index.ts";
import type { Rapier } from "./rapier.ts";

export interface Outline {
  /** A `round` one has one or two points. A `rim` is the border of solid ground, clockwise on the screen. */
  readonly form: "round" | "box" | "polygon" | "rim" | "line";
  /** x and y in turn. */
  readonly points: readonly number[];
  readonly radius: number;
  /** Of a rim, which may be several closed paths: the indices of the points that each edge joins. */
  readonly edges?: Uint32Array | undefined;
  readonly oneWay?: boolean;
}

export function boxOutline(width: number, height: number): Outline {
  const [x, y] = [width / 2, height / 2];
  return { form: "box", points: [-x, -y, x, -y, x, y, -x, y], radius: 0 };
}

export function capsuleOutline(width: number, height: number): Outline {
  const radius = Math.min(width, height) / 2;
  const [x, y] = [width / 2 - radius, height / 2 - radius];
  return { form: "round", points: x === y ? [0, 0] : [-x, -y, x, y], radius };
}

/** Shifts an outline, then scales, turns and places it. A round one stays round, by the larger scale. */
export function placeOutline(outline: Outline, offsetX: number, offsetY: number, pose: Pose): Outline {
  const { scaleX, scaleY } = pose;
  const [cos, sin] = [Math.cos(pose.rotation), Math.sin(pose.rotation)];
  const corners = Array.from({ length: outline.points.length / 2 }, (_, i) => {
    const x = (outline.points[i * 2]! + offsetX) * scaleX;
    const y = (outline.points[i * 2 + 1]! + offsetY) * scaleY;
    return [pose.x + x * cos - y * sin, pose.y + x * sin + y * cos];
  });
  const radius = outline.radius * Math.max(Math.abs(scaleX), Math.abs(scaleY));
  // A mirror would turn a rim inside out.
  const edges = scaleX * scaleY < 0 ? outline.edges?.toReversed() : outline.edges;
  return { ...outline, points: corners.flat(), radius, edges };
}

/** How far an outline that is turned by `rotation` reaches down (`side` 1) or up (-1), as a y. */
export function reach({ points, radius }: Outline, rotation: number, side: 1 | -1): number {
  const cos = Math.cos(rotation);
  const sin = Math.sin(rotation);
  let furthest = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < points.length; i += 2) {
    furthest = Math.max(furthest, side * (points[i]! * sin + points[i + 1]! * cos));
  }
  return side * (furthest + radius);
}

/** Twice the area of a polygon, which is positive if it runs clockwise on the screen. */
export function windingArea(points: readonly number[]): number {
  let area = 0;
  for (let i = 0; i < points.length; i += 2) {
    area += points[i]! * points[(i + 3) % points.length]! - points[(i + 2) % points.length]! * points[i + 1]!;
  }
  return area;
}

function isConvex(points: readonly number[]): boolean {
  const winding = Math.sign(windingArea(points));
  const wrapped = [...points, ...points.slice(0, 4)];
  return points.every((_, i) => i % 2 === 1 || windingArea(wrapped.slice(i, i + 6)) * winding >= 0);
}

/** Rapier's description of an outline, made `margin` larger all round. */
export function describeOutline(rapier: Rapier, outline: Outline, margin = 0): ColliderDesc {
  const { ColliderDesc } = rapier;
  const { form, points } = outline;
  const [x0 = 0, y0 = 0, x1 = x0, y1 = y0, x2 = 0, y2 = 0] = points;
  const length = Math.hypot(x1 - x0, y1 - y0);
  const angle = Math.atan2(y1 - y0, x1 - x0);
  if (form === "round") {
    const radius = outline.radius + margin;
    if (length === 0) return ColliderDesc.ball(radius).setTranslation(x0, y0);
    return ColliderDesc.capsule(length / 2, radius)
      .setTranslation((x0 + x1) / 2, (y0 + y1) / 2)
      .setRotation(angle - Math.PI / 2);
  }
  if (form === "box") {
    return ColliderDesc.cuboid(length / 2 + margin, Math.hypot(x2 - x1, y2 - y1) / 2 + margin)
      .setTranslation((x0 + x2) / 2, (y0 + y2) / 2)
      .setRotation(angle);
  }
  if (form === "line") return ColliderDesc.polyline(new Float32Array(points));
  if (form === "rim")
    return ColliderDesc.polyline(new Float32Array(points), outline.edges, rapier.PolylineFlags.ORIENTED);
  if (margin > 0) return ColliderDesc.roundConvexHull(new Float32Array(points), margin)!;
  return isConvex(points) ? ColliderDesc.convexHull(new Float32Array(points))! : describeConcave(rapier, points);
}

function describeConcave(rapier: Rapier, points: readonly number[]): ColliderDesc {
  const corners = earcut(points).flatMap((index) => [points[index * 2]!, points[index * 2 + 1]!]);
  const shapes = Array.from({ length: corners.length / 6 }, (_, i) => corners.slice(i * 6, i * 6 + 6))
    .filter((triangle) => Math.abs(windingArea(triangle)) > 1e-3)
    .map((triangle) => new rapier.ConvexPolygon(new Float32Array(triangle), false));
  const origins = shapes.map(() => ({ x: 0, y: 0 }));
  const turns = shapes.map(() => 0);
  return rapier.ColliderDesc.compound(shapes, origins, turns, rapier.CompoundFlags.FIX_INTERNAL_EDGES);
}
