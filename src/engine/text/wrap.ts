/** Finds where the lines of a paragraph end. */
import { LineBreaker } from "linebreak";

/** These are written without spaces, and it takes a dictionary to find their words. */
const UNSPACED = /[\p{Script=Thai}\p{Script=Lao}\p{Script=Khmer}\p{Script=Myanmar}]{2}/u;
/** Keeps text that is wrapped at its own measured width on one line, in spite of rounding. */
const SLACK = 1e-4;

function breakChances(text: string): number[] {
  const chances: number[] = [];
  const breaker = new LineBreaker(text);
  for (let found = breaker.nextBreak(); found; found = breaker.nextBreak()) chances.push(found.position);
  if (!UNSPACED.test(text)) return chances;
  for (const { index } of new Intl.Segmenter("en", { granularity: "word" }).segment(text))
    if (index > 0 && UNSPACED.test(text.slice(index - 1, index + 1))) chances.push(index);
  return chances.sort((a, b) => a - b);
}

/** Where a line ends without the spaces that hang past it. */
export function withoutSpaces(text: string, start: number, end: number): number {
  let last = end;
  while (last > start && (text[last - 1] === " " || text[last - 1] === "\u3000")) last--;
  return last;
}

/** The index after each line. `reach[i]` is the width of the first `i` characters. */
export function wrapLines(text: string, reach: Float64Array, width: number): number[] {
  const ends: number[] = [];
  let start = 0;
  const fits = (end: number): boolean => reach[withoutSpaces(text, start, end)]! - reach[start]! <= width + SLACK;
  const breakAt = (end: number): void => {
    if (end > start) ends.push(end);
    start = end;
  };
  let last = 0;
  for (const chance of breakChances(text)) {
    if (!fits(chance)) breakAt(last);
    // A word that is wider than the line is cut between letters, and never between a letter and its accents.
    if (!fits(chance)) {
      const word = text.slice(last, withoutSpaces(text, last, chance));
      for (const { index, segment } of new Intl.Segmenter("en").segment(word))
        if (!fits(last + index + segment.length)) breakAt(last + index);
    }
    last = chance;
  }
  breakAt(text.length);
  return ends;
}
