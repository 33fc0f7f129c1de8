import { expect, test } from "bun:test";
import { develop, glowingTriangle } from "../../cli/dev-project.ts";

test("a saved model and a saved material shader show in a still scene under `framewheel dev`", async () => {
  await using game = develop({
    "thing.gltf": glowingTriangle([1, 0, 0]),
    "paint.frag": "#version 450\n#include <framewheel/material.glsl>\nvoid main() { color = vec4(0, 1, 0, 1); }",
    "main.ts": `import * as fw from "framewheel"; import * as d from "framewheel/3d";
      import { report } from "./report.ts"; import paint from "./paint.frag";
      const shader = d.materialShader(paint);
      await new fw.App({ size: [64, 64] })
        .use(d.render3d())
        .add("startup", ({ world, assets }) => {
          const at = (x, z) => d.Transform3d({ position: [x, 0, z] });
          world.spawn(at(0, 9), d.Camera3d({ orthographic: true, height: 8, toneMapping: false }), d.Sky({ ambient: 0 }));
          world.spawn(at(-2, 0), d.Model({ model: d.loadModel(assets, "thing.gltf") }));
          world.spawn(at(2, 0), d.Mesh({ material: d.material({ shader }) }));
        })
        .add("render", report(({ gpu }) => {
          gpu.read(fw.backbuffer).then(({ data }) => {
            globalThis.seen = [16, 48].map((x) => data.subarray((32 * 64 + x) * 4).slice(0, 3).join()).join(" ");
          }, () => {});
          return { seen: globalThis.seen, still: gpu.device.undisposed.includes("still meshes") };
        }))
        .run();`,
  });
  const shows = (colors) => game.until(({ seen, still }) => still && seen === colors);
  await shows("255,0,0 0,255,0");
  game.write("thing.gltf", glowingTriangle([0, 0, 1]));
  await shows("0,0,255 0,255,0");
  game.edit("paint.frag", "vec4(0, 1, 0, 1)", "vec4(1, 1, 0, 1)");
  expect(await shows("0,0,255 255,255,0")).toMatchObject({ validated: true });
});
