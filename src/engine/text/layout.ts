/** Turns a string into lines of placed glyphs. This module and its imports load when text is first used. */
/// <reference path="./files.d.ts" />
import { readFileSync } from "node:fs";
import defaultFontPath from "@expo-google-fonts/inter/500Medium/Inter_500Medium.ttf" with { type: "file" };
import { Face } from "./face.ts";
import type { Glyph } from "./glyph.ts";
import { directionsOf, findRuns, leftToRight } from "./runs.ts";

export { Face };

/** In ems. */
export interface TextLine {
  readonly width: number;
  readonly rightToLeft: boolean;
  /** Those that have a shape, with x and y of each from the left end of the baseline. */
  readonly glyphs: readonly Glyph[];
  readonly places: readonly number[];
}

/** Text of any size, alignment and line height: those are applied when it is drawn. */
export interface Layout {
  /** Of the widest line, in ems. */
  readonly width: number;
  readonly lines: readonly TextLine[];
}

const NEW_LINE = /\r\n|[\n\r\v\f\u0085\u2028\u2029]/;

export function defaultFace(): Face {
  return new Face(readFileSync(defaultFontPath));
}

function shapeLine(
  text: string,
  levels: Uint8Array | undefined,
  rightToLeft: boolean,
  faces: readonly Face[],
  advances?: Float64Array,
): TextLine {
  const glyphs: Glyph[] = [];
  const places: number[] = [];
  let width = 0;
  for (const { face, start, end, level } of leftToRight(findRuns(text, levels, faces))) {
    face.shape(text, start, end, level % 2 === 1, (glyph, cluster, advance, x, y) => {
      if (glyph.curves.length > 0) {
        glyphs.push(glyph);
        places.push(width + x, y);
      }
      width += advance;
      if (advances) advances[cluster + 1]! += advance;
    });
  }
  return { width, rightToLeft, glyphs, places };
}

function shapeParagraph(text: string, faces: readonly Face[], wrap: number): TextLine[] {
  const { levels, rightToLeft } = directionsOf(text);
  const reach = wrap > 0 ? new Float64Array(text.length + 1) : undefined;
  const whole = shapeLine(text, levels, rightToLeft, faces, reach);
  if (!reach || whole.width <= wrap) return [whole];
  for (let i = 1; i < reach.length; i++) reach[i]! += reach[i - 1]!;
  const { wrapLines, withoutSpaces } = require("./wrap.ts") as typeof import("./wrap.ts");
  // Each line is shaped again by itself, so that nothing joins or kerns across a break.
  return wrapLines(text, reach, wrap).map((next, i, ends) => {
    const start = ends[i - 1] ?? 0;
    const end = withoutSpaces(text, start, next);
    return shapeLine(text.slice(start, end), levels?.subarray(start, end), rightToLeft, faces);
  });
}

/** `wrap` is in ems, or 0 for none. */
export function layOut(text: string, faces: readonly Face[], wrap: number): Layout {
  const paragraphs = text.replaceAll("\t", "    ").split(NEW_LINE);
  const lines = paragraphs.flatMap((paragraph) => shapeParagraph(paragraph, faces, wrap));
  return { width: lines.reduce((widest, { width }) => Math.max(widest, width), 0), lines };
}
