import { choose } from "../../vk/checks.ts";
import { assetField } from "../assets/field.ts";
import { imageType } from "../assets/picture.ts";
import { bool, component, customField, f32, u8, u16 } from "../ecs/index.ts";
import { color } from "./color.ts";
import { drawableFields } from "./drawable.ts";
import { SPRITE_BLENDS, type SpriteBlend } from "./sprite-shader.ts";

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
