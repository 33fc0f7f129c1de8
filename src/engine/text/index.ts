export type { DrawTextOptions } from "../render2d/draw.ts";
export { type Font, type FontAsset, type FontOptions, fontType } from "./font.ts";
export { measureText, type TextAlign, type TextSize, type TextStyle } from "./style.ts";
export { Text } from "./text.ts";
