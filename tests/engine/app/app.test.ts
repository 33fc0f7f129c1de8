import { expect, test } from "bun:test";
import { rmSync } from "node:fs";
import {
  App,
  backbuffer,
  colorAttachment,
  component,
  f32,
  flag,
  pass,
  query,
  Rectangle,
  Sprite,
  Transform,
} from "framewheel";
import { Screenshot, testGame } from "framewheel/testing";
import { CHECKOUT, run } from "../../support/program.ts";
import { scratchFolder } from "../../support/scratch.ts";

test("stages run in order, and the passes after the render systems", async () => {
  const log = [];
  const app = new App({ size: [8, 8], fixedRate: 120 }).prepare(async () => void log.push("prepare"));
  app.add(
    "render",
    pass({ name: "last", uses: [], record: ({ world }) => void log.push(world.count(query(Transform))) }),
  );
  for (const stage of ["shutdown", "render", "update", "fixed", "startup"]) app.add(stage, () => void log.push(stage));
  {
    await using game = await testGame(app);
    await game.step();
  }
  expect(log).toEqual(["prepare", "startup", "fixed", "fixed", "update", "render", 0, "shutdown"]);
});

test("one app runs twice at once, with worlds of their own", async () => {
  const Count = component("Count", { value: f32 });
  const app = new App({ size: [8, 8] })
    .add("startup", ({ world, random }) =>
      world.spawn(Count, Transform({ x: 4, y: 4 }), Rectangle({ color: random.seed ? "red" : "blue" })),
    )
    .add("fixed", ({ world }) => world.each(query(Count), (count) => count.value++));
  await using first = await testGame(app, { seed: 1 });
  await using second = await testGame(app);
  await first.step(3);
  await second.step(5);
  expect([first, second].map(({ world }) => world.single(query(Count))[0].value)).toEqual([3, 5]);
  expect([(await first.screenshot()).at(4, 4), (await second.screenshot()).at(4, 4)]).toEqual([
    [255, 0, 0],
    [0, 0, 255],
  ]);
});

test("a plugin is applied once", async () => {
  let runs = 0;
  const counter = (app) => void app.add("update", () => void runs++);
  await using game = await testGame(
    new App().use(counter, (app) => void app.use(counter)),
    { graphics: false },
  );
  await game.step();
  expect(runs).toBe(1);
});

test("a game's passes go between the background and the 2D ones, unless they say otherwise", async () => {
  const drawn = (name, after?) => pass({ name, after, uses: [colorAttachment(backbuffer)] });
  const app = new App({ size: [8, 8] })
    .add("render", [drawn("sky"), drawn("glow", "world2d")])
    .add("update", ({ draw }) => {
      draw.circle(0, 0, 1, "red");
      draw.screen.circle(0, 0, 1, "red");
    });
  await using game = await testGame(app);
  await game.step();
  expect(game.context.gpu.plan.passes).toEqual(["background", "sky", "world2d", "glow", "screen2d"]);
});

test("a save restores the random generator", async () => {
  await using game = await testGame(new App(), { graphics: false, seed: 7 });
  const { saves, world } = game.context;
  game.context.random.range(0, 1);
  saves.save("slot", world);
  const next = game.context.random.range(0, 1);
  saves.load("slot", world);
  expect(game.context.random.range(0, 1)).toBe(next);
});

test("a save whose asset is gone is refused without being called damaged", async () => {
  using folder = scratchFolder();
  new Screenshot(1, 1, new Uint8Array(4)).save(folder.path("dot.png"));
  await using game = await testGame(new App({ folder: folder.root }), { graphics: false });
  const { saves, world, assets } = game.context;
  world.spawn(Sprite({ image: assets.image("dot.png") }));
  await game.step();
  saves.save("slot", world);
  rmSync(folder.path("dot.png"));
  expect(() => saves.load("slot", world)).toThrow(
    expect.objectContaining({ reason: "asset", message: expect.not.stringContaining("delete") }),
  );
});

test("a flag gives its default, or what the test passes", async () => {
  const level = flag("level", 1, "where to start");
  await using plain = await testGame(new App({ flags: [level] }), { graphics: false });
  await using told = await testGame(new App({ flags: [level] }), { graphics: false, flags: ["--level", "4"] });
  expect([plain, told].map(({ context }) => context.game.flag(level))).toEqual([1, 4]);
});

test("wrong options and stages are refused by name", () => {
  expect(() => new App({ size: [0, 10] })).toThrow("from 1 to 16384, not 0");
  expect(() => new App({ scaling: "stretch" })).toThrow("letterbox, integer, fill");
  expect(() => new App({ background: "blak" })).toThrow('"blak" is not a CSS colour');
  expect(() => new App().add("updat", () => {})).toThrow('"updat" is not a known stage');
  expect(() => new App().add("update", pass({ name: "glow", uses: [] }))).toThrow(
    'Add pass "glow" to the "render" stage',
  );
});

test("importing every entry point loads no native library and no wasm", async () => {
  const { exports } = await Bun.file(`${CHECKOUT}/package.json`).json();
  const entries = Object.keys(exports)
    .filter((name) => name !== "./testing")
    .map((name) => `framewheel${name.slice(1)}`);
  const script = `
    for (const name of ["Module", "Instance", "instantiate", "compile"]) WebAssembly[name] = () => console.log("wasm");
    for (const entry of ${JSON.stringify(entries)}) await import(entry);
    console.log(/vulkan|SDL/.test(await Bun.file("/proc/self/maps").text()));`;
  expect(await run(["-e", script])).toEqual({ status: 0, errors: "", output: "false\n" });
});
