import { expect, test } from "bun:test";
import { App } from "framewheel";
import { Camera3d, Transform3d } from "framewheel/3d";
import { BoxCollider, drawColliders, physics3d } from "framewheel/physics3d";
import { testGame } from "framewheel/testing";
import { run } from "../../../support/program.ts";
import { scratchFolder } from "../../../support/scratch.ts";

const PROGRAM = `${import.meta.dir}/program.ts`;

test("a heap replays to the same world as one executable", async () => {
  using folder = scratchFolder();
  const flags = ["--headless", "--stats", folder.path("stats.json")];
  const hash = async () => (await Bun.file(folder.path("stats.json")).json()).worldHash;
  expect(
    await run([PROGRAM, ...flags, "--frames", 120, "--seed", 7, "--record", folder.path("run.replay")]),
  ).toMatchObject({
    status: 0,
  });
  const recorded = await hash();
  expect(await run(["build", "--compile", PROGRAM, "--outfile", folder.path("heap")])).toMatchObject({ status: 0 });
  const built = Bun.spawn([folder.path("heap"), ...flags, "--replay", folder.path("run.replay")], { cwd: folder.root });
  expect(await built.exited).toBe(0);
  expect(await hash()).toBe(recorded);
});

test("importing it does not load Rapier", async () => {
  const script = `const loaded = () => Object.keys(require.cache).some((path) => path.includes("rapier3d"));
    await import("framewheel/physics3d");
    const before = loaded();
    await import("@dimforge/rapier3d-compat");
    console.log(JSON.stringify([before, loaded()]));`;
  expect((await run(["-e", script])).output).toBe("[false,true]\n");
});

test("drawColliders outlines a box where the camera sees it", async () => {
  await using game = await testGame(new App({ size: [40, 40] }).use(physics3d()).add("update", drawColliders));
  game.world.spawn(Transform3d({ position: [0, 0, 5] }), Camera3d({ orthographic: true, height: 4 }));
  game.world.spawn(Transform3d, BoxCollider({ width: 2.1 }));
  await game.step();
  const picture = await game.screenshot();
  expect([picture.at(30, 20)[1] > 200, picture.at(14, 23)[1]]).toEqual([true, 0]);
});
