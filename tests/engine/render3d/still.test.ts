// The renderer keeps what no system has touched, and poses no model that is out of view. Neither may show.
import { afterAll, expect, spyOn, test } from "bun:test";
import { ChildOf, type Entity, Hidden, query } from "framewheel";
import {
  Animation3d,
  box,
  Camera3d,
  geometry,
  loadModel,
  Mesh,
  Model,
  material,
  Sun,
  Transform3d,
} from "framewheel/3d";
import { Gatherer } from "../../../src/engine/render3d/gather.ts";
import { Poser } from "../../../src/engine/render3d/poser.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { GltfFile, unlit } from "./gltf-file.ts";
import { BLACK, BLUE, flatScene, GREEN, look, RED, SQUARE, square, WHITE } from "./scene.ts";

const folder = scratchFolder();
afterAll(() => folder[Symbol.dispose]());

const at = (x, y = 0, z = 0) => Transform3d({ position: [x, y, z] });
const flat = (color, more = {}) => Mesh({ geometry: square, material: material({ unlit: true, color }), ...more });
const meshes = query(Transform3d, Mesh);
const cameraOf = (game) => game.world.single(query(Transform3d, Camera3d));

/** Steps until nothing is gathered any more, which must not change the picture. */
async function settle(game) {
  await game.step(2);
  const before = await game.screenshot();
  await game.step(30);
  using gathered = spyOn(Gatherer.prototype, "add");
  await game.step(3);
  expect(gathered).not.toHaveBeenCalled();
  expect(Buffer.compare((await game.screenshot()).data, before.data)).toBe(0);
}

test.each([
  ["each", (game) => game.world.each(meshes, (_, mesh) => (mesh.tint = "black")), BLACK],
  ["a column", (game) => game.world.eachChunk(meshes, ({ position }) => (position[0] = 99)), BLACK],
  ["add", (game, first) => game.world.add(first, flat("blue")), BLUE],
  ["despawn", (game, first) => game.world.despawn(first), BLACK],
  ["Hidden", (game) => game.world.addAll(meshes, Hidden), BLACK],
  ["spawn", (game) => game.world.spawn(at(0, 0, 1), flat("blue")), BLUE],
  ["the camera", (game) => (cameraOf(game)[0].position[0] = 50), GREEN],
])("still meshes show a change through %s in the next frame", async (_, change, expected) => {
  await using game = await flatScene(({ world }) => {
    world.spawn(at(0), flat("red"));
    world.spawn(at(50), flat("lime"));
  });
  const [first] = game.world.entities(meshes);
  await settle(game);
  expect((await look(game))(0, 0)).toEqual(RED);
  change(game, first);
  expect((await look(game))(0, 0)).toEqual(expected);
});

test("a wider lens and a replaced geometry show at once", async () => {
  const named = (x) => geometry("piece", { ...SQUARE, positions: SQUARE.positions.map((value) => value * x) });
  await using game = await flatScene(({ world }) => world.spawn(at(8), flat("red", { geometry: named(1) })));
  await settle(game);
  cameraOf(game)[1].height = 32;
  expect((await look(game))(2, 0)).toEqual(RED);
  await settle(game);
  game.world.spawn(at(0), flat("red", { geometry: named(4) }), Hidden);
  expect((await look(game))(2.7, 0)).toEqual(RED);
});

test("still children follow a grandparent, also one that has changed its components", async () => {
  let root: Entity;
  await using game = await flatScene(
    ({ world }) => {
      root = world.spawn(at(0));
      world.spawn(at(0), flat("red"), ChildOf({ parent: world.spawn(at(0), ChildOf({ parent: root })) }));
    },
    {},
    { fixedRate: 25 },
  );
  for (const x of [3, -3]) {
    await settle(game);
    game.world.get(root, Transform3d).position[0] = x;
    expect((await look(game))(x, 0)).toEqual(RED);
    game.world.add(root, Sun({ shadows: false }));
  }
});

test("still shadows stay, and follow the sun to a caster that was culled", async () => {
  await using game = await flatScene(({ world }) => {
    world.spawn(Sun({ direction: [0, 0, -1], shadowDistance: 12 }));
    world.spawn(at(0), Mesh({ geometry: box(8, 8, 0.1) }));
    world.spawn(at(-2, 0, 20), Mesh);
    world.spawn(at(62, 0, 60), Mesh);
  });
  const dark = async () => {
    const seen = await look(game);
    return [-2, 2].map((x) => seen(x, 0)[0] === 0);
  };
  await settle(game);
  expect(await dark()).toEqual([true, false]);
  game.world.single(query(Sun))[0].direction = [-1, 0, -1];
  expect(await dark()).toEqual([false, true]);
});

test("a moving pane is sorted between still ones", async () => {
  const pane = (color) => Mesh({ geometry: square, material: material({ unlit: true, color: "#fff8" }), tint: color });
  await using game = await flatScene(({ world }) => {
    world.spawn(at(0, 0, 1), pane("red"));
    world.spawn(at(0, 0, -1), pane("blue"));
    world.spawn(at(0), pane("lime"), Sun({ shadows: false }));
  });
  const expected = (await look(game))(0, 0);
  await settle(game);
  game.world.each(query(Transform3d, Sun), ({ position }) => (position[2] = 0.5));
  expect((await look(game))(0, 0)).toEqual(expected);
  expect(expected[0]).toBeGreaterThan(expected[1]);
  expect(expected[1]).toBeGreaterThan(expected[2]);
});

/** A skinned square whose clip takes its joint 20 m along x. */
function slider() {
  const file = new GltfFile();
  const skin = file.add("skins", { joints: [file.add("nodes", {})] });
  const JOINTS_0 = file.accessor("VEC4", new Uint8Array(16));
  const WEIGHTS_0 = file.accessor("VEC4", Array(16).fill(0.25));
  file.node(file.square(unlit([1, 1, 1]), { JOINTS_0, WEIGHTS_0 }), { skin });
  file.clip("slide", 0, "translation", [0, 1], [20, 0, 0, 20, 0, 0]);
  return folder.write("slider.glb", file.glb());
}

test("a still model keeps its joints beside an animated one, and only those that may show are posed", async () => {
  let still: Entity;
  await using game = await flatScene(({ world, assets }) => {
    still = world.spawn(at(-2), Model({ model: loadModel(assets, slider()) }));
  });
  await settle(game);

  const red = Model({ model: loadModel(game.context.assets, folder.path("slider.glb")), tint: "red" });
  for (const x of [-18, -40]) game.world.spawn(at(x), red, Animation3d({ clip: "slide" }));
  using posed = spyOn(Poser.prototype, "matricesOf");
  const seen = await look(game);
  expect([seen(-2, 0), seen(2, 0), posed.mock.calls.length]).toEqual([WHITE, RED, 1]);
  game.world.get(still, Model).tint = "blue";
  expect((await look(game))(-2, 0)).toEqual(BLUE);
});
