// Where drawing meets saves, failures and numbers gone wrong.
import { expect, test } from "bun:test";
import { App, Camera, ChildOf, Circle, query, Sprite, Transform } from "framewheel";
import { testGame } from "framewheel/testing";
import { scratchFolder } from "../../support/scratch.ts";
import { BLACK, GREEN, RED, scene, solid } from "./scene.ts";

test("a camera finds its target again after that was at NaN", async () => {
  await using game = await scene(() => {});
  const hero = game.world.spawn(Transform({ x: Number.NaN }), Circle({ radius: 9, color: "red" }));
  game.world.spawn(Transform, Camera({ follow: hero }));
  await game.step(2);
  game.world.get(hero, Transform).x = 500;
  await game.step(3);
  expect((await game.screenshot()).at(32, 32)).toEqual(RED);
});

test("a camera sees this frame's picture in a target that was made before its own", async () => {
  await using game = await scene((context) => {
    const { world, assets } = context;
    const [inner, outer] = ["inner", "outer"].map((name) => assets.renderTarget(name, [16, 16]));
    world.spawn(Transform({ x: 2000 }), Sprite({ image: inner }), Camera({ renderTarget: outer }));
    world.spawn(Transform({ x: 1000 }), Sprite({ image: solid(context, RED) }), Camera({ renderTarget: inner }));
    world.spawn(Transform({ x: 32, y: 32 }), Sprite({ image: outer }));
  });
  expect((await game.screenshot()).at(32, 32)).toEqual(RED);
});

test("a load makes a render target that this run has not made", async () => {
  using saves = scratchFolder();
  await using first = await scene(() => {}, {}, { saves: saves.root });
  const target = first.context.assets.renderTarget("map", [16, 8]);
  first.world.spawn(Transform({ x: 900 }), Camera({ renderTarget: target, background: "red" }));
  first.world.spawn(Transform({ x: 32, y: 32 }), Sprite({ image: target }));
  first.context.saves.save("slot", first.world);

  await using second = await scene((it) => it.saves.load("slot", it.world), {}, { saves: saves.root });
  const shot = await second.screenshot();
  expect([shot.at(25, 32), shot.at(32, 25), second.worldHash]).toEqual([RED, BLACK, first.worldHash]);
});

test("a load says which image of pixels the game has to make first", async () => {
  using saves = scratchFolder();
  await using first = await scene(() => {}, {}, { saves: saves.root });
  first.world.spawn(Transform({ x: 32, y: 32 }), Sprite({ image: solid(first.context, RED) }));
  first.context.saves.save("slot", first.world);

  await using second = await scene(() => {}, {}, { saves: saves.root });
  const load = () => second.context.saves.load("slot", second.world);
  expect(load).toThrow('"255,0,0 8x8" comes from assets.pixels');
  solid(second.context, RED);
  load();
  await second.step();
  expect((await second.screenshot()).at(32, 32)).toEqual(RED);
});

test("still sprites show a load in the next frame", async () => {
  await using game = await scene((context) => {
    context.world.spawnBatch(600, [Transform({ x: 10, y: 10 }), Sprite({ image: solid(context, RED) })]);
    context.saves.save("slot", context.world);
  });
  game.world.each(query(Transform), (at) => (at.x = 40));
  await game.step(30);
  game.context.saves.load("slot", game.world);
  await game.step();
  const shot = await game.screenshot();
  expect([shot.at(10, 10), shot.at(40, 10)]).toEqual([RED, BLACK]);
});

test("a child is y-sorted by its place in the world", async () => {
  await using game = await scene(() => {});
  const { world, context } = game;
  const parent = world.spawn(Transform({ x: 32, y: 30 }));
  world.spawn(Transform, ChildOf({ parent }), Sprite({ image: solid(context, RED), ySort: true }));
  world.spawn(Transform({ x: 32, y: 32 }), Sprite({ image: solid(context, GREEN), ySort: true }));
  for (const [y, expected] of [
    [30, GREEN],
    [34, RED],
  ]) {
    world.get(parent, Transform).y = y;
    await game.step();
    expect((await game.screenshot()).at(32, 32)).toEqual(expected);
  }
});

test.each(["fixed", "update", "render"])("a game goes on after a system threw in %s", async (stage) => {
  let broken = false;
  function flaky({ draw }) {
    draw.rect(0, 0, 8, 8, "#ff000080");
    if (broken) throw new Error("broken");
  }
  await using game = await testGame(new App({ size: [8, 8] }).add(stage, flaky));
  await game.step();
  const before = (await game.screenshot()).at(4, 4);
  broken = true;
  await expect(game.step()).rejects.toThrow("flaky");
  broken = false;
  await game.step();
  expect([before, (await game.screenshot()).at(4, 4)]).toEqual([[128, 0, 0], before]);
});
