/** How sprites that are alike are drawn: as quads, or where that gives the same picture, as points. */
import type { Device } from "../../vk/device.ts";
import { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import type { Viewport } from "./screen.ts";
import * as shaders from "./shaders/generated/index.ts";
import { SPRITE_BLENDS, spritePipeline } from "./sprite-shader.ts";
import type { View } from "./view.ts";

/** x, y and the tint. */
export const ALIKE_WORDS = 3;
const attributes = { place: "float32x2", tint: "unorm8x4" } as const;
/** Every GPU with `largePoints` has the whole sizes up to this. */
const LARGEST_POINT = 63;
/** In pixels. A rasterizer resolves no less. */
const TOLERANCE = 1 / 256;

const quads: GraphicsPipeline[] = [];
const points: GraphicsPipeline[] = [];

export function alikeQuads(blend: number): GraphicsPipeline {
  quads[blend] ??= spritePipeline(shaders.alikeVert, shaders.alikeFrag, blend, attributes);
  return quads[blend];
}

/** A quarter of the vertices, and no diagonal along which pixels are shaded twice. */
export function alikePoints(blend: number): GraphicsPipeline {
  points[blend] ??= new GraphicsPipeline({
    vertex: shaders.pointVert,
    fragment: shaders.pointFrag,
    topology: "points",
    blend: SPRITE_BLENDS[blend],
    vertexBuffers: [{ attributes }],
  });
  return points[blend];
}

/** The side of the point that covers the same pixels as an upright sprite of this size, or 0 if none does. */
export function pointSide(
  { features, limits }: Device,
  view: View,
  viewport: Viewport,
  width: number,
  height: number,
): number {
  const { toScreen } = view;
  const wide = (Math.abs(width) * toScreen[0]! * viewport.width) / view.width;
  const tall = (Math.abs(height) * toScreen[3]! * viewport.height) / view.height;
  const side = Math.round(wide);
  const square = toScreen[1] === 0 && Math.abs(wide - side) < TOLERANCE && Math.abs(tall - side) < TOLERANCE;
  const hasMargin =
    viewport.width + 2 * side <= limits.maxViewportDimensions[0]! &&
    viewport.height + 2 * side <= limits.maxViewportDimensions[1]!;
  return features.largePoints && square && hasMargin && side > 0 && side <= LARGEST_POINT ? side : 0;
}
