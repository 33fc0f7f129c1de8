import { expect, test } from "bun:test";
import { App, Camera, fontType, measureText, Rectangle, Sprite, Text, Transform } from "framewheel";
import { testGame } from "framewheel/testing";
import { WorldGlyphs } from "../../../src/engine/text/glyph-atlas.ts";
import { ARABIC, DEVANAGARI, INTER, MONO_OTF } from "./fonts.ts";

const gameOf = (update, size = [128, 64], options = {}) => testGame(new App({ size }).add("update", update), options);

async function next(game) {
  await game.step();
  return game.screenshot();
}

/** The bounds of one channel's lit pixels, and their area. */
function inkOf({ width, height, data }, channel = 0) {
  const ink = { left: width, top: height, right: 0, bottom: 0, area: 0, soft: 0 };
  for (let i = 0; i < width * height; i++) {
    const [value, x, y] = [data[i * 4 + channel], i % width, Math.floor(i / width)];
    ink.area += value / 255;
    ink.soft += value > 8 && value < 247;
    if (value < 100) continue;
    [ink.left, ink.right] = [Math.min(ink.left, x), Math.max(ink.right, x + 1)];
    [ink.top, ink.bottom] = [Math.min(ink.top, y), Math.max(ink.bottom, y + 1)];
  }
  return ink;
}

test("the first frame has text, and the component draws what the call does", async () => {
  const style = { size: 24, outline: 1, outlineColor: "blue", anchorX: 0.5, anchorY: 0.5 };
  await using game = await gameOf(({ draw, time }) => time.frame === 0 && draw.screen.text("Héllo", 64, 32, style));
  const called = await next(game);
  const { left, right } = inkOf(called);
  expect(Math.abs(left + right - 128)).toBeLessThan(3);
  expect(Math.abs(right - left - measureText("Héllo", style).width)).toBeLessThan(4);
  game.world.spawn(Transform({ x: 64, y: 32 }), Text({ text: "Héllo", ...style }));
  expect((await next(game)).data).toEqual(called.data);
});

test("the box of a missing glyph has its exact area at any size and angle, across tiles too", async () => {
  let style = {};
  await using game = await gameOf(
    ({ draw }) => draw.text("猫", 256, 256, { anchorX: 0.5, anchorY: 0.5, ...style }),
    [512, 512],
  );
  for (style of [{ size: 9 }, { size: 50 }, { size: 600 }, { size: 77.7 }, { size: 520, rotation: 0.7 }]) {
    const area = (0.48 * 0.72 - 0.36 * 0.6) * style.size ** 2;
    expect(inkOf(await next(game)).area / area).toBeCloseTo(1, 1);
  }
});

test("at 20,000 pixels a corner is still square and sharp, and only what is seen is made", async () => {
  await using game = await gameOf(() => {});
  const baseline = 0.3638;
  game.world.spawn(Transform, Text({ text: "猫", size: 10, anchorX: 0, lineHeight: 1 }));
  game.world.spawn(Transform({ x: 0.8, y: (baseline - 0.72) * 10 }), Camera({ zoom: 2000.3 }));
  const { left, top, right, bottom, area, soft } = inkOf(await next(game));
  expect([right, bottom]).toEqual([128, 64]);
  expect(Math.abs(left - 64) + Math.abs(top - 32)).toBeLessThan(4);
  expect(Math.abs(area - (right - left) * (bottom - top))).toBeLessThan(50);
  expect(soft).toBeLessThan(200);
  expect(game.world.resource(WorldGlyphs).rasterized).toBeLessThan(10);
});

test("lines align within the wrap width", async () => {
  let align = "left";
  await using game = await gameOf(({ draw }) => draw.text("II", 14, 10, { wrap: 100, anchorX: 0, align }));
  const { left } = inkOf(await next(game));
  align = "center";
  expect(Math.abs(inkOf(await next(game)).left - left - (100 - measureText("II").width) / 2)).toBeLessThan(1);
  align = "right";
  expect(Math.abs(inkOf(await next(game)).left - left - (100 - measureText("II").width))).toBeLessThan(1);
});

test("an outline surrounds the letters, and stays out of a transparent one", async () => {
  let color = "red";
  await using game = await gameOf(({ draw }) =>
    draw.text("I", 50, 0, { size: 50, color, outline: 4, outlineColor: "lime" }),
  );
  const shot = await next(game);
  const [fill, rim] = [inkOf(shot, 0), inkOf(shot, 1)];
  expect([fill.left - rim.left, fill.top - rim.top, rim.right - fill.right, rim.bottom - fill.bottom]).toEqual([
    4, 4, 4, 4,
  ]);
  color = "transparent";
  const hollow = await next(game);
  expect(hollow.at(fill.left + 2, 30)).toEqual([0, 0, 0]);
  expect(hollow.at(fill.left - 2, 30)).toEqual([0, 255, 0]);
});

test("text obeys layers and opacity, and shows in a camera's picture", async () => {
  await using game = await gameOf(() => {});
  const { world, assets } = game.context;
  const target = assets.renderTarget("view", [32, 32]);
  const text = world.spawn(Transform({ x: 20, y: 32 }), Text({ text: "I", size: 80, opacity: 0.5, layer: 1 }));
  world.spawn(Transform({ x: 20, y: 32 }), Rectangle({ color: "blue" }));
  world.spawn(Transform({ x: 20, y: 32 }), Camera({ renderTarget: target }));
  world.spawn(Transform({ x: 100, y: 32 }), Sprite({ image: target }));
  const shot = await next(game);
  for (const x of [20, 100]) expect(shot.at(x, 32)).toEqual([128, 128, 255]);
  world.get(text, Text).layer = -1;
  expect((await next(game)).at(20, 32)).toEqual([0, 0, 255]);
});

test("the atlas stays bounded while sizes keep changing, and draws the same afterwards", async () => {
  let size = 150;
  await using game = await gameOf(({ draw }) => {
    for (const letter of "WM@QOGDH") draw.text(letter, 0, -60, { size });
  });
  const first = await next(game);
  const atlas = game.world.resource(WorldGlyphs);
  const made = atlas.rasterized;
  await game.step(2);
  expect(atlas.rasterized).toBe(made);
  for (size = 200; size < 250; size += 0.5) await game.step();
  expect(atlas.pages.length).toBeLessThan(12);
  size = 150;
  expect((await next(game)).data).toEqual(first.data);
});

test("scripts and fonts look as they did", async () => {
  await using game = await gameOf(
    ({ draw, assets }) => {
      const font = assets.load(fontType, INTER, { fallbacks: [ARABIC, DEVANAGARI] });
      draw.text("مرحبا بالعالم، هذه (لعبة) Framewheel رقم 123 وهي جميلة", 10, 4, {
        font,
        size: 26,
        wrap: 460,
        lineHeight: 1.5,
      });
      draw.text("हिन्दी में क्षत्रिय, स्त्री और द्वार", 10, 92, { font, size: 28 });
      draw.text("Việt X\u0301 q\u0323\u0307 Ωμέγα Жизнь 猫", 10, 136, { size: 28 });
      draw.text("OTF {curves} & 0x1F", 10, 180, { font: assets.font(MONO_OTF), size: 28, color: "gold" });
    },
    [480, 224],
  );
  await game.step(2);
  await expect(game).toMatchScreenshot("scripts");
});
