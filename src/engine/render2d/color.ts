import { customField, type Field, u32 } from "../ecs/index.ts";

/** Enough for a game's palette. One that builds a new string in every frame only misses the cache. */
const MAX_CACHED = 4096;
const cache = new Map<string, number>();

/** A CSS colour as the bytes R, G, B, A from the lowest, with straight alpha. */
export function packColor(css: string): number {
  let packed = cache.get(css);
  if (packed !== undefined) return packed;
  const rgba = typeof css === "string" ? Bun.color(css, "[rgba]") : null;
  if (!rgba)
    throw new TypeError(`${JSON.stringify(css)} is not a CSS colour. Use a name, "#rrggbb" or "rgb(r g b / a)".`);
  packed = (rgba[0] | (rgba[1] << 8) | (rgba[2] << 16) | (rgba[3] << 24)) >>> 0;
  if (cache.size >= MAX_CACHED) cache.clear();
  cache.set(css, packed);
  return packed;
}

/** `#rrggbb`, or `#rrggbbaa` where it is not opaque. */
export function unpackColor(packed: number): string {
  const hex = (shift: number): string => ((packed >>> shift) & 255).toString(16).padStart(2, "0");
  return `#${hex(0)}${hex(8)}${hex(16)}${packed >>> 24 === 255 ? "" : hex(24)}`;
}

/** A packed colour faded by `opacity` and multiplied by its alpha, as the blend stage wants it. */
export function premultiply(packed: number, opacity: number): number {
  if (opacity >= 1 && packed >>> 24 === 255) return packed | 0;
  const alpha = ((packed >>> 24) * (opacity > 0 ? Math.min(opacity, 1) : 0) + 0.5) | 0;
  const scale = alpha + (alpha >> 7);
  return (
    ((((packed & 0xff00ff) * scale) >>> 8) & 0xff00ff) | ((((packed & 0xff00) * scale) >>> 8) & 0xff00) | (alpha << 24)
  );
}

/** A field that is written as any CSS colour and read as `#rrggbb`. Default: white. */
export const color: Field<string, Uint32Array> = customField({
  column: u32(0xffffffff),
  encode: packColor,
  decode: unpackColor,
});
