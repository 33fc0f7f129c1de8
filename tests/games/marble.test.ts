import { expect, test } from "bun:test";
import { Quality3d } from "framewheel/3d";
import { testGame } from "framewheel/testing";
import { startAt } from "../../games/marble/build.ts";
import { marble } from "../../games/marble/game.ts";
import { Best, balls, Mode, Run, SECONDS } from "../../games/marble/parts.ts";
import { startX11, waitFor } from "../support/display.ts";
import { start } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";
import { player } from "./marble-player.ts";

async function begin(options = {}) {
  const game = await testGame(marble, { graphics: false, ...options });
  game.press("GamepadSouth");
  await game.step(2, { draw: false });
  return game;
}

async function pressInTurn(game, ...controls) {
  for (const control of controls) {
    game.press(control);
    await game.step(2);
  }
}

const placeOf = (game) => [...game.world.single(balls)[0].position];
const heard = (game, path) => game.sounds.filter((sound) => sound.path === path).length;

test("a gamepad plays it to the finish, and only a better time is kept", async () => {
  using saves = scratchFolder();
  await using game = await begin({ saves: saves.root });
  await game.until(player(game), { limit: 9000 });
  const { elapsed, left, gems, gate } = game.world.resource(Run);
  expect([game.world.state(Mode), gate, heard(game, "gem.ogg"), heard(game, "win.ogg")]).toEqual(["won", 6, gems, 1]);
  expect(gems).toBeGreaterThan(12);
  expect(elapsed + left).toBeCloseTo(SECONDS.start + 5 * SECONDS.gate + gems * SECONDS.gem);

  await using next = await begin({ saves: saves.root });
  expect(next.world.resource(Best).seconds).toBe(elapsed);
  await next.step(600);
  await next.until(player(next), { limit: 9000 });
  expect([next.world.state(Mode), next.world.resource(Best)]).toEqual(["won", { seconds: elapsed, beaten: false }]);
});

test("a fall goes back to the checkpoint, and the clock ends the run", async () => {
  await using game = await begin();
  const play = player(game);
  await game.until(() => play() || game.world.resource(Run).gate === 2);
  game.tilt("leftX", 1);
  game.tilt("leftY", 1);
  await game.until(() => heard(game, "back.ogg") === 1);
  game.tilt("leftX", 0);
  game.tilt("leftY", 0);
  await game.until(() => game.world.state(Mode) !== "playing");
  expect(game.world.resource(Run)).toMatchObject({ left: 0, falls: 1, gate: 2 });
  expect([game.world.state(Mode), game.world.resource(Best).seconds]).toEqual(["lost", 0]);
  for (const [i, value] of placeOf(game).entries()) expect(value).toBeCloseTo(startAt(2)[i], 1);
  await game.step();
  await pressInTurn(game, "Enter");
  expect([game.world.state(Mode), game.world.resource(Run).gate, game.world.resource(Run).gems]).toEqual([
    "playing",
    0,
    0,
  ]);
});

test("the countdown holds the ball, and so does a pause", async () => {
  await using game = await begin();
  game.hold("KeyW");
  await game.until(() => heard(game, "go.ogg") === 1);
  expect(heard(game, "count.ogg")).toBe(3);
  expect(placeOf(game)[2]).toBeCloseTo(startAt(0)[2], 1);
  await game.step(30);
  game.release("KeyW");
  await pressInTurn(game, "Escape");
  const paused = [placeOf(game), game.world.resource(Run).left];
  await game.step(20);
  expect([placeOf(game), game.world.resource(Run).left]).toEqual(paused);
  await pressInTurn(game, "Escape");
  expect(placeOf(game)[2]).toBeLessThan(paused[0][2]);
});

test("the menu's quality is kept, and the flag overrides it", async () => {
  using saves = scratchFolder();
  const open = (...flags) => testGame(marble, { graphics: false, saves: saves.root, flags });
  await using first = await open();
  await pressInTurn(first, "ArrowDown", "ArrowRight", "ArrowRight");
  await using second = await open();
  await using third = await open("--quality", "high");
  expect([first, second, third].map(({ world }) => world.resource(Quality3d).preset)).toEqual([
    "medium",
    "medium",
    "high",
  ]);
  await expect(open("--quality", "ultra")).rejects.toThrow("Use auto, low, medium or high");
});

test("the title screen and the ferry look as they should", async () => {
  await using game = await testGame(marble);
  await game.step(120, { draw: false });
  await game.step();
  await expect(game).toMatchScreenshot("marble-title", { pixels: 0.005 });
  game.press("Space");
  await game.step(2, { draw: false });
  const play = player(game);
  await game.until(() => play() || placeOf(game)[2] < -49, { draw: false });
  await game.step();
  await expect(game).toMatchScreenshot("marble-ferry", { pixels: 0.005 });
});

test("real keys play it in a real window, and its recording replays to the same world", async () => {
  using folder = scratchFolder();
  await using display = await startX11();
  const flags = ["--validate", "--record", folder.path("run.replay"), "--stats", folder.path("stats.json")];
  await using program = start(["games/marble/main.ts", ...flags], { env: display.env });
  const window = await display.findWindow("Marble");
  const seesGold = (what, x, y) =>
    waitFor(what, async () => (await window.pixels()).at(x, y).join() === "255,194,51", 120);
  await seesGold("the Play button", 90, 207);
  await display.key("space");
  await seesGold("the gem counter", 481, 22);
  await display.keyDown("Up");
  await waitFor(
    "the ball's mark to move along the bar",
    async () => (await window.pixels()).at(230, 344).join() === "47,181,173",
    120,
  );
  await display.keyUp("Up");
  await window.close();
  expect(await program.ended).toMatchObject({ status: 0, errors: "" });

  await using replay = await testGame(marble, { graphics: false, replay: folder.path("run.replay") });
  await replay.playReplay();
  expect(replay.world.resource(Run).gems).toBeGreaterThan(0);
  expect(replay.worldHash).toBe((await Bun.file(folder.path("stats.json")).json()).worldHash);
});
