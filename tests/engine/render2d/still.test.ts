// The renderer skips what no system has touched, and has a faster loop for sprites that are alike. Neither may show.
import { expect, test } from "bun:test";
import { App, Camera, query, Sprite, Transform } from "framewheel";
import { BoxCollider, physics2d } from "framewheel/physics2d";
import { testGame } from "framewheel/testing";
import { BLUE, GREEN, image, RED, scene, solid } from "./scene.ts";

const sprites = query(Transform, Sprite);

/** 1,024 red sprites of 2x2 that tile 64x64, once the renderer has come to keep them. */
async function settled(options = {}) {
  const game = await scene((context) => {
    context.world.spawn(Transform({ x: 32, y: 32 }), Camera);
    for (let i = 0; i < 1024; i++)
      context.world.spawn(
        Transform({ x: (i % 32) * 2 + 1, y: (i >> 5) * 2 + 1 }),
        Sprite({ image: solid(context, [255, 255, 255], 2), tint: "red" }),
      );
  }, options);
  const first = game.world.entities(sprites)[0];
  const kept = { view: game.world.get(first, Sprite), place: game.world.get(first, Transform) };
  await game.step(26);
  expect(game.context.gpu.device.undisposed).toContain("still sprites");
  expect((await game.screenshot()).at(0, 0)).toEqual(RED);
  return Object.assign(game, { first, kept });
}

const BLACK = [0, 0, 0];
const blueSprite = (game) => Sprite({ image: solid(game.context, BLUE, 2) });

test.each([
  ["each", (game) => game.world.each(sprites, (_, sprite) => (sprite.tint = "lime")), GREEN],
  ["a column", (game) => game.world.eachChunk(sprites, ({ x }) => (x[0] = 99)), BLACK],
  ["chunkOf", (game) => (game.world.chunkOf(game.first).columns(Sprite).opacity[0] = 0), BLACK],
  ["a view that was kept", (game) => (game.kept.view.tint = "blue"), BLUE],
  ["a place that was kept", (game) => (game.kept.place.y = 99), BLACK],
  ["add", (game) => game.world.add(game.first, blueSprite(game)), BLUE],
  ["addAll", (game) => game.world.addAll(sprites, Sprite({ opacity: 0 })), BLACK],
  ["despawn", (game) => game.world.despawn(game.first), BLACK],
  ["a new image", (game) => game.context.assets.pixels("255,255,255 2x2", [2, 2], new Uint8Array(16)), BLACK],
  ["the camera", (game) => (game.world.single(query(Transform).with(Camera))[0].x = 28), BLACK],
])("still sprites show a change through %s in the next frame", async (_, change, expected) => {
  await using game = await settled();
  change(game);
  await game.step();
  expect((await game.screenshot()).at(0, 0)).toEqual(expected);
});

test("still sprites that were culled appear when the camera comes", async () => {
  await using game = await settled({ fixedRate: 25 });
  const [camera] = game.world.single(query(Transform).with(Camera));
  for (const [x, expected] of [
    [500, BLACK],
    [32, RED],
  ]) {
    camera.x = x;
    await game.step();
    expect((await game.screenshot()).at(10, 10)).toEqual(expected);
  }
});

test("sprites that are alike look as they do beside an odd one", async () => {
  const crowd = (odd: boolean) =>
    scene((context) => {
      const { world, random } = context;
      const sheet = image(
        context,
        "sheet",
        [
          [RED, GREEN, BLUE, [255, 255, 0, 128]],
          [BLUE, RED, GREEN, GREEN],
        ],
        { grid: [2, 2] },
      );
      solid(context, GREEN, 3, 5);
      for (let i = 0; i < 400; i++) {
        const look = {
          image: sheet,
          frame: 1,
          tint: i % 3 ? "white" : "#f848",
          flipX: true,
          anchorY: 0.2,
          opacity: 0.8,
          blend: "add",
        };
        world.spawn(
          Transform({ x: random.range(-9, 73), y: random.range(-9, 73), scaleX: 1.5, scaleY: 2 }),
          Sprite(look),
        );
      }
      if (odd) world.spawn(Transform({ x: 900, rotation: 1 }), Sprite({ image: sheet }));
    });
  await using alike = await crowd(false);
  await using mixed = await crowd(true);
  const { data } = await alike.screenshot();
  expect(new Set(data).size).toBeGreaterThan(100);
  const other = (await mixed.screenshot()).data;
  // The two round differently, so a rare edge pixel falls the other way.
  expect(data.filter((value, i) => Math.abs(value - other[i]) > 4).length).toBeLessThan(40);
});

test.each([
  [Transform, { rotation: Math.PI }],
  [Transform, { scaleX: -1 }],
  [Transform, { scaleY: -1 }],
  [Sprite, { frame: 1 }],
  [Sprite, { flipX: true }],
  [Sprite, { flipY: true }],
  [Sprite, { anchorX: 1 }],
  [Sprite, { anchorY: 1 }],
  [Sprite, { opacity: 0 }],
  [Sprite, { blend: "multiply" }],
])("the last of a crowd keeps its own %#", async (component, fields) => {
  await using game = await scene((context) => {
    const look = Sprite({
      image: image(context, "pair", Array(8).fill([...Array(8).fill(RED), ...Array(8).fill(BLACK)]), { grid: [8, 8] }),
      anchorX: 0,
      anchorY: 0,
    });
    context.world.spawnBatch(300, [Transform({ x: 40, y: 40 }), look]);
    context.world.spawn(Transform({ x: 10, y: 10 }), look, component(fields));
  });
  const shot = await game.screenshot();
  expect([shot.at(12, 12), shot.at(42, 42)]).toEqual([BLACK, RED]);
});

test("scenery with colliders counts as still", async () => {
  const app = new App({ size: [8, 8] }).use(physics2d()).add("startup", (context) => {
    context.world.spawnBatch(300, [Transform, Sprite({ image: solid(context, RED) }), BoxCollider]);
  });
  await using game = await testGame(app);
  await game.step(26);
  expect(game.context.gpu.device.undisposed).toContain("still sprites");
});
