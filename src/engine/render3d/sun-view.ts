/** Fits the sun's shadow maps around what the camera sees. */
import { mat4, vec3 } from "gl-matrix";
import { AFFINE, coordinate } from "./affine.ts";
import type { Lens } from "./camera.ts";

/** Each cascade ends this many times farther from the camera than the one before. */
const GROWTH = 2.8;
/** Casters count from this many times the shadows' distance towards the sun. */
const REACH = 10;
/** Texels kept free around a cascade, for its snapping and its filter. */
const BORDER = 7;
const UP = vec3.fromValues(0, 1, 0);
const FORWARD = vec3.fromValues(0, 0, -1);

export class SunView {
  /** Affine: to metres across the light, and depth along it from 0 to 1. */
  readonly toLight = new Float32Array(AFFINE);
  /** For each cascade: its middle, 1 / its width, and a texel's metres. */
  readonly cascades = new Float32Array(16);
  /** The middle and the half sizes, across the light, of the rectangle around all cascades. */
  readonly area = new Float32Array(4);
  private readonly right = vec3.create();
  private readonly up = vec3.create();
  private readonly middle = vec3.create();

  /** `direction` has length 1. */
  fit(lens: Lens, direction: vec3, distance: number, count: number, size: number): void {
    const { toLight, cascades, right, up, area } = this;
    vec3.normalize(right, vec3.cross(right, direction, Math.abs(direction[1]) > 0.99 ? FORWARD : UP));
    toLight.fill(0);
    toLight.set(right, 0);
    toLight.set(vec3.cross(up, direction, right), 4);
    toLight.set(direction, 8);
    area.fill(Number.POSITIVE_INFINITY, 0, 2).fill(Number.NEGATIVE_INFINITY, 2);
    let deepest = Number.NEGATIVE_INFINITY;
    for (let i = 0, from = lens.near; i < count; i++) {
      const to = lens.near + (distance - lens.near) * (lens.spread > 0 ? GROWTH ** (i + 1 - count) : (i + 1) / count);
      const radius = (this.sphereAround(lens, from, to) * size) / (size - 2 * BORDER);
      const texel = (2 * radius) / size;
      for (let axis = 0; axis < 2; axis++) {
        // A sphere keeps its size as the camera turns, and moving it by whole texels keeps edges from crawling.
        const middle = Math.round(coordinate(toLight, axis * 4, this.middle) / texel) * texel;
        cascades[i * 4 + axis] = middle;
        area[axis] = Math.min(area[axis]!, middle - radius);
        area[axis + 2] = Math.max(area[axis + 2]!, middle + radius);
      }
      cascades[i * 4 + 2] = 1 / (2 * radius);
      cascades[i * 4 + 3] = texel;
      deepest = Math.max(deepest, coordinate(toLight, 8, this.middle) + radius);
      from = to;
    }
    const depth = REACH * (distance - lens.near) + 1 / cascades[count * 4 - 2]!;
    for (let i = 8; i < 11; i++) toLight[i]! /= depth;
    toLight[11] = 1 - deepest / depth;
    for (let axis = 0; axis < 2; axis++) {
      area[axis + 2] = (area[axis + 2]! - area[axis]!) / 2;
      area[axis]! += area[axis + 2]!;
    }
  }

  worldToClip(out: mat4, cascade: number): mat4 {
    const { toLight, cascades } = this;
    mat4.identity(out);
    for (let row = 0; row < 3; row++) {
      const scale = row < 2 ? 2 * cascades[cascade * 4 + 2]! : 1;
      for (let column = 0; column < 4; column++) out[column * 4 + row] = toLight[row * 4 + column]! * scale;
      if (row < 2) out[12 + row] = -cascades[cascade * 4 + row]! * scale;
    }
    return out;
  }

  /** The radius of the least sphere around a slice of the view. Its centre goes to `middle`. */
  private sphereAround(lens: Lens, from: number, to: number): number {
    const diagonal = 1 + lens.aspect ** 2;
    const nearCorner = lens.halfHeight(from) ** 2 * diagonal;
    const farCorner = lens.halfHeight(to) ** 2 * diagonal;
    const depth = Math.min(to, (from + to) / 2 + (farCorner - nearCorner) / (2 * (to - from)));
    vec3.transformMat4(this.middle, vec3.set(this.middle, 0, 0, -depth), lens.toWorld);
    return Math.sqrt(farCorner + (to - depth) ** 2);
  }
}
