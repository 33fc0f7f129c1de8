import { expect, spyOn, test } from "bun:test";
import { App, backbuffer, ChildOf, colorAttachment, Hidden, pass, query } from "framewheel";
import {
  box,
  Camera3d,
  capsule,
  cylinder,
  euler,
  geometry,
  Mesh,
  material,
  materialShader,
  OrbitCamera,
  plane,
  Quality3d,
  render3d,
  Sun,
  sphere,
  Transform3d,
} from "framewheel/3d";
import { testGame } from "framewheel/testing";
import { CommandBuffer } from "../../../src/vk/command-buffer.ts";
import invert from "../render2d/shaders/invert.frag";
import {
  BLACK,
  BLUE,
  flatApp,
  flatScene,
  GREEN,
  image,
  look,
  near,
  RED,
  SQUARE,
  square,
  toBytes,
  WHITE,
} from "./scene.ts";
import halves from "./shaders/halves.frag";

const flat = (options = {}, more = {}) =>
  Mesh({ geometry: square, material: material({ unlit: true, ...options }), ...more });
const at3d = (x, y, z = 0, more = {}) => Transform3d({ position: [x, y, z], ...more });

test("a mesh, a camera and a sun look right with the defaults", async () => {
  const app = new App({ size: [240, 135] }).use(render3d()).add("startup", ({ world }) => {
    world.spawn(Transform3d, Camera3d, OrbitCamera({ distance: 6, pitch: 0.3 }), Sun);
    world.spawn(at3d(0, -0.5), Mesh({ geometry: plane(8), material: material({ color: "gray" }) }));
    for (const [i, shape] of [box(), sphere(), cylinder(), capsule(0.3, 1)].entries())
      world.spawn(at3d(i * 1.5 - 2.25, 0), Mesh({ geometry: shape, tint: ["white", "tomato", "gold", "teal"][i] }));
  });
  await using game = await testGame(app);
  await game.step();
  await expect(game).toMatchScreenshot("defaults", { pixels: 0.005 });
});

test("back faces are culled unless double-sided, and a mirror keeps its front", async () => {
  await using game = await flatScene(({ world }) => {
    const turned = { rotation: euler(0, Math.PI) };
    world.spawn(at3d(-3, 0, 0, turned), flat());
    world.spawn(at3d(-1, 0, 0, turned), flat({ doubleSided: true }));
    world.spawn(at3d(1, 0, 0, { scale: [-1, 1, 1] }), flat());
    world.spawn(Transform3d, flat(), ChildOf({ parent: world.spawn(at3d(3, 0, 0, { scale: [1, -1, 1] })) }));
    world.spawn(at3d(0, 3), flat(), Hidden);
  });
  const at = await look(game);
  expect([at(-3, 0), at(-1, 0), at(1, 0), at(3, 0), at(0, 3)]).toEqual([BLACK, WHITE, WHITE, WHITE, BLACK]);
});

test("what blends is drawn from far to near, in linear light, whatever the order of spawning", async () => {
  await using game = await flatScene(({ world }) => {
    world.spawn(at3d(0, 0, 3), flat({ color: "#ff000080" }));
    world.spawn(at3d(0, 0, 1), flat({ color: "#ff000080" }));
    world.spawn(at3d(0, 0, 2), flat({ color: "#00ff0080" }));
    world.spawn(at3d(0, 0, 0), flat({ color: "blue" }));
  });
  const expected = toBytes([0.5 + 0.125, 0.25, 0.125]);
  expect(near((await look(game))(0, 0), expected)).toEqual(expected);
});

test("vertex colours and tints multiply, maps lie upright, and distant ones use their mips", async () => {
  await using game = await flatScene((context) => {
    const { world } = context;
    const colored = geometry("colored", { ...SQUARE, colors: Array(4).fill([1, 0.25, 1, 1]).flat() });
    world.spawn(at3d(-3, 0), flat({}, { geometry: colored, tint: "yellow" }));
    world.spawn(
      at3d(0, 0),
      flat({
        colorMap: image(context, "corners", [
          [RED, GREEN],
          [BLUE, WHITE],
        ]),
        filter: "nearest",
      }),
    );
    const stripes = image(context, "stripes", Array(4).fill([WHITE, BLACK, BLACK, BLACK]));
    world.spawn(at3d(3, 0), flat({ colorMap: stripes, uvScale: [64, 64] }));
  });
  const at = await look(game);
  expect(at(-3, 0)).toEqual(toBytes([1, 0.25, 0]));
  expect([at(-0.5, 0.5), at(0.5, 0.5), at(-0.5, -0.5), at(0.5, -0.5)]).toEqual([RED, GREEN, BLUE, WHITE]);
  const grey = toBytes([0.25, 0.25, 0.25]);
  expect(near(at(3, 0), grey, 2)).toEqual(grey);
});

test("equal meshes take one draw, and those out of view none", async () => {
  await using game = await flatScene(({ world }) => {
    for (let i = 0; i < 3000; i++)
      world.spawn(at3d(i % 2 ? 0 : 100, 0, -i / 10), Mesh({ geometry: box(2), material: material({ unlit: true }) }));
    for (const place of [
      [-7, 0, 0],
      [0, 7, 0],
      [0, 0, 13],
      [0, 0, -1000],
    ])
      world.spawn(at3d(...place), flat());
    // Its origin is out of view, and a corner of it is not.
    world.spawn(at3d(8, -3, 0, { scale: [5, 0.5, 1] }), flat({ color: "red" }));
    const far = geometry("far off", { ...SQUARE, positions: SQUARE.positions.map((c, i) => (i % 3 ? c : c + 50)) });
    for (const x of [0, -53]) world.spawn(at3d(x, 3), flat({ color: "blue" }, { geometry: far }));
  });
  using draws = spyOn(CommandBuffer.prototype, "drawIndexed");
  const at = await look(game);
  expect(draws.mock.calls.map(([, instances]) => instances).sort((a, b) => a - b)).toEqual([1, 1, 1500]);
  expect([at(3.5, -3), at(-3, 3)]).toEqual([RED, BLUE]);
});

test("a game's own shader is a material", async () => {
  await using game = await flatScene(({ world }) =>
    world.spawn(Transform3d, flat({ color: "red", shader: materialShader(halves), params: [0, 1, 0, 1] })),
  );
  const at = await look(game);
  expect([at(-0.5, 0), at(0.5, 0)]).toEqual([RED, GREEN]);
});

test("the picture keeps to the letterbox at any size and scale, under the 2D layer and over the background", async () => {
  const app = flatApp(
    ({ world }) => world.spawn(at3d(3, 3, 0, { scale: [3, 3, 1] }), flat({ color: "red" })),
    {},
    { background: "blue" },
  );
  await using game = await testGame(app.add("update", ({ draw }) => draw.rect(40, 8, 8, 8, "lime")));
  for (const [width, height, renderScale] of [
    [128, 64, 1],
    [1, 1, 0.1],
    [256, 128, 0.5],
  ]) {
    game.world.setResource(Quality3d, { renderScale });
    game.context.gpu.resize(width, height);
    await game.step(2);
    if (width === 1) continue;
    const picture = await game.screenshot();
    const at = (x, y) => picture.at(width / 4 + (x * height) / 64, (y * height) / 64);
    expect([at(-1, 4), at(30, 4), at(33, 4), at(63, 30), at(64, 4), at(44, 12), at(44, 34)]).toEqual([
      BLACK,
      BLUE,
      RED,
      RED,
      BLACK,
      GREEN,
      BLUE,
    ]);
  }
});

test("a game's passes draw over the 3D picture, unless they ask to come before it", async () => {
  const app = flatApp(() => {})
    .add("render", pass({ name: "over", uses: [colorAttachment(backbuffer)] }))
    .add("render", pass({ name: "under", before: "tonemap3d", uses: [colorAttachment(backbuffer)] }));
  await using game = await testGame(app);
  await game.step(3);
  const { gpu } = game.context;
  expect(gpu.plan.toText()).toMatch(/background.*under.*tonemap3d.*over/s);
  const passes = [...gpu.passes];
  await game.step(2);
  expect(gpu.passes.every((each, i) => each === passes[i])).toBe(true);
  game.world.despawnAll(query(Camera3d));
  await game.step();
  expect(gpu.plan.toText()).not.toMatch(/^pass \w+3d/m);
});

test("each built-in geometry is closed, faces outwards and has its volume", () => {
  const volumes = [
    [box(1, 2, 3), 6],
    [sphere(2, 128), (32 * Math.PI) / 3],
    [cylinder(1, 3, 128), 3 * Math.PI],
    [capsule(1, 5, 128), (13 * Math.PI) / 3],
  ];
  for (const [{ positions, indices, vertices }, volume] of volumes) {
    let sum = 0;
    for (let i = 0; i < indices.length; i += 3) {
      const [a, b, c] = [0, 1, 2].map((corner) => positions.subarray(indices[i + corner] * 3));
      sum +=
        (a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0])) /
        6;
    }
    expect(sum / volume).toBeCloseTo(1, 2);
    const outwards = (i) =>
      [0, 1, 2].reduce((dot, axis) => dot + positions[i * 3 + axis] * vertices.normals[i * 3 + axis], 0);
    expect(indices.every((i) => outwards(i) > 0)).toBe(true);
  }
});

test.each([
  [() => box(0), "width of a box must be a number above 0"],
  [() => capsule(1, 1), "at least 2"],
  [() => geometry("bad", { ...SQUARE, indices: [0, 1, 4] }), 'geometry "bad" has the index 4'],
  [() => geometry("bad", { ...SQUARE, uvs: [0] }), "1 numbers in uvs"],
  [() => geometry("bad", { positions: Array(9).fill(Number.NaN) }), "NaN in positions"],
  [() => material({ colour: "red" }), '"colour" is not a known material option'],
  [() => material({ roughness: 2 }), "from 0 to 1"],
  [() => material({ colorMap: "wood.png" }), "assets.image"],
  [() => materialShader(invert), "#include <framewheel/material.glsl>"],
  [() => render3d({ samples: 3 }), "1, 4"],
  [() => new App().use(render3d(), render3d()), "added twice"],
])("bad input is refused where it is given: %#", (call, message) => {
  expect(call).toThrow(message);
});

test("a field of view in degrees is refused", async () => {
  await using game = await testGame(flatApp(({ world }) => world.spawn(Transform3d, Camera3d({ fov: 60 }))));
  await expect(game.step()).rejects.toThrow("in radians");
});
