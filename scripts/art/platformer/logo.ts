/** The game's name, in letters of its own. */
import { Pixmap } from "./pixmap.ts";

const LETTERS: Record<string, string> = {
  E: "wwwww ww... ww... wwww. ww... ww... wwwww",
  M: "ww...ww www.www wwwwwww ww.w.ww ww...ww ww...ww ww...ww",
  B: "wwwww. ww..ww ww..ww wwwww. ww..ww ww..ww wwwww.",
  R: "wwwww. ww..ww ww..ww wwwww. ww.ww. ww..ww ww..ww",
  F: "wwwww ww... ww... wwww. ww... ww... ww...",
  O: ".wwww. ww..ww ww..ww ww..ww ww..ww ww..ww .wwww.",
  X: "ww..ww ww..ww .wwww. ..ww.. .wwww. ww..ww ww..ww",
};
const SCALE = 4;

const word = new Pixmap(54, 7);
let left = 0;
for (const letter of [..."EMBERFOX"].map((name) => Pixmap.of(LETTERS[name]!))) {
  word.put(letter, left, 0);
  left += letter.width + 1;
}

const inLetter = (x: number, y: number): boolean => word.at(Math.floor(x / SCALE), Math.floor(y / SCALE)) !== undefined;
/** With its corners cut. */
const inside = (x: number, y: number): boolean =>
  inLetter(x, y) && (inLetter(x - 1, y) && inLetter(x + 1, y) ? true : inLetter(x, y - 1) && inLetter(x, y + 1));

const face = new Pixmap(word.width * SCALE, word.height * SCALE + 3, (x, y) => {
  if (!inside(x, y)) return (inside(x, y - 3) || inside(x, y - 1)) && "s";
  const heat = y + 1.5 * Math.sin(x / 2.5);
  return !inside(x, y - 1) && y < 4 ? "w" : heat < 12 ? "y" : heat < 23 ? "a" : "u";
});

export const LOGO = new Pixmap(face.width + 4, face.height + 5).put(face, 2, 2).outlined().outlined();
