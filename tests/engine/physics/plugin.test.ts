import { expect, test } from "bun:test";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { App, component, Transform, World } from "framewheel";
import { Body, BoxCollider, Character, CircleCollider, castRay, collisions, physics2d } from "framewheel/physics2d";
import { testGame } from "framewheel/testing";
import { scratchFolder } from "../../support/scratch.ts";
import { scene } from "./scene.ts";

const root = join(import.meta.dir, "../../..");

function run(command: string[], cwd = root) {
  const { exitCode, stdout, stderr } = Bun.spawnSync(command, { cwd });
  return { exitCode, output: `${stdout}${stderr}` };
}

test("a saved world goes on as it would have, in the same game or in another", async () => {
  using scratch = scratchFolder();
  const saves = scratch.root;
  await using game = await scene({ saves });
  game.floor();
  const ball = game.put(0, -200, Body({ velocityX: 80, velocityY: -100, spin: 2 }), CircleCollider);
  game.put(500, 50, Body({ type: "kinematic", velocityX: 30 }), BoxCollider({ width: 200, height: 10 }));
  const rider = game.put(500, 25, Character({ velocityX: 20 }), BoxCollider);
  await game.step(20);
  game.context.saves.save("slot", game.world);
  const poses = (of) => [ball, rider].flatMap((entity) => [of.at(entity).x, of.at(entity).y, of.at(entity).rotation]);
  await game.step(20);
  const unbroken = poses(game);
  await game.step(100);

  await using other = await scene({ saves });
  const hashes = [];
  for (const loader of [game, other]) {
    loader.context.saves.load("slot", loader.world);
    await loader.step(20);
    for (const [i, value] of poses(loader).entries()) expect(value).toBeCloseTo(unbroken[i], 2);
    await loader.step(100);
    hashes.push(loader.worldHash);
  }
  expect(hashes[0]).toBe(hashes[1]);
});

test("collisions() orders each pair, and skips what its loop has despawned", async () => {
  const [Hero, Coin] = [component("Hero"), component("Coin")];
  const taken = [];
  const app = new App().use(physics2d({ gravity: [0, 0] })).add("fixed", ({ world }) => {
    for (const [hero, coin] of collisions(world, Hero, Coin)) {
      taken.push(world.has(hero, Hero));
      world.despawn(coin);
    }
  });
  await using game = await testGame(app, { graphics: false });
  const coin = () => game.world.spawn(Transform, Coin, CircleCollider({ sensor: true, radius: 30 }));
  coin();
  for (const x of [-20, 20]) game.world.spawn(Transform({ x }), Hero, Character, BoxCollider);
  coin();
  await game.step(4);
  expect(taken).toEqual([true, true]);
});

test("a missing or doubled plugin is named", async () => {
  expect(() => castRay(new World(), { x: 0, y: 0 }, 1, 1)).toThrow("app.use(physics2d())");
  await expect(testGame(new App().use(physics2d(), physics2d()), { graphics: false })).rejects.toThrow("added twice");
});

test("the example replays to the same world, also as one executable", async () => {
  using scratch = scratchFolder();
  const folder = scratch.root;
  const [replay, executable] = [join(folder, "run.replay"), join(folder, "physics")];
  const hashAfter = async (...command: string[]) => {
    const stats = join(folder, "stats.json");
    const flags = ["--headless", "--size", "64x36", "--stats", stats];
    expect(run([...command, ...flags], command[0] === executable ? folder : root).exitCode).toBe(0);
    return (await Bun.file(stats).json()).worldHash;
  };
  const example = [process.execPath, "examples/physics.ts"];
  const recorded = await hashAfter(...example, "--frames", "150", "--seed", "7", "--record", replay);
  expect(run([process.execPath, "build", "--compile", "examples/physics.ts", "--outfile", executable]).exitCode).toBe(
    0,
  );
  expect(await hashAfter(executable, "--replay", replay)).toBe(recorded);
}, 120_000);

test("without Rapier the entry point imports and bundles, and starting says what to add", async () => {
  using scratch = scratchFolder();
  const folder = scratch.root;
  for (const name of ["src", "glsl", "package.json"]) cpSync(join(root, name), join(folder, name), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  for (const name of readdirSync(join(root, "node_modules")).filter((name) => name !== "@dimforge")) {
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name));
  }
  await Bun.write(
    join(folder, "game.ts"),
    `import { App } from "framewheel";
     import { physics2d } from "framewheel/physics2d";
     console.log("imported");
     await new App({ size: [16, 16] }).use(physics2d()).run();`,
  );
  const { exitCode, output } = run([process.execPath, "game.ts", "--headless", "--frames", "1"], folder);
  expect(output).toStartWith("imported");
  expect(output).toContain("bun add @dimforge/rapier2d-compat");
  expect(exitCode).toBe(1);
  expect(run([process.execPath, "build", "--target", "bun", "--outdir", "out", "game.ts"], folder).exitCode).toBe(0);
}, 120_000);
