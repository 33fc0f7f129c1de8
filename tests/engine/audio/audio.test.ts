import { afterAll, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { App, type Context } from "framewheel";
import { testGame } from "framewheel/testing";
import { encodeOgg, encodeWav } from "../../../scripts/art/synth.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { sine } from "./files.ts";

const folder = scratchFolder();
afterAll(() => folder[Symbol.dispose]());
writeFileSync(folder.path("beep.wav"), encodeWav(sine(400, 0.1)));
writeFileSync(folder.path("really ogg.MP3"), await encodeOgg(sine(400, 0.1)));
writeFileSync(folder.path("cut.wav"), encodeWav(sine(400, 0.1)).subarray(0, 99));

const start = (update: (context: Context) => void = () => {}) =>
  testGame(
    new App({ folder: folder.root })
      .add("startup", ({ audio }) => void audio.playMusic("really ogg.MP3", { volume: 0.5 }))
      .add("update", update),
    { graphics: false },
  );

test("a logic-only test sees what was played, and when", async () => {
  await using game = await start(({ audio, assets, input }) => {
    audio.playMusic("really ogg.MP3");
    if (input.pressed("Space")) audio.play(assets.sound("beep.wav"), { pitch: 2, pan: -3 });
  });
  await game.step(3);
  game.press("Space");
  await game.step(2);
  expect(game.sounds).toEqual([
    { path: "really ogg.MP3", kind: "music", frame: 0, volume: 0.5, pitch: 1, pan: 0, loop: true },
    { path: "beep.wav", kind: "sound", frame: 3, volume: 1, pitch: 2, pan: -1, loop: false },
  ]);
  game.context.audio.stopMusic();
  await game.step();
  expect(game.sounds[2]).toMatchObject({ kind: "music", frame: 5 });
});

test("sound leaves the world as it is", async () => {
  await using loud = await start(({ audio }) => void audio.play("beep.wav"));
  await using quiet = await start();
  await Promise.all([loud.step(5), quiet.step(5)]);
  expect(loud.worldHash).toBe(quiet.worldHash);
});

test("a bad file fails a headless game, by name", async () => {
  await using game = await start(({ audio }) => void audio.play("cut.wav"));
  await expect(game.step()).rejects.toThrow(/cut\.wav cannot be loaded: it is truncated/);
});

test("bad arguments are refused, and play nothing", async () => {
  await using game = await start();
  const { audio, assets } = game.context;
  expect(() => audio.play("beep.wav", { volume: Number.NaN })).toThrow("volume must be a number from 0 to 16");
  expect(() => audio.play("beep.wav", { pitch: 0 })).toThrow("pitch must be");
  expect(() => audio.play("beep.wav", { pan: Number.NaN })).toThrow("pan must be");
  expect(() => audio.playMusic("beep.wav", { fade: -1 })).toThrow("fade must be");
  expect(() => Object.assign(audio, { masterVolume: 100 })).toThrow("masterVolume must be");
  expect(() => audio.play(assets.music("beep.wav") as never)).toThrow("call playMusic()");
  expect(() => audio.playMusic(assets.sound("beep.wav") as never)).toThrow("call play()");
  expect(game.sounds).toHaveLength(1);
  await game.step();
});
