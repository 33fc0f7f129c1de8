/** Puts quads that are given in a layer's pixels into the 2D batch. */

import type { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import type { ImageAsset } from "../assets/picture.ts";
import type { Point } from "../collision/shape.ts";
import type { Batch } from "../render2d/batch.ts";
import { spritePipeline } from "../render2d/sprite-shader.ts";
import type { PoseColumns } from "../transform/poses.ts";
import type { Quad } from "./grid.ts";
import type { LayerBase } from "./model.ts";
import { tileFrag, tileVert } from "./shaders/generated/index.ts";

/** Four corners, the repeats across and down, the rectangle's two words, the tint. */
const TILE_WORDS = 13;

let pipeline: GraphicsPipeline | undefined;

function tilePipeline(): GraphicsPipeline {
  pipeline ??= spritePipeline(tileVert, tileFrag, 0, {
    topCorners: "float32x4",
    bottomCorners: "float32x4",
    repeats: "float32x2",
    rectangle: "uint32x2",
    tint: "unorm8x4",
  });
  return pipeline;
}

export class Brush {
  /** What the view may show, in the layer's pixels. */
  left = 0;
  top = 0;
  right = 0;
  bottom = 0;
  /** Premultiplied. */
  shade = 0;
  /** From the layer's pixels to the world's, in gl-matrix's `mat2d` order. */
  private readonly toWorld = new Float64Array(6);

  constructor(readonly batch: Batch) {}

  /** Prepares for a layer of the map whose pose is in `row`. False if that leaves nothing to see. */
  aim(pose: PoseColumns, row: number, layer: LayerBase, parallaxOrigin: Point): boolean {
    const { view } = this.batch;
    const scaleX = pose.scaleX[row]!;
    const scaleY = pose.scaleY[row]!;
    const cos = Math.cos(pose.rotation[row]!);
    const sin = Math.sin(pose.rotation[row]!);
    const awayX = view.centerX - pose.x[row]!;
    const awayY = view.centerY - pose.y[row]!;
    const centerX = (awayX * cos + awayY * sin) / scaleX;
    const centerY = (awayY * cos - awayX * sin) / scaleY;
    const shiftX = layer.offsetX + (1 - layer.parallaxX) * (centerX - parallaxOrigin.x);
    const shiftY = layer.offsetY + (1 - layer.parallaxY) * (centerY - parallaxOrigin.y);
    const halfWidth = view.right - view.centerX;
    const halfHeight = view.bottom - view.centerY;
    const reachX = (halfWidth * Math.abs(cos) + halfHeight * Math.abs(sin)) / Math.abs(scaleX);
    const reachY = (halfWidth * Math.abs(sin) + halfHeight * Math.abs(cos)) / Math.abs(scaleY);
    this.left = centerX - shiftX - reachX;
    this.right = centerX - shiftX + reachX;
    this.top = centerY - shiftY - reachY;
    this.bottom = centerY - shiftY + reachY;
    const { toWorld } = this;
    toWorld[0] = cos * scaleX;
    toWorld[1] = sin * scaleX;
    toWorld[2] = -sin * scaleY;
    toWorld[3] = cos * scaleY;
    toWorld[4] = pose.x[row]! + toWorld[0] * shiftX + toWorld[2] * shiftY;
    toWorld[5] = pose.y[row]! + toWorld[1] * shiftX + toWorld[3] * shiftY;
    return Number.isFinite(this.left + this.top);
  }

  /** Fills a quad with a frame, or with whole repeats of it. */
  paint(quad: Quad, image: ImageAsset, frame: number, repeatsX: number, repeatsY: number): void {
    const { x, y, acrossX, acrossY, downX, downY } = quad;
    if (
      x + Math.max(acrossX, 0) + Math.max(downX, 0) <= this.left ||
      x + Math.min(acrossX, 0) + Math.min(downX, 0) >= this.right ||
      y + Math.max(acrossY, 0) + Math.max(downY, 0) <= this.top ||
      y + Math.min(acrossY, 0) + Math.min(downY, 0) >= this.bottom
    )
      return;
    const { batch } = this;
    const texture = batch.textures.byId[image.id];
    // A reloaded tileset image may have shrunk.
    if (!texture || frame * 2 >= texture.rectangles.length) return;
    batch.use(tilePipeline(), TILE_WORDS, texture.image, texture.sampler);
    batch.reserve(TILE_WORDS);
    const { f32, u32, at } = batch;
    this.corner(at, x, y);
    this.corner(at + 2, x + acrossX, y + acrossY);
    this.corner(at + 4, x + downX, y + downY);
    this.corner(at + 6, x + acrossX + downX, y + acrossY + downY);
    f32[at + 8] = repeatsX;
    f32[at + 9] = repeatsY;
    u32[at + 10] = texture.rectangles[frame * 2]!;
    u32[at + 11] = texture.rectangles[frame * 2 + 1]!;
    u32[at + 12] = this.shade;
    batch.at = at + TILE_WORDS;
  }

  private corner(at: number, x: number, y: number): void {
    const { toWorld, batch } = this;
    batch.f32[at] = toWorld[0]! * x + toWorld[2]! * y + toWorld[4]!;
    batch.f32[at + 1] = toWorld[1]! * x + toWorld[3]! * y + toWorld[5]!;
  }
}
