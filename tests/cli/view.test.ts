import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { kindOf } from "../../src/cli/view/kind.ts";
import { Screenshot } from "../../src/testing/screenshot.ts";
import { ENCODINGS, png, samples } from "../engine/assets/files.ts";
import { mp3, sine, wav } from "../engine/audio/files.ts";
import { INTER, MONO_OTF } from "../engine/text/fonts.ts";
import { colorAt, FILES, layer, tileset, tmj, tmx } from "../engine/tilemap/maps.ts";
import { startX11, waitFor } from "../support/display.ts";
import { run, start } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";
import { glowingTriangle } from "./dev-project.ts";

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(folder.path(name), content);
  return folder;
}

async function picture(path, ...flags) {
  using folder = scratchFolder();
  const words = ["src/cli/main.ts", "view", path, "--headless", "--validate", "--screenshot", folder.path("out.png")];
  expect(await run([...words, ...flags])).toMatchObject({ status: 0, errors: "" });
  return await Screenshot.open(folder.path("out.png"));
}

/** How many values are not those of straight-alpha RGBA over black. */
function differences({ data }, rgba) {
  expect(data.length).toBe(rgba.length);
  return data.filter((value, i) => i % 4 < 3 && Math.abs(value - (rgba[i] * rgba[i | 3]) / 255) > 1.5).length;
}

test("files are told apart by content", async () => {
  const contents = [
    ["image", FILES["tiles.png"]],
    ["image", await new Bun.Image(FILES["tiles.png"]).jpeg().bytes()],
    ["image", await new Bun.Image(FILES["tiles.png"]).webp().bytes()],
    ["image", '{ "frames": [] }'],
    ["map", JSON.stringify(tmj([]))],
    ...Object.values(ENCODINGS).map((encode) => ["map", encode(tmx(""))]),
    ["font", readFileSync(INTER)],
    ["font", readFileSync(MONO_OTF)],
    ["sound", wav([sine(440, 0.1)])],
    ["sound", await mp3([sine(440, 0.1)])],
    ["model", '{ "asset": { "version": "2.0" } }'],
    ["model", "glTF\x02\0\0\0"],
  ];
  using folder = folderOf(Object.fromEntries(contents.map(([, content], i) => [`${i}.ogg`, content])));
  const kinds = await Promise.all(contents.map((_, i) => kindOf(folder.path(`${i}.ogg`))));
  expect(kinds).toEqual(contents.map(([kind]) => kind));
});

test("an image comes out 1:1 on black, or fitted to a size", async () => {
  const color = (x, y) => [x * 50, y * 100, 200, x === 4 ? 128 : 255];
  using folder = folderOf({ "é image.wav": png(5, 3, color) });
  const expected = Array.from({ length: 15 }, (_, i) => color(i % 5, Math.floor(i / 5))).flat();
  expect(differences(await picture(folder.path("é image.wav")), expected)).toBe(0);
  const fitted = await picture(folder.path("é image.wav"), "--size", "50x50");
  expect([fitted.width, fitted.at(15, 25), fitted.at(15, 5)]).toEqual([50, [50, 100, 200], [0, 0, 0]]);
});

test("a map comes out as its tile layers, in their places", async () => {
  const sky = '<imagelayer name="Sky"><image source="tiles.png"/></imagelayer>';
  const ground = layer(
    [
      [2, 0],
      [0, 0],
    ],
    'name="Ground" parallaxx="0.5"',
  );
  using folder = folderOf({ ...FILES, "level.png": tmx(tileset() + sky + ground) });
  const shot = await picture(folder.path("level.png"));
  expect([shot.width, shot.height, shot.at(0, 0), shot.at(6, 6)]).toEqual([8, 8, colorAt(4, 0), [0, 0, 0]]);
});

const pngs = samples("png");
test.skipIf(pngs.absent).each(["basn6a08", "s01i3p01", "s09n3p02"])(`PngSuite's %s${pngs.note}`, async (name) => {
  const path = join(pngs.folder, name);
  expect(differences(await picture(`${path}.png`), readFileSync(`${path}.rgba`))).toBe(0);
});

const tiled = samples("tiled");
test.skipIf(tiled.absent).each(["orthogonal-outside.tmj", "perspective_walls.tmx"])(
  `%s comes out as Tiled draws it${tiled.note}`,
  async (name) => {
    const expected = await Screenshot.open(join(tiled.folder, name.replace(/tm.$/, "expected.png")));
    const shot = await picture(join(tiled.folder, name));
    expect([shot.width, differences(shot, expected.data)]).toEqual([expected.width, 0]);
  },
);

test("a font is shown in its own letters", async () => {
  const [inter, mono] = await Promise.all([INTER, MONO_OTF].map((path) => picture(path, "--size", "400x300")));
  for (const { data } of [inter, mono])
    expect(data.filter((value, i) => i % 4 === 0 && value > 128).length).toBeGreaterThan(2000);
  expect(Bun.hash(inter.data)).not.toBe(Bun.hash(mono.data));
});

test("a sound is shown as its waveform, and plays in a window", async () => {
  using folder = folderOf({ "step.wav": wav([new Float32Array(9000).fill(0.5, 4500)]) });
  const shot = await picture(folder.path("step.wav"));
  expect([shot.at(200, 90), shot.at(700, 90), shot.at(700, 40)].map(([, green]) => green)).toEqual([0, 208, 0]);

  await using display = await startX11();
  const env = { ...display.env, SDL_AUDIO_DRIVER: "disk", SDL_AUDIO_DISK_OUTPUT_FILE: folder.path("mix") };
  await using _ = start(["src/cli/main.ts", "view", folder.path("step.wav"), "--size", "200x150"], { env });
  await waitFor("the sound", async () => {
    const mix = await Bun.file(folder.path("mix"))
      .arrayBuffer()
      .catch(() => new ArrayBuffer(0));
    return new Float32Array(mix, 0, mix.byteLength >> 2).some((sample) => Math.abs(sample - 0.5) < 1e-3);
  });
});

test.each([
  ["absent.png", "was not found"],
  ["notes.txt", "of no kind that can be shown"],
  ["cut.png", "cut short"],
  [".", "is a folder"],
])("%s is refused with its cause", async (name, message) => {
  using folder = folderOf({ "notes.txt": "hello", "cut.png": FILES["tiles.png"].subarray(0, 40) });
  const { status, errors } = await run(["src/cli/main.ts", "view", folder.path(name), "--headless"]);
  expect([status, errors, /^\s+at /m.test(errors)]).toEqual([1, expect.stringContaining(message), false]);
});

test("in a window a sheet's clips play, and the picture pans and zooms", async () => {
  const frames = [0, 1].map((i) => ({ filename: `walk_${i}.png`, frame: { x: i * 8, y: 0, w: 8, h: 8 } }));
  using folder = folderOf({
    "hero.png": png(16, 8, (x) => (x < 8 ? [255, 0, 0] : [0, 0, 255])),
    "hero.json": JSON.stringify({ frames, meta: { image: "hero.png" } }),
  });
  await using display = await startX11();
  await using viewer = start(
    ["src/cli/main.ts", "view", folder.path("hero.json"), "--size=400x300", "--validate"],
    display,
  );
  const window = await display.findWindow("hero.json");
  const shows = (x, y, color) =>
    waitFor(`${color} at ${x},${y}`, async () => (await window.pixels()).at(x, y).join() === color);
  // At 12 times its size, the sheet spans 104 to 296 and its clip lies below.
  for (const color of ["255,0,0", "0,0,255", "255,0,0"]) await shows(176, 180, color);
  await shows(100, 60, "42,45,54");
  await window.moveMouse(200, 60);
  await display.click(4);
  await shows(85, 60, "255,0,0");
  await display.key("0");
  await shows(85, 60, "42,45,54");
  await display.xdotool("mousedown", 1);
  let x = 200;
  await waitFor("the picture to follow the pointer", async () => {
    x = Math.min(x + 2, 390);
    await window.moveMouse(x, 60);
    return (await window.pixels()).at(300, 60).join() === "0,0,255";
  });
  await display.xdotool("mouseup", 1);
  await display.key("Escape");
  expect(await viewer.ended).toMatchObject({ status: 0, errors: "" });
});

test("a model comes out framed on black", async () => {
  using folder = folderOf({ "thing.json": glowingTriangle([0, 1, 0]) });
  const shot = await picture(folder.path("thing.json"), "--size", "64x64");
  const [red, green] = shot.at(32, 32);
  expect([shot.at(0, 0), green > 150 && red < 100]).toEqual([[0, 0, 0], true]);
});
