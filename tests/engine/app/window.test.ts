import { afterAll, beforeAll, expect, test } from "bun:test";
import { Screenshot } from "framewheel/testing";
import { startWayland, startX11, waitFor } from "../../support/display.ts";
import { run, start } from "../../support/program.ts";
import { scratchFolder } from "../../support/scratch.ts";

const PROBE = "tests/engine/app/programs/probe.ts";
const [ORANGE, BLUE, BLACK] = ["255,128,0", "32,64,128", "0,0,0"];
const CLEAN = { status: 0, errors: "", output: expect.stringContaining("shutdown after") };

let display: Awaited<ReturnType<typeof startX11>>;
beforeAll(async () => {
  display = await startX11();
});
afterAll(() => display[Symbol.asyncDispose]());

async function open(...flags: (string | number)[]) {
  const game = start([PROBE, "--validate", ...flags], { env: display.env });
  const window = await display.findWindow("Probe");
  const said = (text: RegExp) => waitFor(`the game to say ${text}`, () => game.output().match(text));
  const shows = (...points: [number, number, string][]) =>
    waitFor(`the window to show ${points.join(" ")}`, async () => {
      const pixels = await window.pixels();
      return points.every(([x, y, color]) => pixels.at(x, y).join() === color);
    });
  await shows([5, 5, ORANGE], [100, 100, BLUE]);
  return { ...game, window, said, shows };
}

test("survives 200 rapid resizes, and then fits the last", async () => {
  await using game = await open();
  await game.window.move(0, 0);
  for (let i = 0; i < 200; i++) await game.window.resize(1 + ((i * 137) % 700), 1 + ((i * 71) % 500), { wait: false });
  await game.window.resize(800, 400);
  await game.shows(
    [79, 5, BLACK],
    [80, 5, ORANGE],
    [159, 79, ORANGE],
    [160, 80, BLUE],
    [719, 399, BLUE],
    [720, 399, BLACK],
  );
  expect(game.output().match(/visible/g).length).toBeGreaterThan(5);
  await game.window.close();
  expect(await game.ended).toEqual(CLEAN);
});

test("rests while minimized, and draws again when restored", async () => {
  await using game = await open();
  await game.window.minimize();
  const [, hiddenAt] = await game.said(/hidden at frame (\d+)/);
  const since = performance.now();
  await Bun.sleep(500);
  await game.window.restore();
  const [, shownAt] = await game.said(/hidden.*\n.* visible at frame (\d+)/);
  // An upper bound, which a slow machine only makes easier: at most one turn in 50 ms, give or take the polling.
  expect(shownAt - hiddenAt).toBeLessThan((performance.now() - since) / 50 + 10);
  await game.shows([5, 5, ORANGE]);
  await game.window.close();
  expect(await game.ended).toEqual(CLEAN);
});

test("goes fullscreen and back with F11", async () => {
  await using game = await open();
  await display.key("F11");
  await game.said(/1280x800 visible fullscreen/);
  await game.shows([159, 159, ORANGE], [160, 160, BLUE], [1279, 799, BLUE]);
  await display.key("F11");
  await game.said(/fullscreen.*\n[\s\S]*320x200 visible at/);
  await game.window.close();
  expect(await game.ended).toEqual(CLEAN);
});

test.each([
  ["SIGINT", 130, false],
  ["SIGTERM", 143, false],
  ["SIGINT", 130, true],
])("%s shuts down in order with status %d (minimized: %p)", async (signal, status, hide) => {
  await using game = await open();
  if (hide) {
    await game.window.minimize();
    await game.said(/hidden/);
  }
  game.child.kill(signal);
  expect(await game.ended).toEqual({ ...CLEAN, status });
});

test.each(["fifo", "mailbox", "immediate"])("presents with --present %s", async (mode) => {
  expect(
    await run([PROBE, "--validate", "--frames", 10, "--present", mode, "--overlap", 3], { env: display.env }),
  ).toEqual(CLEAN);
});

test("a recording made in a window gives the same worldHash headless, at any overlap and size", async () => {
  using folder = scratchFolder();
  await using game = await open("--record", folder.path("play.replay"), "--stats", folder.path("recorded.json"));
  await game.window.moveMouse(200, 50);
  await display.click();
  await game.said(/spawned/);
  await display.keyDown("Down");
  await game.window.resize(500, 400);
  await game.window.moveMouse(77, 133);
  await display.key("space");
  await game.said(/spawned[\s\S]*spawned/);
  await display.keyUp("Down");
  await game.window.close();
  expect(await game.ended).toEqual(CLEAN);

  const { worldHash, frames, seed } = await Bun.file(folder.path("recorded.json")).json();
  const stats = async (...flags: (string | number)[]) => {
    const file = folder.path(`${flags[1]}.json`);
    expect((await run([PROBE, "--headless", "--stats", file, ...flags])).status).toBe(0);
    return await Bun.file(file).json();
  };
  for (const overlap of [1, 2, 3, 4]) {
    expect(
      await stats("--overlap", overlap, "--size", `${100 * overlap}x90`, "--replay", folder.path("play.replay")),
    ).toMatchObject({ worldHash, frames });
  }
  expect((await stats("--seed", seed, "--frames", frames)).worldHash).not.toBe(worldHash);
});

test("runs on Wayland, with every pixel of a dense display", async () => {
  await using wayland = await startWayland({ scale: 2 });
  using folder = scratchFolder();
  const { status, errors } = await run([PROBE, "--validate", "--frames", 20, "--screenshot", folder.path("shot.png")], {
    env: wayland.env,
  });
  // libdecor, which draws title bars, remarks on it where it has no plugin.
  expect({ status, errors: errors.replace(/^.*plugin.*\n/gm, "") }).toEqual({ status: 0, errors: "" });
  const shot = await Screenshot.open(folder.path("shot.png"));
  expect([shot.width, shot.height, shot.at(79, 79).join(), shot.at(80, 80).join()]).toEqual([640, 400, ORANGE, BLUE]);
});
