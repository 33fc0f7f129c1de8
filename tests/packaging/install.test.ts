import { afterAll, beforeAll, expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json";
import { CHECKOUT } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startRegistry } from "./registry.ts";
import { copyCheckout, execute, playerEnv, playHeadless, succeed } from "./support.ts";

const BUN = process.execPath;
const TSC = join(CHECKOUT, "node_modules/typescript/bin/tsc");
const folder = scratchFolder();
const tarball = folder.path("framewheel.tgz");
const registry = startRegistry(folder.path("home"));
const { env } = registry;
const bun = (cwd: string, ...words: string[]) => succeed([BUN, ...words], cwd, env);

const GAME = `import { App, Circle, screenEffect, Text, Transform } from "framewheel";
import red from "./red.frag";

const code: Uint8Array = red.spirv;
// @ts-expect-error A shader is not \`any\`.
red.nothing;
await new App({ size: [64, 64] })
  .add("startup", ({ world }) => world.spawn(Transform, Circle, Text({ text: \`\${code.length}\` })))
  .add("render", screenEffect(red))
  .run();`;
const RED = "#version 450\n#include <framewheel/screen.glsl>\nvoid main() { color = vec4(1, 0, 0, 1); }";

async function expectToPlay(project: string) {
  writeFileSync(join(project, "index.ts"), GAME);
  writeFileSync(join(project, "red.frag"), RED);
  writeFileSync(join(project, "bunfig.toml"), 'preload = ["framewheel/preload"]');
  await bun(project, "index.ts", "--headless", "--validate", "--frames=2", "--screenshot=last.png");
  const { data } = (await import("fast-png")).decode(readFileSync(join(project, "last.png")));
  expect([...data.subarray(-4, -1)]).toEqual([255, 0, 0]);
}

// All that leaves the checkout is made from a copy, which is then moved away.
beforeAll(async () => {
  const checkout = folder.path("checkout");
  mkdirSync(folder.path("home"));
  copyCheckout(
    checkout,
    readdirSync(CHECKOUT).filter((name) => !/^(node_modules|dist|\.git|\.cache)$/.test(name)),
  );
  await bun(checkout, "pm", "pack", "--filename", tarball);
  await bun(checkout, "run", "pack-template", folder.path("packed"));
  await succeed([BUN, "run", "install-template"], checkout, { ...env, BUN_CREATE_DIR: folder.path("templates") });
  rmSync(join(checkout, "node_modules"));
  renameSync(checkout, folder.path("repository"));
}, 300_000);

afterAll(async () => {
  await registry.stop();
  folder[Symbol.dispose]();
});

test("the tarball holds the engine, its manual and its set-up, and has no install script", async () => {
  const files = await new Bun.Archive(readFileSync(tarball)).files();
  const paths = [...files.keys()];
  const top = [...new Set(paths.map((path) => path.split("/")[1]))].sort();
  expect(top).toEqual(["LICENSE", "README.md", "docs", "glsl", "package.json", "scripts", "src"]);
  expect(paths.filter((path) => /\.test\.|^package\/scripts\/(?!system\/)/.test(path))).toEqual([]);
  const { scripts } = await files.get("package/package.json").json();
  expect(Object.keys(scripts).filter((name) => /^(pre|post)?(install|prepare)$/.test(name))).toEqual([]);
});

test("from the tarball, in a project of `bun init`, a game runs and every entry point's types check", async () => {
  const project = folder.path("from-tarball");
  mkdirSync(project);
  await bun(project, "init", "--yes");
  await bun(project, "add", tarball);
  expect(existsSync(join(project, "node_modules/@dimforge"))).toBe(false);
  await expectToPlay(project);
  expect(await bun(project, "x", "framewheel", "doctor")).toContain("This machine is ready.");

  const entries = Object.keys(manifest.exports).map((path) => join("framewheel", path));
  const check = async (names: string[]) => {
    writeFileSync(join(project, "all.ts"), names.map((name, i) => `export * as entry${i} from "${name}";\n`).join(""));
    expect(await execute([BUN, TSC], project, env)).toEqual({ status: 0, said: "" });
    await bun(project, "all.ts");
  };
  const withoutPhysics = entries.filter((name) => !name.includes("physics"));
  await check(withoutPhysics);

  writeFileSync(join(project, "falling.ts"), 'import * as physics from "framewheel/physics2d"; console.log(physics);');
  expect(await execute([BUN, "x", "framewheel", "build", "falling.ts"], project, env)).toEqual({
    status: 1,
    said: expect.stringContaining("Run: bun add @dimforge/rapier2d-compat"),
  });
  rmSync(join(project, "falling.ts"));

  // A game has one kind of physics, and must not need the other's package for its types.
  for (const space of ["2d", "3d"]) {
    await bun(project, "add", `@dimforge/rapier${space}-compat`);
    await check([`framewheel/physics${space}`]);
    await bun(project, "remove", `@dimforge/rapier${space}-compat`);
  }
});

test("from a local git URL, a game runs", async () => {
  const [repository, project] = [folder.path("repository"), folder.path("from-git")];
  const git = (...words: string[]) =>
    succeed(["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", ...words], repository, env);
  await git("init");
  await git("add", ".");
  await git("commit", "--message", "All");
  await Bun.write(join(project, "package.json"), "{}");
  await bun(project, "add", `git+file://${repository}`);
  await expectToPlay(project);
});

test("`bun create framewheel` gives a game whose scripts work with the checkout and the template gone", async () => {
  await succeed([BUN, "create", "framewheel", "my-game"], folder.root, {
    ...env,
    BUN_CREATE_DIR: folder.path("templates"),
  });
  rmSync(folder.path("templates"), { recursive: true });
  const game = folder.path("moved", "my-game");
  mkdirSync(folder.path("moved"));
  renameSync(folder.path("my-game"), game);
  rmSync(join(game, "node_modules"), { recursive: true });
  await bun(game, "install", "--frozen-lockfile");

  expect(readFileSync(join(game, ".gitignore"), "utf8")).toContain("node_modules");
  expect(await execute([BUN, TSC], game, env)).toEqual({ status: 0, said: "" });
  expect(await succeed([BUN, "run", "test"], game, { ...env, CI: "true" })).toContain(" 2 pass");
  await bun(game, "run", "build");
  const fromSource = await playHeadless([BUN, "run", "start"], game, env);
  expect((await playHeadless([BUN, "run", "dev"], game, env)).worldHash).toBe(fromSource.worldHash);

  renameSync(join(game, "dist"), folder.path("shipped"));
  rmSync(game, { recursive: true });
  expect(await playHeadless([folder.path("shipped/my-game")], folder.root, playerEnv(folder.path("player")))).toEqual(
    fromSource,
  );
});

test("create-framewheel gives the same game from a registry", async () => {
  await registry.add(tarball);
  await registry.add(folder.path("packed", `create-framewheel-${manifest.version}.tgz`));
  await bun(folder.root, "create", "framewheel", "published");
  const game = folder.path("published");
  expect(await Bun.file(join(game, "package.json")).json()).toMatchObject({
    name: "published",
    dependencies: { framewheel: `^${manifest.version}` },
  });
  for (const file of ["game.ts", "bunfig.toml", "assets/space.png"])
    expect(readFileSync(join(game, file))).toEqual(readFileSync(folder.path("repository/template", file)));
  await bun(game, "run", "start", "--headless", "--frames=1");
});

test("install-template defaults to the home folder, and replaces its own template but no other", async () => {
  const target = folder.path("other-home/.bun-create/framewheel");
  const install = () =>
    execute([BUN, "run", "install-template"], CHECKOUT, { ...env, HOME: folder.path("other-home") });
  await Bun.write(join(target, "mine.txt"), "mine");
  expect(await install()).toEqual({ status: 1, said: expect.stringContaining("holds something else") });
  expect(readdirSync(target)).toEqual(["mine.txt"]);

  await Bun.write(join(target, "vendor/framewheel-0.0.1.tgz"), "old");
  expect((await install()).status).toBe(0);
  expect(readdirSync(join(target, "vendor"))).toEqual([expect.stringContaining(manifest.version)]);
});
