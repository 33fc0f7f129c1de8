import { expect, test } from "bun:test";
import { App, backbuffer, colorAttachment, pass, query } from "framewheel";
import {
  box,
  geometry,
  loadModel,
  Mesh,
  Model,
  material,
  materialShader,
  render3d,
  sphere,
  Transform3d,
} from "framewheel/3d";
import { testGame } from "framewheel/testing";
import { compileShader } from "framewheel/vk";
import { scratchFolder } from "../../support/scratch.ts";
import { GltfFile, png, unlit } from "./gltf-file.ts";
import { BLUE, flatApp, flatScene, GREEN, look, RED, SQUARE, square } from "./scene.ts";
import halves from "./shaders/halves.frag";

function modelOf(color) {
  const file = new GltfFile();
  file.node(file.square(unlit(color)));
  return file.glb();
}

function populate({ world, assets }) {
  const at = (x) => Transform3d({ position: [x, 0, 0] });
  world.spawn(at(-3), Model({ model: loadModel(assets, "thing.glb") }));
  world.spawn(
    at(0),
    Mesh({ geometry: sphere(0.9), material: material({ unlit: true, colorMap: assets.image("map.png") }) }),
  );
  world.spawn(
    at(3),
    Mesh({
      geometry: square,
      material: material({ unlit: true, shader: materialShader(halves), params: [0, 0, 1, 1] }),
    }),
  );
}

function assetFolder() {
  const folder = scratchFolder();
  folder.write("thing.glb", modelOf([1, 0, 0]));
  folder.write("map.png", png([[GREEN]]));
  return folder;
}

async function colors(game) {
  const at = await look(game);
  return [at(-3, 0), at(0, 0), at(3.5, 0)];
}

test("a save made without graphics gives another game the same hash and picture", async () => {
  using folder = assetFolder();
  const saves = folder.path("saves");
  await using first = await flatScene(populate, {}, { folder: folder.root }, { saves, graphics: false });
  first.context.saves.save("slot", first.world);
  const other = ({ world }) => world.spawn(Mesh({ geometry: box(7), material: material({ color: "pink" }) }));
  await using second = await flatScene(other, {}, { folder: folder.root }, { saves });
  second.context.saves.load("slot", second.world);
  expect(second.worldHash).toBe(first.worldHash);
  await second.step();
  expect(await colors(second)).toEqual([RED, GREEN, BLUE]);
  second.world.each(query(Mesh), (mesh) => (mesh.material = material({ ...mesh.material.options, roughness: 0.1 })));
  expect(second.worldHash).not.toBe(first.worldHash);
});

test("models, maps, shaders and passes are reloaded, and the old ones freed", async () => {
  using folder = assetFolder();
  const overlay = (name) => pass({ name, uses: [colorAttachment(backbuffer)] });
  await using game = await testGame(flatApp(populate, {}, { folder: folder.root }).add("render", overlay("old")));
  const { assets, gpu } = game.context;
  const objects = async () => {
    await game.step(4);
    return [...gpu.device.objects].length;
  };
  const before = await objects();
  await assets.store.reload(folder.write("thing.glb", modelOf([0, 1, 0])));
  await assets.store.reload(folder.write("map.png", png([[BLUE]])));
  const source = "#include <framewheel/material.glsl>\nvoid main() { color = params.bgra; }";
  materialShader(compileShader(folder.write("halves.frag", source)));
  game.session.install(new App().use(render3d({ smoothEdges: false, shadowSize: 256 })).add("render", overlay("new")));
  expect(await colors(game)).toEqual([GREEN, BLUE, RED]);
  expect(await objects()).toBe(before);
  await expect(assets.store.reload(folder.write("thing.glb", "{"))).rejects.toThrow("thing.glb");
  expect(await colors(game)).toEqual([GREEN, BLUE, RED]);
});

test("a new geometry and material in every frame do not pile up, and reused numbers draw the new ones", async () => {
  await using game = await flatScene(({ world }) => world.spawn(Transform3d, Mesh));
  const [mesh] = game.world.single(query(Mesh));
  for (let i = 0; i < 120; i++) {
    mesh.geometry = box(1 + i / 30);
    mesh.material = material({ unlit: true, color: `rgb(${i + 100} 0 0)` });
    expect((await look(game))(0.25 + i / 60, 0)).toEqual([i + 100, 0, 0]);
  }
  expect(game.context.gpu.device.undisposed.filter((name) => name.startsWith("box")).length).toBeLessThan(50);
});

test("a geometry takes over from another of its name", async () => {
  await using game = await flatScene(({ world }) =>
    world.spawn(
      Transform3d,
      Mesh({ geometry: geometry("sheet", SQUARE), material: material({ unlit: true, color: "red" }) }),
    ),
  );
  game.world.single(query(Mesh))[0].geometry = geometry("sheet", {
    ...SQUARE,
    positions: SQUARE.positions.map((c) => c * 3),
  });
  expect((await look(game))(2.5, 0)).toEqual(RED);
  expect(game.context.gpu.device.undisposed.filter((name) => name.includes("sheet")).length).toBe(1);
});
