/** Draws `Text` components and the marks of `draw.text`. */
import type { Batch } from "../render2d/batch.ts";
import type { Painter } from "../render2d/drawable.ts";
import type { Mark } from "../render2d/marks.ts";
import { Brush } from "../render2d/shape-batch.ts";
import { type FontAsset, fontOf } from "./font.ts";
import { Setting } from "./style.ts";
import { Text } from "./text.ts";

const brush = new Brush();
const setting = new Setting();

let loadedGlyphs: typeof import("./glyph-batch.ts") | undefined;

/** Loaded by the first text that is drawn. */
function glyphs(): typeof import("./glyph-batch.ts") {
  loadedGlyphs ??= require("./glyph-batch.ts");
  return loadedGlyphs!;
}

const textPainter: Painter<typeof Text> = {
  component: Text,
  paint(batch, { columns, pose, rows, from, to }) {
    const assets = batch.context.assets.store.byId;
    for (let index = from; index < to; index++) {
      const row = rows[index]!;
      brush.load(pose, columns, row);
      setting.size = columns.size[row]!;
      setting.wrap = columns.wrap[row]!;
      setting.lineHeight = columns.lineHeight[row]!;
      setting.align = columns.align[row]!;
      setting.anchorX = columns.anchorX[row]!;
      setting.anchorY = columns.anchorY[row]!;
      const font = fontOf(assets[columns.font[row]!] as FontAsset | undefined);
      glyphs().writeText(batch, brush, font, columns.text[row]!, setting);
    }
  },
};

export const textPainters: readonly Painter[] = [textPainter];

/** The mark's subject is the text, its detail the font, and its numbers those of a `Setting`. */
export function paintText(batch: Batch, mark: Mark): void {
  const { numbers } = mark;
  setting.size = numbers[0]!;
  setting.wrap = numbers[1]!;
  setting.lineHeight = numbers[2]!;
  setting.align = numbers[3]!;
  setting.anchorX = numbers[4]!;
  setting.anchorY = numbers[5]!;
  glyphs().writeText(batch, mark, fontOf(mark.detail as FontAsset | undefined), mark.subject as string, setting);
}
