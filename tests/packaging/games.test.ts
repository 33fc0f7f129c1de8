import { afterAll, beforeAll, expect, test } from "bun:test";
import { readdirSync, readFileSync, realpathSync, renameSync } from "node:fs";
import { join } from "node:path";
import { envWithoutDisplay, startX11, waitFor, type X11Display } from "../support/display.ts";
import { CHECKOUT } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";
import { copyCheckout, playerEnv, playHeadless, succeed } from "./support.ts";

const games = readdirSync(join(CHECKOUT, "games"), { withFileTypes: true }).filter((it) => it.isDirectory());
let display: X11Display;

beforeAll(async () => {
  display = await startX11();
}, 300_000);
afterAll(() => display[Symbol.asyncDispose]());

test.each(games.map(({ name }) => name))("%s, built, plays as from source with the sources gone", async (name) => {
  using folder = scratchFolder();
  const [sources, entry, executable] = [folder.path("sources"), `games/${name}/main.ts`, folder.path("shipped", name)];
  copyCheckout(sources, ["package.json", "LICENSE", "bunfig.toml", "src", "glsl", `games/${name}`]);
  const [fromSource] = await Promise.all([
    playHeadless([process.execPath, entry], sources, { ...envWithoutDisplay(), XDG_DATA_HOME: folder.path("data") }),
    succeed([process.execPath, "src/cli/main.ts", "build", entry], sources),
  ]);
  renameSync(join(sources, "dist"), folder.path("shipped"));
  renameSync(sources, folder.path("away"));
  expect(readdirSync(folder.path("shipped")).sort()).toEqual([name, `${name}.licenses.txt`]);
  // The packages are still there, but it does not know where.
  const bytes = readFileSync(executable);
  expect([realpathSync(join(CHECKOUT, "node_modules")), sources].filter((path) => bytes.includes(path))).toEqual([]);

  const home = folder.path("player");
  expect(await playHeadless([executable], folder.root, playerEnv(home))).toEqual(fromSource);

  const [title] = (await succeed([executable, "--help"], home, playerEnv(home))).split("\n");
  const env = playerEnv(home, display.env);
  await using game = Bun.spawn([executable, "--validate", "--size=400x300"], { cwd: home, env, stderr: "pipe" });
  const window = await display.findWindow(title);
  await waitFor("a picture", async () => new Set(new Uint32Array((await window.pixels()).data.buffer)).size > 20, 200);
  // Bun loads a library that is inside the executable from a copy in the temporary folder.
  const mapped = new Set(readFileSync(`/proc/${game.pid}/maps`, "utf8").match(/\/.*\.so\b.*/g));
  const sdl = [...mapped].filter((path) => path.includes("libSDL3") || path.startsWith(home));
  expect(sdl).toEqual([expect.stringContaining(home)]);
  expect(readFileSync(sdl[0]).includes("SDL_Vulkan_CreateSurface")).toBe(true);
  await window.close();
  expect([await game.exited, await game.stderr.text()]).toEqual([0, expect.not.stringContaining("Validation")]);
});
