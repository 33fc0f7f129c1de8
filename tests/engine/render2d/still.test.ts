// The renderer skips what no system has touched, and has a faster loop for sprites that are alike. Neither may show.
import { expect, spyOn, test } from "bun:test";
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

test("one of a crowd can come to differ from the rest", async () => {
  await using game = await settled();
  game.kept.view.opacity = 0;
  await game.step();
  const shot = await game.screenshot();
  expect([shot.at(0, 0), shot.at(10, 10)]).toEqual([BLACK, RED]);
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

/** 400 translucent sprites of one frame, some across each edge. One odd sprite sends all down the general path. */
function crowd(odd: boolean, { pose = {}, look = {}, camera = {}, app = {} }) {
  return scene((context) => {
    const { world, random } = context;
    const rows = [
      [RED, GREEN, BLUE, [255, 255, 0, 128]],
      [BLUE, RED, GREEN, RED],
    ];
    const sheet = image(context, "sheet", rows, { grid: [2, 2] });
    solid(context, GREEN, 3, 5);
    world.spawn(Transform({ x: 32, y: 32, ...camera }), Camera);
    for (let i = 0; i < 400; i++) {
      world.spawn(
        Transform({ x: random.range(-9, 73), y: random.range(-9, 73), scaleX: 3, scaleY: 3, ...pose }),
        Sprite({ image: sheet, frame: 1, tint: i % 3 ? "white" : "#f848", anchorY: 0.2, opacity: 0.8, ...look }),
      );
    }
    if (odd) world.spawn(Transform({ x: 900, rotation: 1 }), Sprite({ image: sheet }));
  }, app);
}

/** The next frame's picture, and whether it drew the crowd as points. */
async function nextPicture(game) {
  const draw = spyOn(game.context.gpu.device.vk, "vkCmdDraw");
  await game.step();
  const points = draw.mock.calls.some(([, vertices]) => vertices > 4);
  draw.mockRestore();
  return { points, data: (await game.screenshot()).data };
}

async function expectSamePicture(alike, mixed, asPoints: boolean) {
  const [{ data, points }, other] = [await nextPicture(alike), await nextPicture(mixed)];
  expect([points, other.points]).toEqual([asPoints, false]);
  expect(new Set(data).size).toBeGreaterThan(100);
  // The two round differently, so a rare edge pixel falls the other way.
  expect(data.filter((value, i) => Math.abs(value - other.data[i]) > 4).length).toBeLessThan(data.length / 200);
}

test.each([
  ["squares", true, {}],
  ["flipped squares", true, { look: { flipX: true, blend: "add" } }],
  ["upturned squares", true, { pose: { scaleY: -3 }, look: { blend: "screen" } }],
  ["squares between bars", true, { app: { windowSize: [160, 128] } }],
  ["oblongs", false, { pose: { scaleX: 1.5, scaleY: 2 }, look: { flipX: true, blend: "add" } }],
  ["squares of a broken size", false, { pose: { scaleX: 2.3, scaleY: 2.3 } }],
  ["squares under a turned camera", false, { camera: { rotation: Math.PI / 3 } }],
])("a crowd of %s looks as it does beside an odd sprite", async (_, asPoints, options) => {
  await using alike = await crowd(false, options);
  await using mixed = await crowd(true, options);
  await expectSamePicture(alike, mixed, asPoints);
});

test("a still crowd follows the camera's zoom from points to quads", async () => {
  await using alike = await crowd(false, {});
  await using mixed = await crowd(true, {});
  for (const game of [alike, mixed]) await game.step(26);
  expect(alike.context.gpu.device.undisposed).toContain("still sprites");
  for (const [zoom, asPoints] of [
    [2, true],
    [1.3, false],
  ]) {
    for (const game of [alike, mixed]) game.world.single(query(Camera))[0].zoom = zoom;
    await expectSamePicture(alike, mixed, asPoints);
  }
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
