import { expect, test } from "bun:test";
import { readFileSync, rmSync } from "node:fs";
import { Watcher } from "../../src/cli/dev/watcher.ts";
import { png } from "../engine/assets/files.ts";
import { wav } from "../engine/audio/files.ts";
import { FILES, layer, tileset, tmx } from "../engine/tilemap/maps.ts";
import { envWithoutDisplay } from "../support/display.ts";
import { run } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";
import { CLI, develop, glowingTriangle, project } from "./dev-project.ts";

const HEAD = `import * as fw from "framewheel"; import { report } from "./report.ts";`;
const APP = "new fw.App({ size: [64, 64] })";

test("a world keeps its fields, resources, states, events, rebindings and timers", async () => {
  await using game = develop({
    "kept.ts": "export const kept = { imports: (globalThis.imports = (globalThis.imports ?? 0) + 1) };",
    "main.ts": `${HEAD} import { kept } from "./kept";
      const Ship = fw.component("Ship", { fuel: fw.f32, crew: fw.f32 });
      const Tally = fw.resource("Tally", () => ({ starts: 0, entered: 0, added: 0, changed: 0, sent: 0, heard: 0 }));
      const Ping = fw.event("Ping");
      const Mode = fw.state("Mode", ["menu", "playing"]);
      const keys = fw.actions({ jump: ["Space"] });
      const app = ${APP}
        .add("startup", ({ world, time, input }) => {
          world.resource(Tally).starts++;
          kept.ship = world.spawn(Ship({ fuel: 7, crew: 2 }));
          world.setState(Mode, "playing");
          input.bindings.set(keys.jump, ["KeyJ"]);
          time.every(1 / 60, () => {
            world.resource(Tally).sent += world.get(kept.ship, Ship).fuel / 7;
            world.emit(Ping);
          });
        })
        .add(Mode.enter("playing"), ({ world }) => world.resource(Tally).entered++)
        .add("update", ({ world }) => {
          world.resource(Tally).heard += world.read(Ping).length;
          world.resource(Tally).added += world.count(fw.query(Ship).added(Ship));
          world.resource(Tally).changed += world.count(fw.query(Ship).changed(Ship));
        })
        .add("render", report(({ world, input }) => ({
          version: 1, ...world.resource(Tally), ...kept, ship: world.get(kept.ship, Ship), mode: world.state(Mode),
          jump: input.bindings.get(keys.jump),
        })));
      if (import.meta.main) await app.run();
      process.exit(9);`,
  });
  await game.until(({ sent }) => sent > 3);
  game.edit("main.ts", "version: 1", "version: 2");
  expect(await game.until(({ version }) => version === 2)).toMatchObject({ added: 1, changed: 1 });

  game.edit("main.ts", "crew: fw.f32", "hull: fw.u8(9)");
  game.edit("main.ts", "starts: 0,", "starts: 0, port: 'home',");
  await game.until(({ port }) => port);
  const status = await game.later();
  expect(status).toMatchObject({ starts: 1, entered: 1, added: 1, imports: 1, mode: "playing", jump: ["KeyJ"] });
  expect(status.ship).toEqual({ fuel: 7, hull: 9 });
  expect([status.sent, status.heard, status.validated]).toEqual([status.steps, status.steps, true]);

  game.write("main.ts", readFileSync(game.folder.path("main.ts"), "utf8").replaceAll('"playing"', '"flying"'));
  await game.until(({ mode }) => mode === "menu");
  game.child.kill("SIGINT");
  expect(await game.ended).toBe(130);
});

test("each kind of broken code is shown with its place, and the next good save goes on", async () => {
  const good = (value) => `export function rule(context) {\n  globalThis.value = ${value};\n}`;
  await using game = develop({
    "rule.ts": good(0),
    "data.json": "{}",
    "main.ts": `${HEAD}\nimport { rule } from "./rule.ts"; import "./data.json";
      await ${APP}.add("update", rule).add("render", report(() => ({ value: globalThis.value }))).run();`,
  });
  const faults = [
    [good("1 +* 2"), /rule\.ts:2:\d+: Unexpected \*/],
    [good("context.nothing.here"), /System "rule" failed in update: .*\n +at rule \(rule\.ts:2:/],
    [`${good(1)}\nthrow new Error("at the top");`, /at the top\n +at .*rule\.ts:4:/],
    ["export const other = 1;", /main\.ts:2:\d+: .*"rule"/],
    [`async function slow() {}\nexport { slow as rule };`, /System "slow" is async/],
    [good("setTimeout(() => { throw new Error('later'); })"), /later\n +at .*rule\.ts:2:/],
  ];
  await game.later();
  for (const [index, [code, message]] of faults.entries()) {
    game.write("rule.ts", code);
    await game.says(message);
    const { steps } = await game.later(2);
    expect((await game.later()).steps).toBe(steps);
    game.write("rule.ts", good(index + 10));
    expect((await game.until(({ value }) => value === index + 10)).steps).toBeGreaterThan(steps);
  }
  game.write("data.json", '{\n"a": ]');
  await game.says(/data\.json:2:/);
  game.write("data.json", "{}");
  game.write("rule.ts", `\nexport { rule } from "./new/rule";`);
  await game.says(/rule\.ts:2: Cannot find "\.\/new\/rule"/);
  game.write("new/rule.ts", good(99));
  await game.until(({ value }) => value === 99);
  expect(game.terminal()).not.toContain("Restarted");
});

test("a startup that throws is run again, and a plugin that is added gets its preparation", async () => {
  await using game = develop({
    "main.ts": `${HEAD} import { physics2d, Body, CircleCollider } from "framewheel/physics2d";
      await ${APP}/*plugin*/.add("startup", ({ world }) => { world.spawn(fw.Transform, Body, CircleCollider); oops(); })
        .add("render", report(({ world }) => ({ version: 1, y: world.single(fw.query(fw.Transform))[0].y })))
        .run();`,
  });
  await game.says(/oops is not defined\n.*main\.ts:2:/);
  game.edit("main.ts", "oops();", "");
  expect((await game.later()).y).toBe(0);
  game.edit("main.ts", "/*plugin*/", ".use(physics2d())");
  const { y } = await game.until(({ y }) => y > 20);
  game.edit("main.ts", "version: 1", "version: 2");
  const reloaded = await game.until(({ version }) => version === 2);
  expect(reloaded.y).toBeGreaterThan(y);
  expect((await game.later()).y).toBeGreaterThan(reloaded.y);
});

test("maps, their images and sounds reload, and a missing file is waited for", async () => {
  const sound = (level) => wav([new Float32Array(4800).fill(level)]);
  const map = (tile) => tmx(tileset() + layer([[tile, 1]]));
  await using game = develop({
    ...FILES,
    "level.tmx": map(1),
    "main.ts": `${HEAD}
      await ${APP}.add("render", report(({ assets }) => {
        const map = assets.tilemap("level.tmx").content;
        return { tile: map?.tileIn(0, 0).id, red: map?.tileIn(0, 0).image.value.pixels[0],
          level: assets.sound("hum.wav").content?.channels[0][0] };
      })).run();`,
  });
  await game.says(/"hum\.wav" was not found/);
  game.write("assets/hum.wav", sound(0.25));
  await game.until(({ level, steps }) => level === 0.25 && steps > 3);
  game.write("assets/hum.wav", sound(0.5));
  game.write("level.tmx", map(3));
  game.write(
    "tiles.png",
    png(16, 8, () => [200, 0, 0]),
  );
  await game.until(({ level, tile, red }) => level === 0.5 && tile === 2 && red === 200);

  game.write("level.tmx", map(4).slice(0, 150));
  await game.says(/level\.tmx cannot be loaded/);
  const stopped = await game.later(2);
  expect(await game.later()).toMatchObject({ tile: 2, steps: stopped.steps });
  game.write("level.tmx", map(4));
  await game.until(({ tile, steps }) => tile === 3 && steps > stopped.steps);
});

test("a hundred reloads leak no GPU objects, and a persistent buffer keeps its content", async () => {
  await using game = develop({
    "flat.frag": "#version 450\nlayout(location = 0) out vec4 color;\nvoid main() { color = vec4(1); }",
    "main.ts": `${HEAD} import flat from "./flat.frag";
      const version = 0;
      const pipeline = new fw.GraphicsPipeline({ vertex: fw.fullscreenVertex, fragment: flat });
      const kept = fw.persistentBuffer({ name: "kept", size: 4 });
      const growing = fw.persistentBuffer({ name: "growing", size: 4 + 4 * version });
      const trail = fw.historyImage({ name: "trail" });
      const sparks = fw.particleKind({ name: "sparks", capacity: 16 });
      await ${APP}
        .add("startup", ({ gpu }) => gpu.buffer(kept).write(Uint8Array.of(42, 0, 0, 0)))
        .add("update", ({ gpu, particles }) => {
          particles.burst(sparks, 1, 1, 1);
          gpu.read(kept).then(([byte]) => { globalThis.read = { byte, readIn: version }; });
        })
        .add("render", fw.pass({
          name: "flat",
          uses: [fw.colorAttachment(trail, { clear: [0, 0, 0, 1] }), fw.storageRead(kept), fw.storageRead(growing)],
          record({ cmd }) { cmd.bindPipeline(pipeline); cmd.draw(3); },
        }))
        .add("render", report(() => globalThis.read))
        .run();`,
  });
  await game.later();
  const counts = [];
  for (let version = 1; version <= 100; version++) {
    game.edit("main.ts", `version = ${version - 1};`, `version = ${version};`);
    const { objects, byte } = await game.until(({ readIn }) => readIn === version);
    expect(byte).toBe(42);
    counts.push(objects);
  }
  // The readbacks in flight come and go.
  expect(Math.max(...counts.slice(-10))).toBeLessThanOrEqual(Math.max(...counts.slice(0, 10)) + 2);
  game.child.kill("SIGINT");
  expect([await game.ended, game.terminal().includes("Vulkan validation")]).toEqual([130, false]);
});

test("the exit status tells how a run with an end went", async () => {
  using folder = project({
    "main.ts": `${HEAD} const level = fw.flag("level", 1, "");
      await new fw.App({ size: [8, 8], flags: [level] }).add("startup", ({ game }) => console.log("level", game.flag(level))).run();`,
    "broken.ts": "let = = 1;",
    "idle.ts": "export {};",
  });
  const dev = (entry, words = [], env = {}) =>
    run([CLI, "dev", entry, "--headless", "--frames", 3, ...words], {
      cwd: folder.root,
      env: { ...envWithoutDisplay(), ...env },
    });
  const noLayers = { VK_LAYER_PATH: folder.path("data") };
  const good = await dev("main.ts", ["--level", 4, "--stats", "stats.json"], noLayers);
  expect(good).toMatchObject({ status: 0, output: expect.stringMatching(/Validation is off: .*\nlevel 4/) });
  expect((await Bun.file(folder.path("stats.json")).json()).frames).toBe(3);
  for (const [entry, words, status, message] of [
    ["broken.ts", [], 1, "broken.ts:1:"],
    ["idle.ts", [], 1, "does not call app.run()"],
    ["absent.ts", [], 1, "There is no file"],
    ["main.ts", ["--levl"], 2, '"--levl" is not a flag'],
    ["main.ts", ["--record", "x"], 2, "A recording cannot hold reloads"],
    ["main.ts", ["--gpu", "abacus"], 1, "abacus"],
  ])
    expect(await dev(entry, words)).toMatchObject({ status, errors: expect.stringContaining(message) });
});

test("the watcher waits until a file has come to rest", async () => {
  using folder = scratchFolder();
  const file = folder.path("a.ts");
  await Bun.write(file, "one");
  const watcher = new Watcher();
  watcher.add(file);
  const polls = (...times) => times.map((time) => watcher.poll(time).length);
  await Bun.write(file, "tw");
  expect(polls(0)).toEqual([0]);
  await Bun.write(file, "two halves");
  expect(polls(40, 80, 120)).toEqual([0, 1, 0]);
  rmSync(file);
  expect(polls(200, 240, 280)).toEqual([0, 0, 0]);
  await Bun.write(file, "");
  expect(polls(300, 340, 1000)).toEqual([0, 0, 1]);

  await Bun.write(folder.path("b.png"), "saved while it was being loaded");
  watcher.add(folder.path("b.png"), 0);
  expect(watcher.poll()).toEqual([folder.path("b.png")]);
});

test("a 3D game with physics takes on a new model and new code", async () => {
  await using game = develop({
    "thing.gltf": glowingTriangle([1, 0, 0]),
    "main.ts": `${HEAD} import * as three from "framewheel/3d"; import * as physics from "framewheel/physics3d";
      const version = 1;
      await ${APP}.use(three.render3d(), physics.physics3d())
        .add("startup", ({ world, assets }) => {
          world.spawn(three.Transform3d({ position: [0, 0, 4] }), three.Camera3d);
          world.spawn(three.Transform3d, three.Model({ model: three.loadModel(assets, "thing.gltf") }));
          globalThis.ball = world.spawn(three.Transform3d, physics.Body, physics.SphereCollider);
        })
        .add("render", report(({ world, gpu }) => {
          gpu.read(fw.backbuffer).then(({ data }) => {
            globalThis.middle = ["red", "green"].find((_, i) => data[(32 * 64 + 32) * 4 + i] > 150);
          });
          return { version, middle: globalThis.middle, y: world.get(ball, three.Transform3d).position[1] };
        }))
        .run();`,
  });
  const { y } = await game.until(({ middle, y }) => middle === "red" && y < -0.1);
  game.write("thing.gltf", glowingTriangle([0, 1, 0]));
  await game.until(({ middle }) => middle === "green");
  game.edit("main.ts", "version = 1", "version = ");
  await game.says(/main\.ts:2:/);
  const stopped = await game.later(2);
  game.edit("main.ts", "version = ", "version = 2");
  await game.until((now) => now.version === 2 && now.y < stopped.y && now.middle === "green");
  expect(stopped.y).toBeLessThanOrEqual(y);
  expect(game.terminal()).not.toMatch(/Restarted|Vulkan validation/);
});
