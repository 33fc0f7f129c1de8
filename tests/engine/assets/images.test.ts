import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { AssetError } from "framewheel";
import { decodeImage } from "../../../src/engine/assets/decode.ts";
import { gameFolder, png, samples } from "./files.ts";

const halves = png(32, 16, (x) => (x < 16 ? [200, 40, 40] : [40, 40, 200]));
const formats = {
  png: halves,
  jpeg: await new Bun.Image(halves).jpeg({ quality: 95 }).bytes(),
  "progressive jpeg": await new Bun.Image(halves).jpeg({ quality: 95, progressive: true }).bytes(),
  webp: await new Bun.Image(halves).webp({ quality: 95 }).bytes(),
  "lossless webp": await new Bun.Image(halves).webp({ lossless: true }).bytes(),
};
const pixel = ({ pixels, width }, x, y) => [...pixels.subarray((y * width + x) * 4, (y * width + x + 1) * 4)];

function rawPng(width, height, depth, colorType, rows, extra = {}) {
  const word = (n) => Buffer.from(Uint32Array.of(n).buffer).reverse();
  const chunk = ([type, data]) => {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
    return Buffer.concat([word(data.length), body, word(Bun.hash.crc32(body))]);
  };
  const IHDR = [...word(width), ...word(height), depth, colorType, 0, 0, 0];
  const chunks = { IHDR, ...extra, IDAT: deflateSync(rows), IEND: [] };
  return Buffer.concat([halves.subarray(0, 8), ...Object.entries(chunks).map(chunk)]);
}

const suite = samples("png");
test.skipIf(suite.absent)(`PngSuite gives its reference pixels${suite.note}`, async () => {
  const names = readdirSync(suite.folder).filter((name) => name.endsWith(".png"));
  expect(names.length).toBeGreaterThan(20);
  const wrong = [];
  for (const name of names) {
    const { pixels } = await decodeImage(readFileSync(join(suite.folder, name)));
    const expected = readFileSync(join(suite.folder, name.replace(/png$/, "rgba")));
    const slack = name.endsWith("16.png") ? 1 : 0;
    const agrees = (value, i) => Math.abs(value - pixels[i]) <= slack || (i % 4 < 3 && expected[i | 3] === 0);
    if (pixels.length !== expected.length || !expected.every(agrees)) wrong.push(name);
  }
  expect(wrong).toEqual([]);
});

test("a PNG's palette, transparency, grey and 16 bits are read, and its gamma is not applied", async () => {
  const read = async (...parts) => [...(await decodeImage(rawPng(...parts))).pixels];
  const palette = { gAMA: [0, 0, 0x88, 0xb8], PLTE: [10, 20, 30, 40, 50, 60], tRNS: [128] };
  expect(await read(2, 1, 1, 3, Uint8Array.of(0, 0b01000000), palette)).toEqual([10, 20, 30, 128, 40, 50, 60, 255]);
  expect(await read(1, 1, 16, 4, Uint8Array.of(0, 80, 80, 64, 64))).toEqual([80, 80, 80, 64]);
});

describe.each(Object.entries(formats))("%s", (_, bytes) => {
  test("is read, whatever its extension", async () => {
    using game = gameFolder({ "a.GIF": bytes });
    const picture = await game.assets.image("a.GIF").ready;
    expect([picture.width, picture.height]).toEqual([32, 16]);
    const expected = [200, 40, 40, 255, 40, 40, 200, 255];
    const found = [...pixel(picture, 4, 8), ...pixel(picture, 28, 8)];
    expect(Math.max(...found.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(6);
  });

  test("is refused by name when it is cut short", async () => {
    for (const length of [0, 10, bytes.length >> 1, bytes.length - 20]) {
      using game = gameFolder({ "cut.img": bytes.subarray(0, length) });
      await expect(game.assets.image("cut.img").ready).rejects.toThrow(/cut\.img.*cut short/);
    }
  });
});

test("a WebP keeps its alpha straight", async () => {
  const bytes = await new Bun.Image(png(1, 1, () => [200, 100, 50, 64])).webp({ lossless: true }).bytes();
  expect([...(await decodeImage(bytes)).pixels]).toEqual([200, 100, 50, 64]);
});

test("a photo is turned as its EXIF says", async () => {
  const exif = Buffer.from("ffe100224578696600004d4d002a00000008000101120003000000010006000000000000", "hex");
  const picture = await decodeImage(Buffer.concat([formats.jpeg.subarray(0, 2), exif, formats.jpeg.subarray(2)]));
  expect([picture.width, picture.height]).toEqual([16, 32]);
  expect(pixel(picture, 8, 4)[0]).toBeGreaterThan(190);
});

describe("limits", () => {
  test.each([
    [16385, 1],
    [16384, 16384],
    [2_000_000_000, 2_000_000_000],
  ])("a header that claims %dx%d", async (width, height) => {
    using game = gameFolder({ "huge.png": rawPng(width, height, 8, 6, new Uint8Array(9)) });
    const failure = await game.assets.image("huge.png").ready.catch((error) => error);
    expect(failure).toBeInstanceOf(AssetError);
    expect(failure.message).toMatch(/huge.png.*limit.*67108864 pixels/);
  });

  test("data beyond a PNG's size is not kept", async () => {
    const { pixels } = await decodeImage(rawPng(1, 1, 8, 6, new Uint8Array(32 << 20)));
    expect(pixels.length).toBe(4);
  });

  test("a file that is too large is not read", async () => {
    using game = gameFolder({ "vast.png": halves });
    truncateSync(game.path("vast.png"), 600 << 20);
    await expect(game.assets.image("vast.png").ready).rejects.toThrow(/vast.png has 600 MiB, over the limit of 512/);
  });
});

test("options cut frames, name clips and clear a colour", async () => {
  using game = gameFolder({ "a.png": halves });
  const load = (options) => game.assets.image("a.png", options).ready;
  const clips = { walk: [0, 1], hit: { frames: [2], fps: 4, loop: false } };
  const picture = await load({ grid: [9, 14], margin: 1, spacing: 2, clips, transparent: "#c82828" });
  expect(picture.frames.map(({ x }) => x)).toEqual([1, 12, 23]);
  expect(picture.clips).toEqual({
    walk: { frames: [0, 1], durations: [0.1, 0.1], loop: true },
    hit: { frames: [2], durations: [0.25], loop: false },
  });
  expect([pixel(picture, 0, 0)[3], pixel(picture, 31, 0)[3]]).toEqual([0, 255]);
  await expect(load({ grid: [33, 1] })).rejects.toThrow("a grid of [33,1]");
  await expect(load({ grid: 8 })).rejects.toThrow("[width, height]");
  await expect(load({ frames: [[30, 0, 3, 1]] })).rejects.toThrow("not inside");
  await expect(load({ clips: { run: [1] } })).rejects.toThrow('"run" has the frame 1');
  await expect(load({ clips: { run: { frames: [0], fps: 0 } } })).rejects.toThrow("fps above 0");
  await expect(load({ transparent: "pinkish" })).rejects.toThrow("not a CSS colour");
});
