import { choose } from "../../vk/errors.ts";
import { assetField } from "../assets/field.ts";
import { imageType } from "../assets/picture.ts";
import { bool, component, customField, f32, u8, u16 } from "../ecs/index.ts";
import type { Batch } from "./batch.ts";
import { color, premultiply } from "./color.ts";
import { drawableFields, type Painter, type Run } from "./drawable.ts";
import { ADD, plainSprites, Shaded, SPRITE_BLENDS, SPRITE_WORDS, type SpriteBlend } from "./sprite-shader.ts";
import type { Texture } from "./textures.ts";

const BLEND_INDICES = Object.fromEntries(SPRITE_BLENDS.map((name, index) => [name, index]));

export function blendIndex(name: SpriteBlend): number {
  return choose("blend mode", BLEND_INDICES, name);
}

const blend = customField<SpriteBlend, Uint8Array>({
  column: u8,
  encode: blendIndex,
  decode: (index) => SPRITE_BLENDS[index]!,
});

/** Draws an image, or one frame of it, at the entity's `Transform`. */
export const Sprite = component("Sprite", {
  image: assetField(imageType),
  frame: u16,
  /** Multiplies the image's colours. */
  tint: color,
  /** The point that sits at the position and that it turns about: 0 is left or top, 1 is right or bottom. */
  anchorX: f32(0.5),
  anchorY: f32(0.5),
  /** Mirrors it about the anchor. */
  flipX: bool,
  flipY: bool,
  blend,
  ...drawableFields,
});

/** Sprites are written in stretches of this many, so that upload memory is not reserved for a whole hidden world. */
const STRETCH = 4096;
const COLOR_BITS = 0xffffff;

export function checkFrame(texture: Texture, frame: number, path: string): void {
  const { length } = texture.picture.frames;
  if (frame >= 0 && frame < length) return;
  throw new RangeError(
    `"${path}" has no frame ${frame}: it has ${length}. To cut an image into frames, give assets.image a grid.`,
  );
}

/** Writes sprites from `from` on for as long as they can share a draw, and returns where it stopped. */
function writeSprites(
  batch: Batch,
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

export const spritePainter: Painter<typeof Sprite> = {
  component: Sprite,
  paint(batch, run) {
    const { rows, columns, to } = run;
    const shaded = run.chunk.columns(Shaded);
    for (let index = run.from; index < to; ) {
      const row = rows[index]!;
      const id = columns.image[row]!;
      const texture = batch.textures.byId[id];
      if (!texture || texture.image === batch.target) {
        index++;
        continue;
      }
      checkFrame(texture, columns.frame[row]!, batch.context.assets.store.byId[id]!.path);
      const shader = shaded?.shader[row] ?? plainSprites;
      const end = shaded ? index + 1 : Math.min(to, index + STRETCH);
      batch.use(shader.pipeline(columns.blend[row]!), SPRITE_WORDS, texture.image, texture.sampler);
      if (shaded) batch.setParams(shaded.params, row * 4);
      batch.reserve((end - index) * SPRITE_WORDS);
      index = writeSprites(batch, run, index, end, texture, shader === plainSprites);
    }
  },
};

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
