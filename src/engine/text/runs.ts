/** Cuts text into runs of one direction, script and face, which is what HarfBuzz shapes. */
import type { Bidi } from "bidi-js";
import type { Face } from "./face.ts";

export interface TextRun {
  readonly start: number;
  end: number;
  /** The bidirectional level. Odd ones go from right to left. */
  readonly level: number;
  readonly face: Face;
}

/** The scripts that have shaping rules of their own. All others share runs. */
const SCRIPTS = (
  "Latn Grek Cyrl Arab Hebr Syrc Thaa Nkoo Adlm Deva Beng Guru Gujr Orya Taml Telu Knda Mlym Sinh " +
  "Thai Laoo Tibt Mymr Khmr Mong Java Bali Hang"
)
  .split(" ")
  .map((code) => new RegExp(`\\p{Script=${code}}`, "u"));
const ANY_SCRIPT = /[\p{Script=Common}\p{Script=Inherited}]/u;
const CLINGS = /[\p{M}\p{Default_Ignorable_Code_Point}]/u;
const MAY_BE_RIGHT_TO_LEFT =
  /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;
const ASCII = /^[ -~]*$/;

let bidi: Bidi | undefined;

/** A paragraph's direction, and its characters' levels where any of them goes from right to left. */
export function directionsOf(text: string): { rightToLeft: boolean; levels?: Uint8Array } {
  if (!MAY_BE_RIGHT_TO_LEFT.test(text)) return { rightToLeft: false };
  // The package is CommonJS to Bun, and an ES module to the bundler.
  const loaded = require("bidi-js") as (() => Bidi) & { default?: () => Bidi };
  bidi ??= (loaded.default ?? loaded)();
  const { levels, paragraphs } = bidi.getEmbeddingLevels(text);
  return { rightToLeft: paragraphs[0]!.level % 2 === 1, levels };
}

/** The runs of some text in reading order. Each character gets the first face that has it. */
export function findRuns(text: string, levels: Uint8Array | undefined, faces: readonly Face[]): TextRun[] {
  if (!levels && faces.length === 1 && ASCII.test(text))
    return text ? [{ start: 0, end: text.length, level: 0, face: faces[0]! }] : [];
  const runs: TextRun[] = [];
  let runScript: number | undefined;
  let start = 0;
  for (const character of text) {
    const run = runs.at(-1);
    const end = start + character.length;
    const level = levels?.[start] ?? 0;
    const script = ANY_SCRIPT.test(character) ? undefined : SCRIPTS.findIndex((each) => each.test(character));
    const face =
      run && CLINGS.test(character) ? run.face : (faces.find((it) => it.has(character.codePointAt(0)!)) ?? faces[0]!);
    const sameScript = script === undefined || runScript === undefined || script === runScript;
    if (run?.level === level && run.face === face && sameScript) {
      run.end = end;
      runScript ??= script;
    } else {
      runs.push({ start, end, level, face });
      runScript = script;
    }
    start = end;
  }
  return runs;
}

/** Puts one line's runs in order from left to right, by rule L2 of Unicode's bidirectional algorithm. */
export function leftToRight(runs: readonly TextRun[], level = 0): TextRun[] {
  const groups: TextRun[][] = [];
  for (let from = 0, to = 1; from < runs.length; from = to++) {
    const nested = runs[from]!.level > level;
    while (nested && to < runs.length && runs[to]!.level > level) to++;
    groups.push(nested ? leftToRight(runs.slice(from, to), level + 1) : [runs[from]!]);
  }
  return (level % 2 ? groups.reverse() : groups).flat();
}
