/** Turns a glyph into the share of each pixel that it covers. */
import type { Glyph } from "./glyph.ts";

/** How a glyph is turned into pixels. */
export interface GlyphLook {
  /** Pixels to the em. */
  readonly size: number;
  /** By how many pixels it is thickened all round, for an outline. */
  readonly grow: number;
  /** Leaves the glyph itself out of the thickened shape. */
  readonly hollow: boolean;
}

/** How far, in pixels, a straight piece may stray from its curve. */
const TOLERANCE = 0.04;

/** Straight edges of four numbers each, for a glyph whose origin is at `x`, `y`. */
function flatten({ curves }: Glyph, size: number, x: number, y: number): number[] {
  const edges: number[] = [];
  const bend = (i: number): number => Math.abs(curves[i]! - 2 * curves[i + 2]! + curves[i + 4]!);
  const along = (i: number, t: number, s = 1 - t): number =>
    s * s * (s * curves[i]! + 3 * t * curves[i + 2]!) + t * t * (3 * s * curves[i + 4]! + t * curves[i + 6]!);
  for (let i = 0; i < curves.length; i += 8) {
    const sharpest = Math.max(bend(i) + bend(i + 1), bend(i + 2) + bend(i + 3)) * size;
    const pieces = Math.max(1, Math.ceil(Math.sqrt((0.75 * sharpest) / TOLERANCE)));
    for (let piece = 0; piece < pieces; piece++) {
      const from = piece / pieces;
      const to = (piece + 1) / pieces;
      edges.push(x + along(i, from) * size, y + along(i + 1, from) * size);
      edges.push(x + along(i, to) * size, y + along(i + 1, to) * size);
    }
  }
  return edges;
}

/** Notes, in each pixel that an edge crosses, by how much the winding changes from the pixel to its left. */
function addEdge(changes: Float32Array, width: number, height: number, edges: number[], at: number): void {
  const x0 = edges[at]!;
  const y0 = edges[at + 1]!;
  const y1 = edges[at + 3]!;
  if (y0 === y1) return;
  const slope = (edges[at + 2]! - x0) / (y1 - y0);
  const top = Math.max(0, Math.min(y0, y1));
  const bottom = Math.min(height, Math.max(y0, y1));
  for (let row = Math.floor(top); row < bottom; row++) {
    const from = Math.max(top, row);
    const to = Math.min(bottom, row + 1);
    const rise = y1 > y0 ? to - from : from - to;
    const left = x0 + ((slope > 0 ? from : to) - y0) * slope;
    const right = Math.max(x0 + ((slope > 0 ? to : from) - y0) * slope, left + 1e-6);
    const line = row * (width + 1);
    const perColumn = rise / (right - left);
    if (left < 0) changes[line]! += (Math.min(right, 0) - left) * perColumn;
    for (let column = Math.max(0, Math.floor(left)); column < right && column < width; column++) {
      const start = Math.max(left, column);
      const end = Math.min(right, column + 1);
      const share = (end - start) * perColumn;
      const spill = share * ((start + end) / 2 - column);
      changes[line + column]! += share - spill;
      changes[line + column + 1]! += spill;
    }
  }
}

/** Covers what is within `radius` of an edge. It strides over pixels that are plainly inside or outside. */
function thicken(pixels: Uint8Array, width: number, height: number, edges: number[], at: number, radius: number): void {
  const x0 = edges[at]!;
  const y0 = edges[at + 1]!;
  const dx = edges[at + 2]! - x0;
  const dy = edges[at + 3]! - y0;
  const squared = dx * dx + dy * dy || 1;
  const first = Math.max(0, Math.floor(x0 + Math.min(0, dx) - radius - 1));
  const last = Math.min(width, x0 + Math.max(0, dx) + radius + 1);
  const bottom = Math.min(height, y0 + Math.max(0, dy) + radius + 1);
  for (let row = Math.max(0, Math.floor(y0 + Math.min(0, dy) - radius - 1)); row < bottom; row++) {
    const line = row * width;
    const y = row + 0.5 - y0;
    for (let column = first; column < last; ) {
      const x = column + 0.5 - x0;
      const t = Math.max(0, Math.min(1, (x * dx + y * dy) / squared));
      const depth = radius + 0.5 - Math.sqrt((x - t * dx) ** 2 + (y - t * dy) ** 2);
      const stride = Math.max(1, Math.floor(Math.abs(depth)));
      if (depth >= 1) pixels.fill(255, line + column, line + Math.min(width, column + stride));
      else if (depth > 0) pixels[line + column] = Math.max(pixels[line + column]!, depth * 255 + 0.5);
      column += stride;
    }
  }
}

/** A window of `width` by `height` pixels, one byte each, on a glyph whose origin is at `x`, `y` in that window. */
export function rasterize(
  glyph: Glyph,
  look: GlyphLook,
  x: number,
  y: number,
  width: number,
  height: number,
): Uint8Array {
  const edges = flatten(glyph, look.size, x, y);
  const changes = new Float32Array((width + 1) * height);
  for (let at = 0; at < edges.length; at += 4) addEdge(changes, width, height, edges, at);
  const filled = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0, winding = 0; column < width; column++) {
      winding += changes[row * (width + 1) + column]!;
      filled[row * width + column] = Math.min(1, Math.abs(winding)) * 255 + 0.5;
    }
  }
  if (look.grow === 0) return filled;
  const grown = filled.slice();
  for (let at = 0; at < edges.length; at += 4) thicken(grown, width, height, edges, at, look.grow);
  if (look.hollow) for (let i = 0; i < grown.length; i++) grown[i]! -= filled[i]!;
  return grown;
}
