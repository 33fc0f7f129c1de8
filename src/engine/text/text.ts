import { assetField } from "../assets/field.ts";
import { component, customField, f32, str, u8 } from "../ecs/index.ts";
import { color } from "../render2d/color.ts";
import { drawableFields } from "../render2d/drawable.ts";
import { fontType } from "./font.ts";
import { ALIGNMENTS, alignmentIndex, DEFAULT_SIZE, type TextAlign } from "./style.ts";

/** Draws a string at the entity's `Transform`. */
export const Text = component("Text", {
  text: str,
  /** From `assets.font`. Without one, the default font is used. */
  font: assetField(fontType),
  /** The height of the em, as CSS's `font-size`. */
  size: f32(DEFAULT_SIZE),
  color,
  /** Where lines go within the text's box. */
  align: customField<TextAlign, Uint8Array>({
    column: u8,
    encode: alignmentIndex,
    decode: (index) => ALIGNMENTS[index]!,
  }),
  /** The point of the box that sits at the position: 0 is left or top, 1 is right or bottom. */
  anchorX: f32(0.5),
  anchorY: f32(0.5),
  /** The width of the box, at which lines break. With 0, the box is as wide as the widest line. */
  wrap: f32,
  /** From one baseline to the next, as a multiple of `size`. 0 is the font's own. */
  lineHeight: f32,
  /** The width of an outline around the letters, up to `size`. */
  outline: f32,
  outlineColor: color("black"),
  ...drawableFields,
});
