import { expect, test } from "bun:test";
import { query } from "framewheel";
import {
  box,
  Camera3d,
  Fog,
  lookAt,
  Mesh,
  material,
  PointLight,
  plane,
  Quality3d,
  Sky,
  Sun,
  Transform3d,
  worldToScreen,
} from "framewheel/3d";
import { BLACK, flatScene, image, look, near, radiance, square, toBytes, toLinear, WHITE } from "./scene.ts";

const wall = (options, position = [0, 0, 0], size = 1) => [
  Transform3d({ position, scale: [size, size, size] }),
  Mesh({ geometry: square, material: material(options) }),
];
const MATT = { color: [1, 1, 1], metallic: 0, roughness: 1 };

function expectLight(actual, light, slack = 1) {
  expect(near(actual, toBytes(light), slack)).toEqual(toBytes(light));
}

test("a lit plane has the colour of the specification's BRDF", async () => {
  const cases = [
    [0, 1],
    [0, 0.4],
    [1, 0.5],
    [0.5, 0.7],
  ];
  await using game = await flatScene(({ world }) => {
    world.spawn(Sun({ color: "white", intensity: 2, shadows: false }));
    for (const [i, [metallic, roughness]] of cases.entries())
      world.spawn(...wall({ color: "rgb(200 120 40)", metallic, roughness }, [i * 2 - 3, 0, 0]));
  });
  for (const toLight of [
    [1, 2, 3],
    [0.2, 0, 1],
    [5, 0, 1],
  ]) {
    game.world.single(query(Sun))[0].direction.set(toLight.map((c) => -c));
    const at = await look(game);
    for (const [i, [metallic, roughness]] of cases.entries())
      expectLight(
        at(i * 2 - 3, 0),
        radiance({ color: [200, 120, 40].map(toLinear), metallic, roughness, toLight, intensity: 2 }),
      );
  }
});

test("point lights fall off as KHR_lights_punctual says, and the nearest are kept", async () => {
  await using game = await flatScene(
    ({ world }) => {
      world.spawn(...wall({ roughness: 1 }, [0, 0, 0], 4));
      world.spawn(Transform3d({ position: [0, 0, 1] }), PointLight({ color: "red" }));
      world.spawn(Transform3d({ position: [0, 0, 2] }), PointLight({ intensity: 6, range: 4 }));
    },
    { pointLights: 1 },
  );
  const at = await look(game);
  for (const x of [0, 1, 2.5]) {
    const toLight = [-x - 1 / 16, 1 / 16, 2];
    const distance = Math.hypot(...toLight);
    expectLight(at(x, 0), radiance({ ...MATT, toLight, intensity: (6 * (1 - (distance / 4) ** 4)) / distance ** 2 }));
  }
  expect(at(3.5, 3.5)).toEqual(BLACK);
});

test("a shadow lies where the sun's direction puts it, also from a caster out of view or with a mask", async () => {
  await using game = await flatScene((context) => {
    const { world } = context;
    world.spawn(Sun({ direction: [1, 0, -1], color: "white", intensity: 2, shadowDistance: 14 }));
    world.spawn(...wall({ roughness: 1 }, [0, 0, 0], 4));
    world.spawn(...wall({}, [-2, 2.5, 3]));
    world.spawn(...wall({}, [-30, 0, 28]));
    const colorMap = image(context, "half", [[[255, 255, 255, 0], WHITE]]);
    world.spawn(...wall({ colorMap, alphaMode: "mask", filter: "nearest" }, [-7, -2.5, 8]));
    world.spawn(...wall({}, [-7, 0, 9]), Mesh({ castShadow: false }));
  });
  const lit = radiance({ ...MATT, toLight: [-1, 0, 1], intensity: 2 });
  for (const quality of [{}, { shadowFilter: "soft", shadowCascades: 4, shadowSize: 512 }]) {
    game.world.setResource(Quality3d, quality);
    const at = await look(game);
    for (const [x, y] of [
      [0.25, 2.5],
      [1.7, 2.5],
      [1, 1.8],
      [-2.75, 0],
      [-1.3, 0],
      [1.5, -2.5],
    ])
      expect(at(x, y)).toEqual(BLACK);
    for (const [x, y] of [
      [-0.3, 2.5],
      [2.25, 2.5],
      [1, 1.3],
      [-3.3, 0],
      [-0.75, 0],
      [0.5, -2.5],
      [2, 0],
    ])
      expectLight(at(x, y), lit);
  }
});

test("in perspective, each cascade puts its shadows right, and lit ground has no acne", async () => {
  const depths = [2, -3, -20];
  await using game = await flatScene(
    ({ world }) => {
      const eye = [0, 4, 8];
      world.spawn(Transform3d({ position: eye, rotation: lookAt(eye, [0, 0, -1]) }), Camera3d({ toneMapping: false }));
      world.spawn(Sun({ direction: [1, -1, 0], color: "white", intensity: 2 }));
      world.spawn(Transform3d, Mesh({ geometry: plane(200), material: material({ roughness: 1 }) }));
      for (const z of depths)
        world.spawn(Transform3d({ position: [-20, 20, z] }), Mesh({ geometry: box(2, 0.1, -z / 4 + 2) }));
    },
    { preset: "medium", shadowSize: 512, bloom: false },
    { size: [128, 128] },
  );
  const picture = await game.screenshot();
  const at = (point) => picture.at(...Object.values(worldToScreen(game.context, point)));
  for (const z of depths) {
    expect(at([0, 0, z])).toEqual(BLACK);
    for (const x of [-1.8, 1.8])
      expectLight(
        at([x, 0, z]),
        radiance({ ...MATT, normal: [0, 1, 0], toEye: [-x, 4, 8 - z], toLight: [-1, 1, 0], intensity: 2 }),
      );
  }
});

test("normal, metallic-roughness, occlusion and emissive maps are read by glTF's conventions", async () => {
  await using game = await flatScene((context) => {
    const pixel = (...color) => image(context, `${color}`, [[color]]);
    context.world.spawn(Sun({ direction: [-1, -2, -3], color: "white", intensity: 2, shadows: false }));
    const maps = {
      normalMap: pixel(100, 200, 230),
      metallicRoughnessMap: pixel(0, 153, 102),
      emissiveMap: pixel(0, 0, 128),
      occlusionMap: pixel(51, 0, 0),
    };
    context.world.spawn(...wall({ ...maps, metallic: 1, roughness: 1, normalScale: 0.5, occlusionStrength: 0.5 }));
    context.world.spawn(
      ...wall({ ...maps, metallic: 1, roughness: 1, normalScale: 0.5, occlusionStrength: 0 }, [2, 0, 0]),
    );
  });
  const normal = [100, 200, 230].map((byte, i) => (byte / 127.5 - 1) * (i < 2 ? 0.5 : 1));
  const light = radiance({ color: [1, 1, 1], metallic: 0.4, roughness: 0.6, normal, toLight: [1, 2, 3], intensity: 2 });
  light[2] += toLinear(128);
  expectLight((await look(game))(0, 0), light);
  // Under an even white sky, a white surface is white but for its occlusion.
  game.world.removeAll(query(Sun), Sun);
  game.world.spawn(Sky({ zenith: "white", horizon: "white", ground: "white", ambient: 0.5, visible: false }));
  const at = await look(game);
  expectLight(at(2, 0).slice(0, 2), [0.5, 0.5]);
  expectLight(at(0, 0).slice(0, 2), [0.3, 0.3]);
});

test("fog mixes by distance, and tone mapping follows Khronos PBR Neutral", async () => {
  await using game = await flatScene(({ world }) => {
    world.spawn(...wall({ color: "red", unlit: true }), Fog({ color: "blue", start: 5, end: 25 }));
  });
  expectLight((await look(game))(0, 0), [0.75, 0, 0.25]);
  const [camera] = game.world.single(query(Camera3d));
  Object.assign(camera, { toneMapping: true, exposure: 4 });
  const peak = 1 - 0.24 ** 2 / (3 + 0.24 - 0.76);
  const kept = 1 / (0.15 * (3 - peak) + 1);
  expectLight(
    (await look(game))(0, 0),
    [3, 0, 1].map((c) => ((c * peak) / 3) * kept + peak * (1 - kept)),
  );
});

test("only light beyond white blooms, and four samples give an edge its share", async () => {
  await using game = await flatScene(
    ({ world }) => world.spawn(...wall({ color: "black", emissive: "red" }, [1 / 16, 0, 0])),
    { preset: "high" },
  );
  let at = await look(game);
  expect(at(1.5, 0)).toEqual(BLACK);
  expect(near(at(1, 0), [128, 0, 0])).toEqual([128, 0, 0]);
  game.world.single(query(Mesh))[0].material = material({ color: "black", emissive: "red", emissiveStrength: 16 });
  at = await look(game);
  expect(at(1.5, 0)[0]).toBeGreaterThan(at(2, 0)[0]);
  expect(at(2, 0)[0]).toBeGreaterThan(20);
  expect(at(1.5, 0).slice(1)).toEqual([0, 0]);
  const names = game.context.gpu.plan.toText();
  expect(names).toMatch(/shadow3d.*scene3d.*bloom down 2.*bloom up 1.*tonemap3d/s);
});
