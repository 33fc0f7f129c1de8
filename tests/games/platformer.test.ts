import { expect, test } from "bun:test";
import { Transform, teleport } from "framewheel";
import { type TestGameOptions, testGame } from "framewheel/testing";
import { platformer } from "../../games/platformer/game.ts";
import { heroes } from "../../games/platformer/hero.ts";
import { LIVES, Mode, Run } from "../../games/platformer/state.ts";
import { Player } from "./platformer-player.ts";
import { playThrough } from "./platformer-route.ts";

const size = [384, 216] as const;

async function playing(options: TestGameOptions = { graphics: false }) {
  const game = await testGame(platformer, options);
  const player = new Player(game);
  await player.step(5);
  game.press("Enter");
  await player.step(2);
  return Object.assign(game, {
    player,
    run: () => game.world.resource(Run),
    heard: (path: string) => game.sounds.filter((sound) => sound.path === path).length,
    /** Sets a scene up; the playing itself is by input. */
    place: (column: number, row: number) =>
      teleport(game.world, game.world.entities(heroes)[0], { x: column * 16, y: row * 16 - 0.1 }),
  });
}

test("the title screen waits, with music", async () => {
  await using game = await testGame(platformer, { size });
  game.hold("ArrowRight");
  await game.step(10);
  expect(new Player(game).fox.column).toBe(4.5);
  expect(game.sounds).toMatchObject([{ path: "theme.ogg", loop: true }]);
  await expect(game).toMatchScreenshot("platformer-title");
});

test("the level can be played to the beacon without losing a life, and played again", async () => {
  await using game = await playing({ size });
  await playThrough(game.player, async (place) => {
    await game.step();
    if (place === "raft") await expect(game).toMatchScreenshot("platformer-raft");
  });
  await game.player.wait(() => game.world.state(Mode) === "won");
  expect(game.run().lives).toBe(LIVES);
  expect(game.run().coins).toBeGreaterThan(20);
  expect(game.heard("coin.wav")).toBe(game.run().coins);
  expect(game.heard("stomp.wav")).toBeGreaterThan(2);
  expect(["spring.wav", "lantern.ogg"].map(game.heard)).toEqual([1, 4]);
  await game.player.step(130);
  await game.step();
  expect(game.heard("win.ogg")).toBe(1);
  await expect(game).toMatchScreenshot("platformer-won");

  game.release("ArrowRight");
  game.press("Enter");
  await game.step(3);
  expect([game.world.state(Mode), game.run().coins, game.player.fox.column]).toEqual(["playing", 0, 4.5]);
}, 120_000);

test("running ahead blindly loses every life, and a gamepad starts another try", async () => {
  await using game = await playing({ size });
  game.tilt("leftX", 1);
  await game.until(() => game.world.state(Mode) === "lost", { draw: false });
  await game.player.step(80);
  await game.step();
  expect([game.run().lives, game.heard("lose.ogg")]).toEqual([0, 1]);
  await expect(game).toMatchScreenshot("platformer-lost");
  game.press("GamepadSouth");
  await game.step(2);
  expect([game.world.state(Mode), game.run().lives]).toEqual(["playing", LIVES]);
}, 120_000);

test.each([
  ["thorns", 74, "hurt.wav"],
  ["water", 82, "splash.wav"],
])("%s cost a life, and the fox comes back at the last lantern", async (_, column, sound) => {
  await using game = await playing();
  game.place(64, 10);
  await game.player.runTo(67);
  game.place(column, 14);
  await game.player.wait(() => game.run().lives === LIVES - 1);
  game.release("ArrowRight");
  await game.player.wait(() => game.world.count(heroes) === 1);
  expect([game.heard(sound), game.player.fox.column]).toEqual([1, 65.5]);
});

test("a held jump goes over twice as high as a tapped one", async () => {
  await using game = await playing();
  const { player } = game;
  const heights = [];
  for (const frames of [1, 40]) {
    let top = 14;
    game.hold("GamepadSouth");
    for (let frame = 0; frame < 60; frame++) {
      if (frame === frames) game.release("GamepadSouth");
      await game.step();
      top = Math.min(top, player.fox.row);
    }
    heights.push(14 - top);
  }
  expect(heights[0]).toBeWithin(1, 1.8);
  expect(heights[1]).toBeWithin(3.3, 3.7);
});

test.each([
  [3, 1],
  [8, 0],
])("%d frames after running off a ledge, the button gives %d jumps", async (frames, jumps) => {
  await using game = await playing();
  game.place(44, 11);
  await game.player.runTo(46);
  await game.player.wait(() => !game.player.fox.grounded);
  await game.step(frames);
  game.press("Space");
  await game.step();
  expect(game.heard("jump.wav")).toBe(jumps);
});

test.each([
  [13.3, 1],
  [10, 0],
])("a press while falling past row %d gives %d jumps on landing", async (row, jumps) => {
  await using game = await playing();
  game.place(4, 8);
  await game.player.wait(() => game.player.fox.row > row);
  expect(game.player.fox.grounded).toBe(false);
  game.press("Space");
  await game.step(30);
  expect(game.heard("jump.wav")).toBe(jumps);
});

test.each(["Escape", "GamepadStart"])("%s stops the game in the air, and lets it go on", async (button) => {
  await using game = await playing();
  game.hold("Space");
  await game.step(5);
  game.press(button);
  await game.step();
  const at = game.world.get(game.world.entities(heroes)[0], Transform)!;
  const [height, seconds] = [at.y, game.run().seconds];
  await game.step(20);
  expect([at.y, game.run().seconds]).toEqual([height, seconds]);
  game.press(button);
  await game.step(3);
  expect(at.y).toBeLessThan(height);
});
