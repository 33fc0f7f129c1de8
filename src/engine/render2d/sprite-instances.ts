/** Writes sprites as instances of shaders/sprite.vert. */
import type { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import type { GpuImage } from "../../vk/image.ts";
import type { Sampler } from "../../vk/sampler.ts";
import type { Batch } from "./batch.ts";
import { premultiply } from "./color.ts";
import type { Run } from "./drawable.ts";
import type { Sprite } from "./sprite.ts";
import { ADD, SPRITE_WORDS } from "./sprite-shader.ts";
import type { Texture, Textures } from "./textures.ts";

export const COLOR_BITS = 0xffffff;

/** Sprites are written in stretches of this many, so that upload memory is not reserved for a whole hidden world. */
export const STRETCH = 4096;

export interface Bounds {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** Where instances go, and what is worth writing: a `Batch`, or memory that is to be kept. */
export interface SpriteSink {
  readonly f32: Float32Array;
  readonly u32: Uint32Array;
  at: number;
  readonly view: Bounds;
  readonly textures: Textures;
  use(pipeline: GraphicsPipeline, words: number, texture: GpuImage, sampler: Sampler): void;
  useAlike(texture: Texture, blend: number, shared: Float32Array): void;
  reserve(words: number): void;
}

export function checkFrame(texture: Texture, frame: number, path: string): void {
  const { length } = texture.picture.frames;
  if (frame >= 0 && frame < length) return;
  throw new RangeError(
    `"${path}" has no frame ${frame}: it has ${length}. To cut an image into frames, give assets.image a grid.`,
  );
}

/** Writes sprites from `from` on for as long as they can share a draw, and returns where it stopped. */
export function writeSprites(
  batch: SpriteSink,
  run: Run<typeof Sprite>,
  from: number,
  to: number,
  first: Texture,
  adds: boolean,
): number {
  const { rows, columns, pose } = run;
  const { image, frame, tint, opacity, anchorX, anchorY, flipX, flipY, blend } = columns;
  const { x, y, rotation, scaleX, scaleY } = pose;
  const { f32, u32, view } = batch;
  const { left, top, right, bottom } = view;
  const textures = batch.textures.byId;
  const firstBlend = blend[rows[from]!]!;
  let { at } = batch;
  let lastImage = -1;
  let lastFrame = -1;
  let corner = 0;
  let extent = 0;
  let fullWidth = 0.5;
  let fullHeight = 0.5;
  let trimX = 0.5;
  let trimY = 0.5;
  let shareX = 0.5;
  let shareY = 0.5;
  let index = from;
  for (; index < to; index++) {
    const row = rows[index]!;
    const mode = blend[row]!;
    if (mode !== firstBlend && !(adds && mode <= ADD && firstBlend <= ADD)) break;
    if (image[row] !== lastImage || frame[row] !== lastFrame) {
      const texture = textures[image[row]!];
      const number = frame[row]!;
      if (texture === undefined || texture.image !== first.image || texture.sampler !== first.sampler) break;
      const { rectangles, metrics } = texture;
      if (number * 2 >= rectangles.length) break;
      lastImage = image[row]!;
      lastFrame = number;
      corner = rectangles[number * 2]!;
      extent = rectangles[number * 2 + 1]!;
      fullWidth = metrics[number * 6]!;
      fullHeight = metrics[number * 6 + 1]!;
      trimX = metrics[number * 6 + 2]!;
      trimY = metrics[number * 6 + 3]!;
      shareX = metrics[number * 6 + 4]!;
      shareY = metrics[number * 6 + 5]!;
    }
    const wide = fullWidth * scaleX[row]! * (1 - 2 * flipX[row]!);
    const tall = fullHeight * scaleY[row]! * (1 - 2 * flipY[row]!);
    const localX = (trimX - anchorX[row]!) * wide;
    const localY = (trimY - anchorY[row]!) * tall;
    const width = wide * shareX;
    const height = tall * shareY;
    const angle = rotation[row]!;
    const cos = angle === 0 ? 1 : Math.cos(angle);
    const sin = angle === 0 ? 0 : Math.sin(angle);
    const originX = x[row]! + localX * cos - localY * sin;
    const originY = y[row]! + localX * sin + localY * cos;
    const reach = Math.abs(width) + Math.abs(height);
    if (
      !(originX + reach >= left && originX - reach <= right && originY + reach >= top && originY - reach <= bottom) ||
      width === 0
    )
      continue;
    const shade = premultiply(tint[row]!, opacity[row]!);
    f32[at] = originX;
    f32[at + 1] = originY;
    f32[at + 2] = width * cos;
    f32[at + 3] = width * sin;
    f32[at + 4] = height / width;
    u32[at + 5] = corner;
    u32[at + 6] = extent;
    u32[at + 7] = adds && mode === ADD ? shade & COLOR_BITS : shade;
    at += SPRITE_WORDS;
  }
  batch.at = at;
  return index;
}

/**
 * Adds one textured parallelogram to a batch that is set up for sprites. Its top edge runs from the origin along
 * `edge`; its side is that edge turned clockwise and multiplied by `side`. `shade` is premultiplied.
 */
export function writeQuad(
  batch: Batch,
  x: number,
  y: number,
  edgeX: number,
  edgeY: number,
  side: number,
  corner: number,
  extent: number,
  shade: number,
): void {
  batch.reserve(SPRITE_WORDS);
  const { f32, u32, at } = batch;
  f32[at] = x;
  f32[at + 1] = y;
  f32[at + 2] = edgeX;
  f32[at + 3] = edgeY;
  f32[at + 4] = side;
  u32[at + 5] = corner;
  u32[at + 6] = extent;
  u32[at + 7] = shade;
  batch.at = at + SPRITE_WORDS;
}
