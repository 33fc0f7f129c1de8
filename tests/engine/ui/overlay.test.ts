import { expect, test } from "bun:test";
import { App, query, Rectangle, Transform } from "framewheel";
import { testGame } from "framewheel/testing";
import { WorldOverlay } from "../../../src/engine/ui/overlay.ts";

function rain({ world, random }) {
  if (world.count(query(Rectangle)) < 3) world.spawn(Transform({ x: 300, y: random.next() * 100 }), Rectangle);
}

const app = new App({ size: [320, 180], background: "white" }).add("fixed", rain);

test("F3 shows the figures, leaves the world alone, and leaves nothing behind", async () => {
  await using plain = await testGame(app);
  await using game = await testGame(app);
  game.press("F3");
  await game.step(10);
  await plain.step(10);
  const rows = Object.fromEntries(
    game.world.resource(WorldOverlay).rows.map(({ cells }) => [cells[0], cells.slice(1)]),
  );
  expect(rows.Entities).toEqual(["3"]);
  expect(Object.keys(game.context.gpu.timings.report().systems)).toContain("rain");
  const names = Object.keys(rows);
  expect(names.indexOf("Passes, ms a frame") - names.indexOf("Systems, ms a frame")).toBeGreaterThan(1);
  expect(names).toContain("world2d");
  expect(Number(rows.GPU[1])).toBeGreaterThan(0);
  expect((await game.screenshot()).at(7, 60)[0]).toBeLessThan(60);
  expect(game.worldHash).toBe(plain.worldHash);
  expect(plain.context.gpu.timings.enabled).toBe(false);

  game.press("F3");
  await game.step();
  expect(game.context.gpu.timings.enabled).toBe(false);
  expect((await game.screenshot()).data).toEqual((await plain.screenshot()).data);
});

test("hiding it keeps timings that were on before", async () => {
  await using game = await testGame(app);
  game.context.gpu.timings.enabled = true;
  for (let i = 0; i < 2; i++) {
    game.press("F3");
    await game.step();
  }
  expect(game.context.gpu.timings.enabled).toBe(true);
});
