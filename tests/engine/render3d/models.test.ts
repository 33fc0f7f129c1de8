import { afterAll, expect, spyOn, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { AnimationFinished, query } from "framewheel";
import { Animation3d, loadModel, Model, nodeMatrix, Sun, Transform3d } from "framewheel/3d";
import { testGame } from "framewheel/testing";
import { modelViewer } from "../../../src/engine/render3d/viewer.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { GltfFile, png, unlit } from "./gltf-file.ts";
import { BLACK, BLUE, flatApp, GREEN, look, near, RED, radiance, SQUARE, toBytes, WHITE } from "./scene.ts";

const folder = scratchFolder();
afterAll(() => folder[Symbol.dispose]());

function show(content, parts = [], options = {}) {
  const path = folder.write("model.gltf", content);
  return testGame(
    flatApp(({ world, assets }) => world.spawn(Transform3d, Model({ model: loadModel(assets, path) }), ...parts)),
    options,
  );
}

const LOGIC = { graphics: false };
const contentOf = (game) => game.world.single(query(Model))[0].model.value;
const placeOf = (game, node = "n") => [
  ...nodeMatrix(game.world, game.world.entities(query(Model))[0], node).slice(12, 15),
];
const closeTo = (values) => values.map((value) => expect.closeTo(value, 4));

test("strips, fans, and sparse, interleaved and quantized accessors all give the square", async () => {
  const file = new GltfFile();
  const corners = (...order) => order.flatMap((i) => SQUARE.positions.slice(i * 3, i * 3 + 3));
  const material = file.add("materials", unlit([1, 1, 1]));
  const mixed = file.view(Float32Array.from([0, 1, 2, 3].flatMap((i) => [9, ...corners(i)])), { byteStride: 16 });
  const sparse = {
    count: 1,
    indices: { bufferView: file.view(Uint8Array.of(2)), componentType: 5121 },
    values: { bufferView: file.view(Float32Array.from(corners(2))) },
  };
  const shorts = file.view(Int16Array.from([0, 1, 2, 3].flatMap((i) => [...corners(i).map((c) => c * 32767), 0])), {
    byteStride: 8,
  });
  const positions = (more) => file.add("accessors", { type: "VEC3", componentType: 5126, count: 4, ...more });
  const primitives = [
    [4, file.accessor("VEC3", corners(...SQUARE.indices))],
    [5, file.accessor("VEC3", corners(0, 1, 3, 2))],
    [6, positions({ bufferView: mixed, byteOffset: 4 })],
    [6, file.accessor("VEC3", [7, 7, 7, ...corners(0, 1, 0, 3)], { byteOffset: 12, count: 4, sparse })],
    [6, positions({ bufferView: shorts, componentType: 5122, normalized: true })],
  ];
  const places = primitives.map((_, i) => [(i % 3) * 2.5 - 2.5, i < 3 ? 2 : -2, 0]);
  for (const [i, [mode, POSITION]] of primitives.entries())
    file.node({ mode, material, attributes: { POSITION } }, { translation: places[i] });
  file.json.extensionsRequired = ["KHR_mesh_quantization"];
  await using game = await show(file.glb());
  const at = await look(game);
  for (const [x, y] of places) {
    expect([at(x - 0.8, y), at(x + 0.8, y), at(x, y + 0.8), at(x, y - 0.8)]).toEqual(Array(4).fill(WHITE));
    expect([at(x - 1.2, y), at(x + 1.2, y), at(x, y + 1.2), at(x, y - 1.2)]).toEqual(Array(4).fill(BLACK));
  }
});

test("a node tree with a mirror and a matrix is placed and lit, with flat normals where it has none", async () => {
  const file = new GltfFile();
  const tilt = [0, Math.sin(0.25), 0, Math.cos(0.25)];
  const child = file.node(file.square({ pbrMetallicRoughness: { metallicFactor: 0 } }), {
    translation: [2, 0, 0],
    rotation: tilt,
  });
  const mirror = file.add("nodes", { children: [child], matrix: [-1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1] });
  file.node(file.square());
  file.add("scenes", { nodes: [mirror] });
  await using game = await show(file.text(), [
    Sun({ direction: [1, 0, -2], color: "white", intensity: 2, shadows: false }),
  ]);
  const at = await look(game);
  const lit = toBytes(
    radiance({
      color: [1, 1, 1],
      metallic: 0,
      roughness: 1,
      normal: [-Math.sin(0.5), 0, Math.cos(0.5)],
      toLight: [-1, 0, 2],
      intensity: 2,
    }),
  );
  expect(near(at(-2, 2.8), lit)).toEqual(lit);
  expect([at(-2, 3.2), at(2, 1), at(0, 0)]).toEqual([BLACK, BLACK, BLACK]);
  expect([...contentOf(game).bounds.max]).toEqual(closeTo([-2 + Math.cos(0.5), 3, Math.sin(0.5)]));
});

test("a model's own tangents turn its normal map", async () => {
  const file = new GltfFile();
  file.add("textures", { source: file.add("images", { bufferView: file.view(png([[[200, 170, 230]]])) }) });
  const attributes = {
    NORMAL: file.accessor("VEC3", SQUARE.normals),
    TANGENT: file.accessor("VEC4", Array(4).fill([0, 1, 0, -1]).flat()),
  };
  file.node(file.square({ pbrMetallicRoughness: { metallicFactor: 0 }, normalTexture: { index: 0 } }, attributes));
  await using game = await show(file.glb(), [
    Sun({ direction: [-1, -3, -2], color: "white", intensity: 2, shadows: false }),
  ]);
  const normal = [170, 200, 230].map((byte) => byte / 127.5 - 1);
  const lit = toBytes(
    radiance({ color: [1, 1, 1], metallic: 0, roughness: 1, normal, toLight: [1, 3, 2], intensity: 2 }),
  );
  expect(near((await look(game))(0, 0), lit)).toEqual(lit);
});

test("external files, a second set of uvs, vertex colours and KHR_texture_transform's own example", async () => {
  const file = new GltfFile();
  const YELLOW = [255, 255, 0];
  const blank = Array(4).fill(BLACK);
  folder.write("the maps/é.png", png([blank, blank, [RED, GREEN, BLACK, BLACK], [BLUE, WHITE, BLACK, BLACK]]));
  const source = file.add("images", { uri: "the%20maps/%C3%A9.png" });
  file.add("textures", { source, sampler: file.add("samplers", { magFilter: 9728, minFilter: 9728 }) });
  // The lower left quarter of the image, turned clockwise.
  const KHR_texture_transform = { offset: [0, 1], rotation: Math.PI / 2, scale: [0.5, 0.5], texCoord: 1 };
  const material = unlit([1, 1, 1], { baseColorTexture: { index: 0, extensions: { KHR_texture_transform } } });
  const TEXCOORD_1 = file.accessor(
    "VEC2",
    Uint8Array.from(SQUARE.uvs, (c) => c * 255),
    { normalized: true },
  );
  file.node(file.square(material, { TEXCOORD_1 }));
  file.node(file.square(undefined, { COLOR_0: file.accessor("VEC3", Array(4).fill([1, 1, 0]).flat()) }), {
    translation: [3, 0, 0],
  });
  folder.write("data 1.bin", file.bytes);
  await using game = await show(`\uFEFF${file.text("data%201.bin")}`);
  const at = await look(game);
  expect([at(-0.5, 0.5), at(0.5, 0.5), at(-0.5, -0.5), at(0.5, -0.5), at(3, 0)]).toEqual([
    BLUE,
    RED,
    WHITE,
    GREEN,
    YELLOW,
  ]);
});

test("a skinned vertex is the weighted sum of its joints' moves, and is culled where it ends up", async () => {
  const file = new GltfFile();
  const tip = file.add("nodes", { translation: [20, 1, 0] });
  const root = file.add("nodes", { children: [tip], translation: [-20, 0, 0] });
  const shift = (x, y) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, 0, 1];
  const skin = file.add("skins", {
    joints: [root, tip],
    inverseBindMatrices: file.accessor("MAT4", [...shift(-30, 0), ...shift(-50, -1)]),
  });
  const primitive = file.square(undefined, {
    POSITION: file.accessor(
      "VEC3",
      SQUARE.positions.map((c, i) => (i % 3 ? c : c + 50)),
    ),
    JOINTS_0: file.accessor("VEC4", Uint8Array.from(Array(4).fill([0, 1, 0, 0]).flat())),
    WEIGHTS_0: file.accessor("VEC4", [0.25, 0.75, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0.25, 0.75, 0, 0]),
  });
  file.node(primitive, { skin, translation: [9, 9, 9] });
  file.clip("stretch", tip, "translation", [0, 1], [20, 1, 0, 20, 5, 0]);
  await using game = await show(file.glb(), [Animation3d({ clip: "stretch", time: 0.5, speed: 0 }), Sun]);
  const at = await look(game);
  // The top edge rises by 0.75 of the tip's 2 m, and the bottom stays.
  expect([at(0, 2.45), at(0, 2.55), at(0, -0.95), at(0, -1.05), at(0.95, 0), at(1.05, 0)]).toEqual([
    WHITE,
    BLACK,
    WHITE,
    BLACK,
    WHITE,
    BLACK,
  ]);
  expect([...contentOf(game).triangles().positions.slice(0, 3)]).toEqual(closeTo([-1, 1, 0]));
});

function animated() {
  const file = new GltfFile();
  const hand = file.add("nodes", { name: "hand", translation: [1, 0, 0] });
  const node = file.node(file.square(), { name: "n", children: [hand] });
  file.clip("step", node, "translation", [0.25, 2], [1, 0, 0, 9, 0, 0], "STEP");
  file.clip("linear", node, "translation", [0, 2], [0, 0, 0, 0, 8, 0]);
  file.clip(
    "cubic",
    node,
    "translation",
    [0, 2],
    [9, 9, 9, 1, 0, 0, 3, 0, 0, -2, 0, 0, 5, 0, 0, 9, 9, 9],
    "CUBICSPLINE",
  );
  // The second key is the far twin of a turn by 120 degrees.
  file.clip("turn", node, "rotation", [0, 2], [0, 0, 0, 1, 0, 0, -Math.sin(Math.PI / 3), -0.5]);
  return file.glb();
}

test.each([
  ["step", "n", [1, 0, 0]],
  ["linear", "n", [0, 2, 0]],
  [
    "cubic",
    "n",
    [
      (2 / 64 - 3 / 16 + 1) * 1 +
        2 * (1 / 64 - 2 / 16 + 1 / 4) * 3 +
        (-2 / 64 + 3 / 16) * 5 +
        2 * (1 / 64 - 1 / 16) * -2,
      0,
      0,
    ],
  ],
  ["turn", "hand", [Math.cos(Math.PI / 6), 0.5, 0]],
])("the clip %s, a quarter through, is where appendix C has it", async (clip, node, expected) => {
  await using game = await show(animated(), [Animation3d({ clip })], LOGIC);
  await game.step(30);
  expect(placeOf(game, node)).toEqual(closeTo(expected));
});

test("clips cross-fade, survive a save halfway, finish once, and are named when unknown", async () => {
  await using game = await show(animated(), [Animation3d({ clip: "step", fade: 1 })], LOGIC);
  const animation = () => game.world.single(query(Animation3d))[0];
  await game.step(5);
  Object.assign(animation(), { clip: "linear", loop: false });
  await game.step(15);
  game.context.saves.save("mid", game.world);
  const hash = game.worldHash;
  await game.step(104);
  expect([animation().finished, ...game.world.read(AnimationFinished)]).toEqual([false]);
  await game.step();
  expect([...game.world.read(AnimationFinished)].map(({ clip }) => clip)).toEqual(["linear"]);
  await game.step(5);
  expect([...game.world.read(AnimationFinished)]).toEqual([]);
  expect(placeOf(game)).toEqual([0, 8, 0]);
  game.context.saves.load("mid", game.world);
  expect(game.worldHash).toBe(hash);
  expect(placeOf(game)).toEqual(closeTo([0.75, 0.25, 0]));
  animation().clip = "fly";
  await expect(game.step()).rejects.toThrow('no clip "fly". Its clips are: "step", "linear", "cubic", "turn"');
});

test("what is left out gives one warning", async () => {
  const file = new GltfFile();
  for (const mode of [0, 1, 4]) file.node({ ...file.square(), mode, targets: [{}] });
  file.json.extensionsUsed = ["KHR_materials_unlit", "KHR_materials_sheen"];
  using warn = spyOn(console, "warn").mockImplementation(() => {});
  await using game = await show(file.text(), [], LOGIC);
  expect(contentOf(game).triangles().indices.length).toBe(6);
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/model.gltf .*: KHR_materials_sheen, morph targets, points and lines\.$/)],
  ]);
});

test("the viewer frames a model of any size on black, and its keys change the clip", async () => {
  for (const size of [0.001, 5000]) {
    const file = new GltfFile();
    const node = file.node(file.square(), { scale: [size, size, size], translation: [size * 9, 0, 0] });
    for (const name of ["a", "b"]) file.clip(name, node, "rotation", [0], [0, 0, 0, 1]);
    await using game = await testGame(modelViewer(folder.write("view.glb", file.glb())), { size: [48, 96] });
    game.press("ArrowRight");
    await game.step();
    const picture = await game.screenshot();
    expect(picture.at(17, 48)[0]).toBeGreaterThan(200);
    expect([picture.at(7, 48), picture.at(41, 48), picture.at(24, 24), picture.at(24, 72)]).toEqual(
      Array(4).fill(BLACK),
    );
    expect(game.world.single(query(Animation3d))[0].clip).toBe("b");
  }
});

const SAMPLES = join(import.meta.dir, "../../../../shared/samples/gltf");
const sampleTest = test.skipIf(!existsSync(SAMPLES));
const WHY = "(skipped where the samples folder is absent)";

async function viewSample(name) {
  await using game = await testGame(modelViewer(resolve(SAMPLES, name)), { size: [64, 64] });
  await game.step();
  return { pixels: (await game.screenshot()).data, clips: [...contentOf(game).clips.keys()] };
}

sampleTest(`one box in three containers gives one picture ${WHY}`, async () => {
  // This one's sampler wraps in another way than the other two's, so a copy is given their default.
  const original = join(SAMPLES, "BoxTextured-glTF");
  for (const name of readdirSync(original)) folder.write(`box/${name}`, await Bun.file(join(original, name)).bytes());
  const json = await Bun.file(folder.path("box/BoxTextured.gltf")).json();
  Object.assign(json.samplers[0], { wrapS: undefined, wrapT: undefined });
  const { pixels } = await viewSample(folder.write("box/repeating.gltf", JSON.stringify(json)));
  expect(new Set(new Uint32Array(pixels.buffer)).size).toBeGreaterThan(100);
  expect((await viewSample("BoxTextured-glTF-Embedded/BoxTextured.gltf")).pixels).toEqual(pixels);
  expect((await viewSample("BoxTextured-glTF-Binary/BoxTextured.glb")).pixels).toEqual(pixels);
});

sampleTest(`the fox has its three clips ${WHY}`, async () => {
  expect((await viewSample("Fox.glb")).clips).toEqual(["Survey", "Walk", "Run"]);
});
