import { afterAll, expect, test } from "bun:test";
import { envWithoutDisplay, startX11, waitFor } from "../../support/display.ts";
import { run, start } from "../../support/program.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { GltfFile } from "./gltf-file.ts";

const BUSY = "tests/engine/render3d/programs/busy.ts";
const folder = scratchFolder();
afterAll(() => folder[Symbol.dispose]());

function skinnedModel() {
  const file = new GltfFile();
  const skin = file.add("skins", { joints: [file.add("nodes", {})] });
  const attributes = {
    JOINTS_0: file.accessor("VEC4", new Uint8Array(16)),
    WEIGHTS_0: file.accessor("VEC4", Array(16).fill(0.25)),
  };
  file.node(file.square(undefined, attributes), { skin });
  file.clip("turn", 0, "rotation", [0, 1], [0, 0, 0, 1, 0, 0, 1, 0]);
  return folder.write("skinned.glb", file.glb());
}

test("the whole pipeline stays valid while its window is resized", async () => {
  await using display = await startX11();
  await using game = start([BUSY, "--validate"], { env: { ...display.env, MODEL: skinnedModel() } });
  const window = await display.findWindow("Busy");
  const shows = (...points) =>
    waitFor(
      "the sky",
      async () => {
        const pixels = await window.pixels();
        return points.every(([x, y, blue]) => pixels.at(x, y)[2] === blue);
      },
      60,
    );
  await shows([2, 2, 255]);
  await window.move(0, 0);
  for (let i = 0; i < 30; i++) await window.resize(1 + ((i * 137) % 300), 1 + ((i * 71) % 200), { wait: false });
  await window.resize(400, 200);
  await shows([39, 2, 0], [40, 2, 255], [359, 2, 255], [360, 2, 0]);
  await window.close();
  expect(await game.ended).toMatchObject({ status: 0, errors: "" });
});

test("3D adds nothing to what a steady frame allocates", async () => {
  const measure = async (MEASURE) => {
    const env = { ...envWithoutDisplay(), MODEL: skinnedModel(), MEASURE, BUN_JSC_useGC: "0" };
    return Number.parseFloat((await run([BUSY, "--headless", "--size", "16x10"], { env })).output);
  };
  expect((await measure("with 3D")) - (await measure("without"))).toBeLessThan(0.5);
});

test("a replay of a mouse's orbit ends in the same world", async () => {
  const play = async (...flags) => {
    const stats = folder.path("stats.json");
    const env = { ...envWithoutDisplay(), MODEL: skinnedModel(), DRAG: flags.includes("--record") ? "1" : "" };
    await run([BUSY, "--headless", "--size", "16x10", "--stats", stats, ...flags], { env });
    return (await Bun.file(stats).json()).worldHash;
  };
  const recorded = await play("--frames", 9, "--record", folder.path("orbit.replay"));
  expect(await play("--replay", folder.path("orbit.replay"))).toBe(recorded);
  expect(await play("--frames", 9)).not.toBe(recorded);
});

test("a 2D game loads no 3D, and a 3D one loads the glTF library only with a model", async () => {
  const program = `
    const loaded = (part) => Object.keys(require.cache).some((path) => path.includes(part));
    const { App } = await import("framewheel");
    const { testGame } = await import("framewheel/testing");
    const seen = [loaded("render3d")];
    const { loadModel } = await import("framewheel/3d");
    seen.push(loaded("render3d"), loaded("gltf-transform"));
    await loadModel((await testGame(new App(), { graphics: false })).context.assets, ${JSON.stringify(skinnedModel())}).ready;
    console.log([...seen, loaded("gltf-transform")].join());`;
  expect(await run(["-e", program])).toMatchObject({ output: "false,true,false,true\n" });
});
