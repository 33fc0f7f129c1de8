import { expect, test } from "bun:test";
import { testGame } from "framewheel/testing";
import { swarm } from "../../games/swarm/game.ts";
import { hives, Mode, motes, ships } from "../../games/swarm/parts.ts";
import { nearestHive } from "../../games/swarm/ship.ts";

async function launch(options = {}) {
  const game = await testGame(swarm, { seed: 1, ...options });
  game.press("GamepadSouth");
  await game.step(2, { draw: false });
  return game;
}

/** Circles the nearest hive at a distance, by the left stick. */
function pilot(game, distance: number, nova: boolean) {
  game.world.each(ships, (at, _, ship) => {
    const hive = nearestHive(game.world, at.x, at.y);
    const heading = hive.bearing + (Math.PI / 2) * (1 - Math.max(-1, Math.min(1, (hive.distance - distance) / 80)));
    game.tilt("leftX", Math.cos(heading));
    game.tilt("leftY", Math.sin(heading));
    if (nova && ship.calmFor === 0) game.press("GamepadSouth");
  });
  return game.world.state(Mode) !== "playing";
}

test("a pilot who keeps moving breaks every hive, with 10,000 motes alive throughout", async () => {
  await using game = await launch();
  await game.until(() => pilot(game, 310, true) || game.frames > 215, { draw: false });
  await game.until(() => pilot(game, 310, true) || game.frames > 230);
  await expect(game).toMatchScreenshot("swarm-fight", { pixels: 0.005 });
  expect(game.context.gpu.plan.toText()).toMatch(
    /pass framewheel\.particles \(compute\)[\s\S]*pass world2d[\s\S]*pass glow \([\s\S]*pass screen2d/,
  );

  let fewest = Infinity;
  await game.until(
    () => {
      if (game.world.count(hives) > 0) fewest = Math.min(fewest, game.world.count(motes));
      return pilot(game, 310, true);
    },
    { draw: false, limit: 8000 },
  );
  expect([game.world.state(Mode), fewest]).toEqual(["won", 10_000]);
  expect([...new Set(game.sounds.map(({ path }) => path))]).toEqual(
    expect.arrayContaining(["theme.ogg", "shot.wav", "nova.wav", "burst.wav", "won.wav"]),
  );
});

test("one who stops beside a hive is overrun, and can fly again", async () => {
  await using game = await launch({ graphics: false });
  game.hold("ArrowRight");
  await game.step(130);
  game.release("ArrowRight");
  await game.until(() => game.world.state(Mode) !== "playing");
  expect(game.world.state(Mode)).toBe("lost");
  await game.step(2);
  game.press("Enter");
  await game.step(2);
  expect([game.world.state(Mode), game.world.count(hives), game.world.count(ships)]).toEqual(["playing", 5, 1]);
});

test("the title screen", async () => {
  await using game = await testGame(swarm, { seed: 1 });
  await game.step(2);
  await expect(game).toMatchScreenshot("swarm-title", { pixels: 0.005 });
});
