/** Polygons: triangles for the inside, and a rim one pixel wide that fades out. */
import { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import type { Batch } from "./batch.ts";
import { premultiply } from "./color.ts";
import * as shaders from "./shaders/generated/index.ts";
import type { Brush } from "./shape-batch.ts";

/** Four corners in strip order, the colour of the first two, and that of the last two. */
const QUAD_WORDS = 10;
/** How far a sharp corner's rim may stick out, in widths. */
const MITER_LIMIT = 4;

let quadPipeline: GraphicsPipeline | undefined;
/** For each point: x and y in the view's space, and the outward step that moves both of its edges by one unit. */
let corners = new Float64Array(0);

/** Loaded by the first concave polygon. */
let earcut: typeof import("earcut").default | undefined;
/** Triangles of concave polygons, kept while their points stay the same. */
const triangulations = new WeakMap<ArrayLike<number>, { points: Float64Array; indices: number[] }>();

function trianglesOf(points: ArrayLike<number>, length: number): number[] {
  const known = triangulations.get(points);
  let same = known?.points.length === length;
  for (let i = 0; same && i < length; i++) same = known!.points[i] === points[i];
  if (same) return known!.indices;
  const copy = Float64Array.from({ length }, (_, i) => points[i]!);
  earcut ??= (require("earcut") as typeof import("earcut")).default;
  const indices = earcut(copy);
  triangulations.set(points, { points: copy, indices });
  return indices;
}

/** Fills `corners`, and returns whether the polygon is convex. */
function placeCorners(brush: Brush, points: ArrayLike<number>, count: number): boolean {
  if (corners.length < count * 4) corners = new Float64Array(count * 8);
  const cos = Math.cos(brush.rotation);
  const sin = Math.sin(brush.rotation);
  for (let i = 0; i < count; i++) {
    const x = points[i * 2]! * brush.scaleX;
    const y = points[i * 2 + 1]! * brush.scaleY;
    corners[i * 4] = brush.x + x * cos - y * sin;
    corners[i * 4 + 1] = brush.y + x * sin + y * cos;
  }
  let area = 0;
  for (let i = 0, j = count - 1; i < count; j = i++)
    area += corners[j * 4]! * corners[i * 4 + 1]! - corners[i * 4]! * corners[j * 4 + 1]!;
  const winding = area < 0 ? -1 : 1;
  let convex = true;
  for (let i = 0; i < count; i++) {
    const before = ((i + count - 1) % count) * 4;
    const after = ((i + 1) % count) * 4;
    const inX = corners[i * 4]! - corners[before]!;
    const inY = corners[i * 4 + 1]! - corners[before + 1]!;
    const outX = corners[after]! - corners[i * 4]!;
    const outY = corners[after + 1]! - corners[i * 4 + 1]!;
    const inLength = Math.sqrt(inX * inX + inY * inY) || 1;
    const outLength = Math.sqrt(outX * outX + outY * outY) || 1;
    const normalX = ((inY / inLength + outY / outLength) * winding) / 2;
    const normalY = ((-inX / inLength - outX / outLength) * winding) / 2;
    const stretch = 1 / Math.max(normalX * normalX + normalY * normalY, 1 / MITER_LIMIT ** 2);
    corners[i * 4 + 2] = normalX * stretch;
    corners[i * 4 + 3] = normalY * stretch;
    convex &&= (inX * outY - inY * outX) * winding >= 0;
  }
  return convex;
}

function writeCorner(batch: Batch, slot: number, corner: number, outward: number): void {
  batch.f32[batch.at + slot * 2] = corners[corner * 4]! + corners[corner * 4 + 2]! * outward;
  batch.f32[batch.at + slot * 2 + 1] = corners[corner * 4 + 1]! + corners[corner * 4 + 3]! * outward;
}

function endQuad(batch: Batch, first: number, second: number): void {
  batch.u32[batch.at + 8] = first;
  batch.u32[batch.at + 9] = second;
  batch.at += QUAD_WORDS;
}

/** A band around the polygon, between two distances from its edge. */
function writeBand(
  batch: Batch,
  count: number,
  inner: number,
  outer: number,
  innerShade: number,
  outerShade: number,
): void {
  batch.reserve(count * QUAD_WORDS);
  for (let i = 0, j = count - 1; i < count; j = i++) {
    writeCorner(batch, 0, j, inner);
    writeCorner(batch, 1, i, inner);
    writeCorner(batch, 2, j, outer);
    writeCorner(batch, 3, i, outer);
    endQuad(batch, innerShade, outerShade);
  }
}

function inView({ view, pixelsPerUnit }: Batch, count: number): boolean {
  const margin = MITER_LIMIT / pixelsPerUnit;
  let sides = 0b1111;
  for (let i = 0; i < count; i++) {
    const x = corners[i * 4]!;
    const y = corners[i * 4 + 1]!;
    sides &=
      +(x < view.left - margin) |
      (+(x > view.right + margin) << 1) |
      (+(y < view.top - margin) << 2) |
      (+(y > view.bottom + margin) << 3);
  }
  return sides === 0;
}

/** Adds a polygon from the first `length` numbers of `points`: x and y in turn, in the brush's space. */
export function writePolygon(batch: Batch, brush: Brush, points: ArrayLike<number>, length: number): void {
  const count = length >> 1;
  if (count < 3) return;
  const convex = placeCorners(brush, points, count);
  if (!inView(batch, count)) return;
  quadPipeline ??= new GraphicsPipeline({
    vertex: shaders.quadVert,
    fragment: shaders.quadFrag,
    topology: "triangle-strip",
    blend: "alpha",
    vertexBuffers: [
      {
        per: "instance",
        attributes: { near: "float32x4", far: "float32x4", nearColor: "unorm8x4", farColor: "unorm8x4" },
      },
    ],
  });
  batch.use(quadPipeline, QUAD_WORDS);
  const halfPixel = 0.5 / batch.pixelsPerUnit;
  const outline =
    brush.outline > 0 ? Math.max(2 * halfPixel, brush.outline * Math.sqrt(Math.abs(brush.scaleX * brush.scaleY))) : 0;
  const fill = premultiply(brush.color, brush.opacity);
  const rim = outline > 0 ? premultiply(brush.outlineColor, brush.opacity) : fill;
  const inside = -outline - halfPixel;

  const indices = convex ? undefined : trianglesOf(points, count * 2);
  const triangles = indices ? indices.length / 3 : count - 2;
  batch.reserve(triangles * QUAD_WORDS);
  for (let i = 0; i < triangles && fill !== 0; i++) {
    for (let slot = 0; slot < 4; slot++) {
      const corner = Math.min(slot, 2);
      writeCorner(batch, slot, indices ? indices[i * 3 + corner]! : corner === 0 ? 0 : i + corner, inside);
    }
    endQuad(batch, fill, fill);
  }
  if (outline > 0) {
    writeBand(batch, count, inside, halfPixel - outline, fill, rim);
    writeBand(batch, count, halfPixel - outline, -halfPixel, rim, rim);
  }
  writeBand(batch, count, -halfPixel, halfPixel, rim, 0);
}
