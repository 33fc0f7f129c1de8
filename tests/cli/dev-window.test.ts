import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { Screenshot } from "../../src/testing/screenshot.ts";
import { png } from "../engine/assets/files.ts";
import { wav } from "../engine/audio/files.ts";
import { startX11 } from "../support/display.ts";
import { develop } from "./dev-project.ts";

const [BLACK, RED, GREEN, BLUE, WHITE] = ["0,0,0", "255,0,0", "0,255,0", "0,0,255", "255,255,255"];
const [PROBLEM, PAUSED] = ["110,16,24", "32,36,48"];
/** Where the notice, the image, the shaded sprite and the drawn box are. */
const PLACES = [
  [2, 2],
  [40, 280],
  [120, 280],
  [200, 280],
];
const hum = (level) => wav([new Float32Array(4800).fill(level)]);

const FILES = {
  "block.png": png(32, 32, () => [255, 0, 0]),
  "hum.wav": hum(0.25),
  "paint.glsl": "const vec4 PAINT = vec4(0, 1, 0, 1);\n",
  "paint.frag": `#version 450\n#include <framewheel/sprite.glsl>\n#include "paint.glsl"\nvoid main() { color = PAINT; }`,
  "box.ts": `export const box = ({ draw }) => draw.rect(180, 260, 40, 40, "blue");`,
  "main.ts": `import * as fw from "framewheel"; import { report } from "./report.ts";
    import { box } from "./box.ts"; import paint from "./paint.frag";
    const shader = fw.spriteShader(paint);
    await new fw.App({ title: "Live", size: [400, 300] })
      .add("startup", ({ world, assets, audio }) => {
        globalThis.starts = (globalThis.starts ?? 0) + 1;
        audio.play("hum.wav", { loop: true });
        const sprite = fw.Sprite({ image: assets.image("block.png") });
        world.spawn(fw.Transform({ x: 40, y: 280 }), sprite);
        world.spawn(fw.Transform({ x: 120, y: 280 }), sprite, fw.Shaded({ shader }));
      })
      .add("update", box)
      .add("render", ({ draw }) => draw.circle(300, 280, 5, "white"))
      .add("render", fw.pass({ name: "extra", uses: [], record() { /*pass*/ if (globalThis.starts === 3) never(); } }))
      .add("render", report(({ draw }) => ({ starts: globalThis.starts, marks: draw.marks.count })))
      .run();`,
};

test("saves, failures and keys all show in one window", async () => {
  await using display = await startX11();
  const env = { ...display.env, SDL_AUDIO_DRIVER: "disk", SDL_AUDIO_DISK_OUTPUT_FILE: "mix.raw" };
  await using game = develop({ ...FILES, "box.ts": "export const = ;" }, [], env);
  const window = await display.findWindow("Framewheel");
  let seen = "";
  const shows = (...colors) =>
    game
      .wait(colors.join(" "), async () => {
        const { at } = await window.pixels();
        seen = PLACES.map(([x, y]) => at(x, y).join()).join(" ");
        return seen === colors.join(" ");
      })
      .catch((error) => Promise.reject(new Error(`Saw ${seen}. ${error.message}`)));
  const hears = (level) =>
    game.wait(`a level of ${level}`, () => {
      const mix =
        existsSync(game.folder.path("mix.raw")) && new Uint8Array(readFileSync(game.folder.path("mix.raw"))).buffer;
      return (
        mix && new Float32Array(mix, 0, mix.byteLength >> 2).filter((it) => Math.abs(it - level) < 1e-3).length > 999
      );
    });

  // The very first start fails.
  await shows(PROBLEM, BLACK, BLACK, BLACK);
  const panel = await window.pixels();
  expect(panel.data.filter((value, i) => i % 4 === 1 && value > 200).length).toBeGreaterThan(200);
  game.write("box.ts", FILES["box.ts"]);
  await shows(BLACK, RED, GREEN, BLUE);
  expect((await display.findWindow("Live")).id).toBe(window.id);
  await game.wait("the game's size", async () => (await window.geometry()).width === 400);

  game.edit("box.ts", "blue", "white");
  await shows(BLACK, RED, GREEN, WHITE);
  game.edit("paint.glsl", "0, 1, 0", "0, 0, 1");
  await shows(BLACK, RED, BLUE, WHITE);
  await hears(0.25);
  game.write("hum.wav", hum(0.5));
  await hears(0.5);

  const green = png(32, 32, () => [0, 255, 0]);
  game.write("block.png", green.subarray(0, 40));
  await game.says(/block\.png cannot be loaded/);
  await shows(PROBLEM, RED, BLUE, WHITE);
  game.write("block.png", green);
  await shows(BLACK, GREEN, BLUE, WHITE);

  game.edit("paint.glsl", "const", "\n\nconts");
  await game.says(/paint\.glsl:3: error/);
  await shows(PROBLEM, GREEN, BLUE, WHITE);
  game.edit("paint.glsl", "conts", "const");
  await shows(BLACK, GREEN, BLUE, WHITE);

  game.edit("main.ts", "/*pass*/", "oops();");
  await game.says(/Pass "extra" threw: oops is not defined\n.*main\.ts:14:/);
  await shows(PROBLEM, GREEN, BLUE, WHITE);
  game.edit("main.ts", "oops();", "");
  await shows(BLACK, GREEN, BLUE, WHITE);

  await display.key("F6");
  await shows(PAUSED, GREEN, BLUE, WHITE);
  const { steps, starts } = await game.later(2);
  expect(await game.later()).toMatchObject({ steps, starts: 1, marks: 2 });
  await display.key("F7");
  await game.until((now) => now.steps > steps);
  expect((await game.later()).steps).toBe(steps + 1);

  await display.key("F8");
  await game.says(/Saved screenshots.*png/);
  const shot = await Screenshot.open(game.folder.path("screenshots", readdirSync(game.folder.path("screenshots"))[0]));
  expect(PLACES.map(([x, y]) => shot.at(x, y).join())).toEqual([BLACK, GREEN, BLUE, WHITE]);

  await display.key("F5");
  await game.until((now) => now.starts === starts + 1);
  await shows(BLACK, GREEN, BLUE, WHITE);

  // With no good version to fall back on, the message is all that is drawn.
  await display.key("F5");
  await game.says(/never is not defined/);
  await shows(PROBLEM, BLACK, BLACK, BLACK);
  game.edit("main.ts", "never()", "0");
  await shows(BLACK, GREEN, BLUE, WHITE);

  await window.close();
  expect([await game.ended, game.terminal().includes("Vulkan validation")]).toEqual([0, false]);
});
