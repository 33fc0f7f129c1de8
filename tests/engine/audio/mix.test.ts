// The real mix, as SDL's disk driver writes it.
import { afterAll, expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeOgg } from "../../../scripts/art/synth.ts";
import { envWithoutDisplay, startX11 } from "../../support/display.ts";
import { CHECKOUT } from "../../support/program.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { distance, largestJump, level, mp3, peak, sine, wav } from "./files.ts";
import type { Tools } from "./recording.ts";

const RATE = 48_000;
const folder = scratchFolder();
afterAll(() => folder[Symbol.dispose]());
const steady = (seconds: number) => new Float32Array(seconds * RATE).fill(0.5);
const FILES = {
  "low.wav": wav([sine(400, 0.2, 22_050)], { bits: 8, float: false, rate: 22_050 }),
  "high.wav": wav([sine(1000, 0.2, 96_000)], { bits: 24, float: false, rate: 96_000 }),
  "left.wav": wav([steady(0.1), new Float32Array(4800)], { rate: RATE }),
  "right.wav": wav([new Float32Array(4800), steady(0.1)], { rate: RATE }),
  "loop.wav": wav([sine(400, 0.25)]),
  "loop.ogg": await encodeOgg(sine(400, 0.25)),
  "loop.mp3": await mp3([sine(400, 0.25, RATE)], { tagged: true }),
};
for (const [name, bytes] of Object.entries(FILES)) writeFileSync(folder.path(name), bytes);

let runs = 0;

/** Runs a program to its end, and returns what it played. */
async function record(command: string[], env: Record<string, string | undefined> = {}) {
  const output = folder.path(`${runs++}.raw`);
  const child = Bun.spawn(command, {
    cwd: CHECKOUT,
    env: { ...envWithoutDisplay(), SDL_AUDIO_DRIVER: "disk", SDL_AUDIO_DISK_OUTPUT_FILE: output, ...env },
    stderr: "pipe",
    timeout: 100_000,
  });
  const [printed, errors, status] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  expect(status, errors).toBe(0);
  const opened = await Bun.file(output).exists();
  const samples = new Float32Array(opened ? Uint8Array.from(readFileSync(output)).buffer : new ArrayBuffer(0));
  // A machine that stalls adds whole device buffers of silence, which are left out so that no test depends on time.
  const frames = Array.from({ length: samples.length >> 1 }, (_, i) => 2 * i);
  const silent = (i: number) => samples[i] === 0 && samples[i + 1] === 0;
  const heard = frames.filter((i) => !silent(i) || (!silent(i - 2) && !silent(i + 2) && i > 0));
  const side = (offset: number) => Float32Array.from(heard, (i) => samples[i + offset]!);
  return { left: side(0), right: side(1), opened, printed, errors };
}

const mixOf = (scenario: (tools: Tools) => unknown, env = {}) =>
  record([process.execPath, join(import.meta.dir, "recording.ts"), folder.root, String(scenario)], env);

test.concurrent("an effect has the right pitch and length, whatever its rate", async () => {
  const { left, right } = await mixOf(({ audio }) => audio.play("low.wav"));
  expect(left.length / RATE).toBeCloseTo(0.2, 3);
  expect(level(left, 400, RATE)).toBeCloseTo(0.5, 2);
  expect(right).toEqual(left);
});

test.concurrent("pitch, pan and the volumes shape an effect", async () => {
  const { left, right } = await mixOf(({ audio }) => {
    Object.assign(audio, { masterVolume: 0.5, effectsVolume: 0.8, musicVolume: 0 });
    audio.play("high.wav", { pitch: 2, pan: 0.5, volume: 0.5 });
  });
  expect(right.length / RATE).toBeCloseTo(0.1, 3);
  expect(level(right, 2000, RATE)).toBeCloseTo(0.1, 3);
  expect(level(left, 2000, RATE)).toBeCloseTo(0.05, 3);
});

const total = (samples: Float32Array) => samples.reduce((sum, sample) => sum + sample, 0) / RATE;

test.concurrent("effects add up, to at most four copies at once and 32 in all", async () => {
  const copies = await mixOf(({ audio }) => {
    for (let i = 0; i < 1000; i++) audio.play("left.wav", { volume: 0.1 });
  });
  expect(total(copies.left)).toBeCloseTo(4 * 0.05 * 0.1, 4);
  const crowd = await mixOf(async ({ audio, assets, heard }) => {
    await Promise.all([assets.sound("left.wav").ready, assets.sound("right.wav").ready]);
    audio.play("right.wav");
    for (let i = 0; i < 40; i++) audio.play("left.wav", { volume: 0.01, loop: true });
    await heard(1.2);
    audio.stopEffects();
  });
  expect(peak(crowd.left)).toBeCloseTo(32 * 0.005, 4);
  expect(peak(crowd.right)).toBe(0);
});

test.concurrent.each(["wav", "ogg", "mp3"])("%s music loops without a seam", async (kind) => {
  const { left } = await mixOf(
    async ({ audio, heard }) => {
      Object.assign(audio, { musicVolume: 0.5, effectsVolume: 0 });
      audio.playMusic(process.env.MUSIC!);
      await heard(1.3);
      audio.stopMusic();
    },
    { MUSIC: `loop.${kind}` },
  );
  // One sample too many or too few in each pass would put it out of phase.
  const expected = sine(400, 1.2, RATE).map((sample) => sample / 2);
  expect(Math.min(distance(expected, left), distance(expected.subarray(1), left))).toBeLessThan(0.03);
});

test.concurrent("music that does not loop ends", async () => {
  const { left } = await mixOf(({ audio }) => audio.playMusic("loop.ogg", { loop: false }));
  expect(left.length / RATE).toBeCloseTo(0.25, 3);
});

test.concurrent("music fades in, cross-fades and fades out", async () => {
  const { left, right } = await mixOf(async ({ audio, heard, voices }) => {
    audio.playMusic("left.wav", { fade: 0.2 });
    await heard(0.3);
    audio.playMusic("right.wav", { fade: 0.3 });
    await voices(1);
    await heard((await heard(0)) + 0.4);
    audio.stopMusic({ fade: 0.4 });
  });
  // How long each took between 10% and 50%, as a share of the quarter sine that it follows.
  const share = (Math.asin(0.5) - Math.asin(0.1)) / (Math.PI / 2);
  const fades = (samples: Float32Array) => {
    const top = samples.indexOf(peak(samples));
    const halves = [samples.subarray(0, top), samples.subarray(top)];
    return halves.map((half) => half.filter((it) => it > 0.05 && it < 0.25).length / RATE / share);
  };
  expect([peak(left), peak(right)]).toEqual([0.5, 0.5]);
  expect(fades(left)).toEqual([expect.closeTo(0.2, 2), expect.closeTo(0.3, 2)]);
  expect(fades(right)).toEqual([expect.closeTo(0.3, 2), expect.closeTo(0.4, 2)]);
});

test.concurrent("a loop that is changed a hundred times neither skips nor clicks", async () => {
  const { left } = await mixOf(async ({ audio, heard }) => {
    const hum = audio.play("loop.wav", { loop: true });
    await heard(0.01);
    for (let i = 0; i < 100; i++) {
      hum.volume = 1 + i / 1e6;
      audio.mixer!.feed();
      await Bun.sleep(2);
    }
    hum.stop({ fade: 0.5 });
  });
  expect(largestJump(left)).toBeLessThan(0.027);
});

test.concurrent("with no device there is silence and one warning", async () => {
  writeFileSync(folder.path("alsa.conf"), "");
  const { errors } = await mixOf(
    async ({ audio }) => {
      for (const _ of [1, 2]) {
        audio.play("low.wav");
        audio.playMusic("loop.ogg");
        audio.mixer!.feed();
      }
    },
    { SDL_AUDIO_DRIVER: "alsa", ALSA_CONFIG_PATH: folder.path("alsa.conf") },
  );
  expect(errors).toMatch(/^There will be no sound: no audio device could be opened .*\n$/);
});

const GAME = `
  import { readFileSync } from "node:fs";
  import { App } from ${JSON.stringify(join(CHECKOUT, "src/engine/index.ts"))};
  await new App({ size: [64, 64], folder: ${JSON.stringify(folder.root)} })
    .prepare(({ assets }) => Promise.all([assets.music("loop.mp3").ready, assets.sound("loop.ogg").ready]))
    .add("update", ({ audio, game }) => {
      if (process.env.PLAY) audio.playMusic("loop.mp3");
      const output = process.env.SDL_AUDIO_DISK_OUTPUT_FILE;
      if (Bun.file(output).size > 0 && readFileSync(output).filter(Boolean).length > 100_000) game.quit();
    })
    .run();
  console.log(readFileSync("/proc/self/maps", "utf8").includes("libSDL3") ? "SDL" : "no SDL");`;
writeFileSync(folder.path("game.ts"), GAME);

test("a game opens the device only to play, and ends while its music loops", async () => {
  await using display = await startX11({ width: 200, height: 200 });
  const game = [process.execPath, folder.path("game.ts")];
  const { DISPLAY } = display.env;
  const [playing, quiet, headless] = await Promise.all([
    record(game, { DISPLAY, PLAY: "1" }),
    record([...game, "--frames", "3"], { DISPLAY }),
    record([...game, "--frames", "3", "--headless"], { PLAY: "1" }),
  ]);
  expect(level(playing.left.subarray(0, 4800), 400, RATE)).toBeGreaterThan(0.45);
  expect(quiet).toMatchObject({ opened: false, printed: "SDL\n" });
  expect(headless).toMatchObject({ opened: false, printed: "no SDL\n" });
});

test("the decoders embed in one executable", async () => {
  const sound = JSON.stringify(join(CHECKOUT, "src/engine/audio/sound.ts"));
  writeFileSync(
    folder.path("decode.ts"),
    `import { soundType } from ${sound};
    for (const path of process.argv.slice(2))
      console.log((await soundType.load({ bytes: await Bun.file(path).bytes() })).duration);`,
  );
  await record([process.execPath, "build", "--compile", folder.path("decode.ts"), "--outfile", folder.path("decode")]);
  const files = ["wav", "ogg", "mp3"].map((kind) => folder.path(`loop.${kind}`));
  const { stdout } = Bun.spawnSync([folder.path("decode"), ...files], { cwd: folder.root });
  expect(stdout.toString()).toBe("0.25\n0.25\n0.25\n");
});
