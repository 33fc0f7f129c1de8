import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { App, AssetError, fontType, measureText, Text } from "framewheel";
import { testGame } from "framewheel/testing";
import { Font } from "../../../src/engine/text/font.ts";
import { Face, layOut } from "../../../src/engine/text/layout.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { ARABIC, DEVANAGARI, INTER, MONO_OTF } from "./fonts.ts";

const [inter, arabic, devanagari] = [INTER, ARABIC, DEVANAGARI].map((path) => new Face(readFileSync(path)));
const faces = [inter, arabic, devanagari];
const glyphsOf = (text) => layOut(text, faces, 0).lines[0].glyphs;
const widthOf = (text) => measureText(text).width;
const lineLengths = (text, wrap) => layOut(text, [inter], wrap).lines.map(({ glyphs }) => glyphs.length);
const logicOnly = () => testGame(new App(), { graphics: false });

describe("shaping", () => {
  test("pairs are kerned", () => {
    expect(widthOf("AV")).toBeLessThan(widthOf("A") + widthOf("V") - 0.5);
  });

  test("combining accents sit on their letter", () => {
    expect(glyphsOf("e\u0302\u0301")).toEqual(glyphsOf("ế"));
    const { glyphs, places, width } = layOut("X\u0301", faces, 0).lines[0];
    const middle = places[2] + (glyphs[1].left + glyphs[1].right) / 2;
    expect(places[3] + glyphs[1].bottom).toBeLessThan(glyphs[0].top);
    expect(Math.abs(middle - width / 2)).toBeLessThan(0.15);
  });

  test("the default font has Latin, Greek and Cyrillic, and a box for the rest", () => {
    const [box] = glyphsOf("猫");
    expect(glyphsOf("😀")).toEqual([box]);
    expect(layOut("ŁßőΩώЖїқ", [inter], 0).lines[0].glyphs).not.toContain(box);
  });

  test("Arabic letters join", () => {
    const [alone] = glyphsOf("ع");
    const joined = glyphsOf("ععع");
    expect(new Set([alone, ...joined]).size).toBe(4);
  });

  test("right-to-left words are reversed, and numbers and Latin within them are not", () => {
    const each = (text) => [...text].flatMap(glyphsOf);
    expect(glyphsOf("a دو 12 ر b")).toEqual(each("aر12ودb"));
    expect(glyphsOf("د ab ر")).toEqual(each("رabد"));
    expect(layOut("د ab\nab د", faces, 0).lines.map((line) => line.rightToLeft)).toEqual([true, false]);
  });

  test("a wrapped right-to-left paragraph starts on its first line", () => {
    const { lines } = layOut("د ر و", [arabic], 0.6);
    expect(lines.map(({ glyphs }) => glyphs[0])).toEqual([..."درو"].flatMap(glyphsOf));
  });

  test("Devanagari reorders its short i and forms conjuncts, also after Latin", () => {
    expect(glyphsOf("कि")[1]).toBe(glyphsOf("क")[0]);
    expect(glyphsOf("क्ष")).toHaveLength(1);
    expect(layOut("aक्ष", [devanagari], 0).lines[0].glyphs).toHaveLength(2);
  });
});

describe("lines", () => {
  test("break at spaces and hyphens, but not at a no-break space", () => {
    expect(lineLengths("nnn nnn nnn", 4.2)).toEqual([6, 3]);
    expect(lineLengths("nnn-nnnn", 3.5)).toEqual([4, 4]);
    expect(lineLengths("nn nn\u00a0nn", 3.2)).toEqual([2, 4]);
  });

  test("break between ideographs, but never before a full stop", () => {
    expect(lineLengths("日本語日本語", 2)).toEqual([3, 3]);
    expect(lineLengths("日本語。日", 2)).toEqual([2, 3]);
  });

  test("cut a word that is too long, and keep accents with their letters", () => {
    expect(lineLengths("nnnnnnn", 2)).toEqual([3, 3, 1]);
    expect(lineLengths("X\u0301X\u0301 n", 0.01)).toEqual([2, 2, 1]);
  });

  test("measuring follows size, line endings, line height and wrap", () => {
    expect(measureText("ab", { size: 40 }).width).toBeCloseTo(widthOf("ab") * 2);
    expect(measureText("a\r\nbb\n\nc", { size: 10, lineHeight: 2 })).toMatchObject({ height: 80, lines: 4 });
    expect(measureText("one two", { wrap: widthOf("one two") }).lines).toBe(1);
    expect(measureText("one two", { wrap: widthOf("one two") - 1 })).toMatchObject({ lines: 2, width: widthOf("one") });
    expect(measureText(42)).toEqual(measureText("42"));
  });

  test("layouts in use are kept, and the others forgotten", () => {
    const font = new Font([inter]);
    const [used, unused] = [font.layout("used", 0), font.layout("unused", 0)];
    for (let i = 0; i < 130; i++) {
      font.layout(`${i}${" ".repeat(10_000)}`, 0);
      expect(font.layout("used", 0)).toBe(used);
    }
    expect(font.layout("unused", 0)).not.toBe(unused);
  });
});

describe("font files", () => {
  test("an OTF is measured with no graphics, once it has loaded", async () => {
    await using game = await logicOnly();
    const font = game.context.assets.font(MONO_OTF);
    expect(() => measureText("i", { font })).toThrow("has not loaded yet");
    await font.ready;
    expect(measureText("iiWW", { font, size: 10 }).width).toBeCloseTo(24);
  });

  test("fallbacks supply what a font lacks", async () => {
    await using game = await logicOnly();
    const font = game.context.assets.load(fontType, INTER, { fallbacks: [ARABIC] });
    await font.ready;
    expect(measureText("سلام", { font, size: 1 }).width).toBeCloseTo(layOut("سلام", [arabic], 0).width);
  });

  const whole = readFileSync(INTER);
  const wiped = (tag) => {
    const entry = whole.indexOf(tag);
    const start = whole.readUInt32BE(entry + 8);
    return Buffer.from(whole).fill(0, start, start + whole.readUInt32BE(entry + 12));
  };
  test.each([
    ["empty", "", "not a font"],
    ["a web page", "<!doctype html>", "not a font"],
    ["WOFF2", "wOF2 and so on", "WOFF"],
    ["cut in its header", whole.subarray(0, 40), "list of tables"],
    ["cut in half", whole.subarray(0, whole.length >> 1), "the file has only"],
    ["without its head", wiped("head"), '"head"'],
    ["without its character map", wiped("cmap"), "maps no characters"],
    ["without its outlines", wiped("glyf"), "no outlines"],
  ])("a file that is %s is refused by name", async (_, bytes, cause) => {
    using folder = scratchFolder();
    await using game = await logicOnly();
    const error = await game.context.assets.font(folder.write("bad.ttf", bytes)).ready.catch((failure) => failure);
    expect(error).toBeInstanceOf(AssetError);
    expect(error.message).toContain("bad.ttf");
    expect(error.message).toContain(cause);
  });

  test("misuse names the remedy", async () => {
    await using game = await logicOnly();
    const { draw, world } = game.context;
    expect(() => draw.text("a", 0, 0, { font: "a.ttf" })).toThrow("assets.font");
    expect(() => draw.text(undefined, 0, 0)).toThrow("a string or a number");
    expect(() => world.spawn(Text({ align: "middle" }))).toThrow("start, left, center, right");
  });
});
