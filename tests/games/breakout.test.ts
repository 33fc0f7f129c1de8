import { expect, test } from "bun:test";
import { Screenshot, testGame } from "framewheel/testing";
import { breakout } from "../../games/breakout/game.ts";
import { Ball, Best, balls, bricks, Mode, paddles, Run } from "../../games/breakout/parts.ts";
import { startX11, waitFor } from "../support/display.ts";
import { run, start } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";

async function begin(options = {}) {
  const game = await testGame(breakout, { seed: 1, ...options });
  game.press("Space");
  await game.step(2, { draw: false });
  return game;
}

/** Keeps the paddle under the lowest ball by the arrow keys, a little off centre so that its angle varies. */
function steer(game) {
  const [paddle] = game.world.single(paddles);
  let lowest = { x: paddle.x, y: -1 };
  game.world.each(balls, ({ x, y }, { held, dy }) => {
    if (held) game.press("Space");
    if (y + (dy > 0 ? 600 : 0) > lowest.y) lowest = { x, y: y + (dy > 0 ? 600 : 0) };
  });
  const gap = lowest.x + Math.sin(game.frames / 97) * 30 - paddle.x;
  game[gap < -8 ? "hold" : "release"]("ArrowLeft");
  game[gap > 8 ? "hold" : "release"]("ArrowRight");
  return game.world.state(Mode) !== "playing";
}

test("space serves the ball", async () => {
  await using game = await begin();
  await game.step(30, { draw: false });
  expect(game.world.count(bricks)).toBe(40);
  game.press("Space");
  await game.until(() => game.world.count(bricks) < 40, { draw: false, limit: 120 });
  expect(game.sounds.at(-1).path).toBe("brick.wav");
  await game.until(() => steer(game) || game.world.count(bricks) < 28, { draw: false });
  await game.until(() => steer(game) || game.world.count(bricks) < 26);
  await game.step(8);
  await expect(game).toMatchScreenshot("breakout-rally");
});

test("it can be played through every level, and the best score is kept", async () => {
  using saves = scratchFolder();
  await using game = await begin({ graphics: false, saves: saves.root });
  await game.until(() => steer(game), { limit: 100_000 });
  const { level, score } = game.world.resource(Run);
  expect([game.world.state(Mode), level]).toEqual(["won", 3]);
  await using next = await testGame(breakout, { graphics: false, saves: saves.root });
  expect(next.world.resource(Best).score).toBe(score);
  expect(score).toBeGreaterThan(4000);
});

test("three misses lose the game, and a gamepad starts another", async () => {
  await using game = await begin({ graphics: false });
  game.tilt("leftX", -1);
  await game.until(() => {
    if (game.world.entities(balls).some((ball) => game.world.get(ball, Ball).held)) game.press("GamepadSouth");
    return game.world.state(Mode) !== "playing";
  });
  expect([game.world.state(Mode), game.world.resource(Run).lives]).toEqual(["lost", 0]);
  game.tilt("leftX", 0);
  await game.step(2);
  game.press("GamepadSouth");
  await game.step(2);
  expect([game.world.state(Mode), game.world.resource(Run).lives, game.world.count(bricks)]).toEqual([
    "playing",
    3,
    40,
  ]);
});

test("a pause stops the ball", async () => {
  await using game = await begin({ graphics: false });
  game.press("Space");
  await game.step(5);
  game.press("Escape");
  await game.step();
  const { y } = game.world.single(balls)[0];
  await game.step(20);
  expect(game.world.single(balls)[0].y).toBe(y);
  game.press("Escape");
  await game.step(3);
  expect(game.world.single(balls)[0].y).toBeLessThan(y);
});

test("its picture is the same at every overlap", async () => {
  using folder = scratchFolder();
  const shots = await Promise.all(
    [1, 2, 3, 4].map(async (overlap) => {
      const flags = [
        "--headless",
        "--validate",
        "--frames",
        90,
        "--size",
        "400x300",
        "--overlap",
        overlap,
        "--screenshot",
        folder.path(`${overlap}.png`),
      ];
      expect(await run(["games/breakout/main.ts", ...flags])).toMatchObject({ status: 0, errors: "" });
      return await Screenshot.open(folder.path(`${overlap}.png`));
    }),
  );
  for (const shot of shots) expect(Buffer.compare(shot.data, shots[0].data)).toBe(0);
  expect(shots[0].at(70, 55)[0]).toBeGreaterThan(200);
});

test("in a real window, real keys start it, move the paddle and serve", async () => {
  await using display = await startX11();
  await using game = start(["games/breakout/main.ts", "--validate"], { env: display.env });
  const window = await display.findWindow("Breakout");
  const sees = (what: string, check) => waitFor(what, async () => check(await window.pixels()), 60);
  const paddleAt = (pixels, x) => pixels.at(x, 554).join() === "255,246,236";
  const wall = (pixels) =>
    Array.from({ length: 40 }, (_, i) => pixels.at(139 + (i % 10) * 58, 110 + Math.floor(i / 10) * 26)).filter(
      (rgb) => Math.max(...rgb) > 180,
    ).length;

  await sees("the Play button", (pixels) => pixels.at(270, 398).join() === "255,180,92");
  await display.key("space");
  await sees(
    "a whole wall and the score bar",
    (pixels) => wall(pixels) === 40 && pixels.at(774, 21).join() === "255,107,125",
  );
  for (const [key, x] of [
    ["Right", 785],
    ["Left", 15],
  ]) {
    await display.keyDown(key);
    await sees(`the paddle at ${x}`, (pixels) => paddleAt(pixels, x));
    await display.keyUp(key);
  }
  await display.key("space");
  await sees("a brick gone", (pixels) => wall(pixels) < 40);
  await window.close();
  expect(await game.ended).toMatchObject({ status: 0, errors: "" });
});

test.each(["paused", "closed"])("a best score is kept when the game is %s half way", async (how) => {
  using saves = scratchFolder();
  const options = { graphics: false, saves: saves.root };
  await using game = await begin(options);
  await game.until(() => steer(game) || game.world.resource(Run).score > 0);
  const { score } = game.world.resource(Run);
  if (how === "closed") await game[Symbol.asyncDispose]();
  else {
    game.press("Escape");
    await game.step(3);
  }
  await using next = await testGame(breakout, options);
  expect([score > 0, next.world.resource(Best).score]).toEqual([true, score]);
});
