import { expect, test } from "bun:test";
import { join } from "node:path";
import { openFirstCandidate, sdlCandidates } from "../../src/sdl/search.ts";
import { scratchFolder } from "../support/scratch.ts";

const host = { platform: "linux", executable: "/games/pong/pong", env: { HOME: "/home/player" } };

function evaluate(code: string, env = {}) {
  const cwd = join(import.meta.dir, "../../src");
  return Bun.spawnSync([process.execPath, "-e", code], { cwd, env: { ...process.env, ...env } }).stdout.toString();
}

test("SDL3 is sought beside the executable, on the system, then in the cache; an override stands alone", () => {
  const cached = "/home/player/.cache/framewheel/sdl3/lib/libSDL3.so.0";
  expect(sdlCandidates(host)).toEqual(["/games/pong/libSDL3.so.0", "libSDL3.so.0", cached]);
  expect(sdlCandidates({ ...host, env: { FRAMEWHEEL_SDL3: "/my/sdl.so" } })).toEqual(["/my/sdl.so"]);
  expect(sdlCandidates({ ...host, platform: "win32" })).toContain("SDL3.dll");
  expect(sdlCandidates({ ...host, platform: "darwin" })).toContain("/opt/homebrew/lib/libSDL3.0.dylib");
});

test("a library that does not load gives way to the next", () => {
  using folder = scratchFolder();
  folder.write("libSDL3.so.0", "broken");
  const cached = folder.write("sdl3/lib/libSDL3.so.0", "good");
  const machine = { ...host, executable: folder.path("game"), env: { FRAMEWHEEL_CACHE: folder.root } };
  const open = (path: string) => {
    if (path !== cached) throw new Error("invalid ELF header");
    return path;
  };
  expect(openFirstCandidate(machine, open)).toBe(cached);
});

test("the error tells a missing file from one that does not load", () => {
  using folder = scratchFolder();
  const load = `try { require("./sdl/index.ts").loadSdl() } catch (error) { console.log(error.expected, error.message) }`;
  expect(evaluate(load, { FRAMEWHEEL_SDL3: folder.path("absent") })).toMatch(
    /^true .*absent: no such file.*--headless/s,
  );
  expect(evaluate(load, { FRAMEWHEEL_SDL3: folder.write("text", "hello") })).toContain("text exists but did not load");
}, 60_000);

test("importing, and using input, loads no native library", () => {
  const isMapped = `console.log(require("fs").readFileSync("/proc/self/maps", "utf8").includes("libSDL3"));`;
  const use = `const { loadSdl } = require("./sdl/index.ts"); new (require("./engine/input/input.ts").Input)().beginFrame();`;
  expect(evaluate(`${use} ${isMapped} loadSdl(); ${isMapped}`, { NO_COLOR: "1" })).toBe("false\ntrue\n");
}, 60_000);
