/** How text is set, and how large it comes out. */
import { choose } from "../../vk/checks.ts";
import { type FontAsset, fontOf, fontType } from "./font.ts";

export const ALIGNMENTS = ["start", "left", "center", "right"] as const;
const ALIGNMENT_INDICES = Object.fromEntries(ALIGNMENTS.map((name, index) => [name, index]));

/** Where lines of unequal width go. `start` is left, or right for a paragraph that reads from right to left. */
export type TextAlign = (typeof ALIGNMENTS)[number];

export const DEFAULT_SIZE = 20;

/** What decides how much room text takes. */
export interface TextStyle {
  /** From `assets.font`. Default: Inter, which covers Latin, Greek and Cyrillic. */
  font?: FontAsset | undefined;
  /** The height of the em, as CSS's `font-size`. Default: 20. */
  size?: number | undefined;
  /** The width at which lines break. Default: 0, for none. */
  wrap?: number | undefined;
  /** From one baseline to the next, as a multiple of `size`. Default: 0, for the font's own. */
  lineHeight?: number | undefined;
}

/** What `measureText` gives. */
export interface TextSize {
  /** Of the widest line. */
  width: number;
  height: number;
  lines: number;
}

/** One text's numbers, as the writer takes them. */
export class Setting {
  size = 0;
  wrap = 0;
  lineHeight = 0;
  align = 0;
  anchorX = 0;
  anchorY = 0;
}

export function alignmentIndex(name: TextAlign): number {
  return choose("text alignment", ALIGNMENT_INDICES, name);
}

/** The share of a line's spare room that goes on its left. */
export function alignmentShare(index: number, rightToLeft: boolean): number {
  return index === 0 ? +rightToLeft : (index - 1) / 2;
}

/** Rounded as a component's columns round, so that measuring and drawing break lines alike. */
export function wrapInEms(wrap: number, size: number): number {
  return wrap > 0 && Number.isFinite(wrap) ? Math.fround(wrap) / Math.fround(size) : 0;
}

export function checkText(call: string, text: unknown, font: FontAsset | undefined): void {
  if (typeof text !== "string" && typeof text !== "number")
    throw new TypeError(`${call} takes a string or a number first, and was given ${Bun.inspect(text, { depth: 0 })}.`);
  if (font !== undefined && font?.kind !== fontType.name)
    throw new TypeError(`The font of ${call} is a handle, such as assets.font("title.ttf").`);
}

/** The room that text takes, without its outline. It needs no GPU. Throws if the font has not loaded yet. */
export function measureText(text: string | number, style?: TextStyle): TextSize {
  checkText("measureText", text, style?.font);
  const font = fontOf(style?.font) ?? style!.font!.value;
  const size = style?.size ?? DEFAULT_SIZE;
  if (!(size >= 0)) throw new RangeError(`The size of text is 0 or more, not ${size}.`);
  const { width, lines } = font.layout(text as string, wrapInEms(style?.wrap ?? 0, size));
  const spacing = style?.lineHeight && style.lineHeight > 0 ? style.lineHeight : font.lineHeight;
  return { width: width * size, height: lines.length * spacing * size, lines: lines.length };
}
