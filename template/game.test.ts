import { expect, setDefaultTimeout, test } from "bun:test";
import { testGame } from "framewheel/testing";
import { app, Flight, Mine, Mode, ships, things } from "./game.ts";

setDefaultTimeout(60_000);

test("a pilot who hops in time takes gems and misses mines", async () => {
  await using game = await testGame(app, { seed: 1, graphics: false });
  const { world } = game;
  const flight = world.resource(Flight);
  game.press("Space");
  await game.step();

  await game.until(() => {
    const [ship] = world.single(ships);
    world.each(things, ({ angle, radius }, _, thing) => {
      const isNext = angle > ship.angle + 0.15 && angle < ship.angle + 0.45;
      const isInTheWay = radius > 200 === flight.outer;
      if (isNext && isInTheWay === world.has(thing, Mine)) game.press("Space");
    });
    return flight.score === 40 || world.state(Mode) === "title";
  });
  expect(flight.score).toBe(40);
});

test("one who never hops crashes", async () => {
  await using game = await testGame(app, { seed: 1 });
  game.press("Space");
  await game.step();
  expect(game.world.state(Mode)).toBe("flying");

  await game.until(() => game.world.state(Mode) === "title");
  expect(game.sounds.at(-1)?.path).toBe("crash.wav");
  expect(game.world.count(things)).toBe(0);
});
