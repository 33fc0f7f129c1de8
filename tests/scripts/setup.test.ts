import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { sdlCachePrefix } from "../../src/sdl/search.ts";
import { fakeMachine } from "./machine.ts";

const SDL_LIBRARY = "home/.cache/framewheel/sdl3/lib/libSDL3.so.0";

describe("setup", () => {
  test("installs everything on a bare machine, and nothing the second time", () => {
    using machine = fakeMachine();
    const first = machine.run("scripts/setup");
    expect(first.status, first.said).toBe(0);
    expect(first.calls).toMatch(/install .*mesa-vulkan-drivers .*vulkan-validationlayers .*xvfb/);
    expect(first.calls).toMatch(/npm pack @oven\/bun-linux-x64(-baseline)?@1.5.0\nbun install --frozen-lockfile\n/);
    expect(machine.read("state/sources.list")).toEndWith(" file:/mirror/ trixie main\n");
    expect(machine.has(SDL_LIBRARY)).toBe(true);
    expect(machine.run("bun --version").said).toBe("1.10.0\n");
    expect(machine.run("scripts/setup")).toEqual({ status: 0, said: "", calls: "" });

    machine.write("checkout/bun.lock", "{ changed }");
    expect(machine.run("scripts/setup").calls).toBe("bun install --frozen-lockfile\n");
  });

  test("for play leaves out the test tools, and takes a packaged SDL3", () => {
    using machine = fakeMachine();
    const { calls } = machine.run("scripts/setup play", { FAKE_RELEASE: "13" });
    expect(calls).toMatch(/install .* libsdl3-0\n.*--production/s);
    expect(calls).not.toMatch(/xvfb|validationlayers|-dev|cmake/);
    const later = machine.run("scripts/setup test", { FAKE_RELEASE: "13" }).calls;
    expect(later).toMatch(/xvfb.*bun install --frozen-lockfile\n/s);
    expect(later).not.toContain("mesa-vulkan-drivers");
  });

  test("uses sudo only with consent", () => {
    using machine = fakeMachine();
    const refused = machine.run("scripts/setup", { FAKE_UID: "1000" });
    expect(refused).toEqual({ status: 1, calls: "", said: expect.stringContaining("FRAMEWHEEL_YES=1") });
    const allowed = machine.run("scripts/setup --yes", { FAKE_UID: "1000" });
    expect(allowed.calls).toContain("sudo apt-get update");
    expect(allowed.calls).not.toMatch(/sudo (cmake|npm|bun)/);
  });

  test.each([
    ["y", true],
    ["", false],
  ])("asks in a terminal, and takes %j for an answer", async (answer, installs) => {
    using machine = fakeMachine();
    let screen = "";
    const child = Bun.spawn([machine.path("checkout/scripts/system/setup")], {
      env: machine.env({ FAKE_UID: "1000" }),
      terminal: {
        data(terminal, bytes) {
          screen += Buffer.from(bytes).toString();
          if (screen.endsWith("[y/N] ")) terminal.write(`${answer}\n`);
        },
      },
    });
    expect(await child.exited).toBe(installs ? 0 : 1);
    child.terminal?.close();
    expect(screen.match(/use sudo to install libvulkan1|use sudo/g)).toEqual(["use sudo to install libvulkan1"]);
    expect(machine.has(SDL_LIBRARY)).toBe(installs);
  });

  test("leaves an older Bun alone, and uses its own", () => {
    using machine = fakeMachine();
    const old = machine.tool("home/.bun/bin/bun", "echo 1.4.9");
    const { said, calls } = machine.run(`PATH="${dirname(old)}:$PATH" scripts/test only-this`);
    expect(said).toContain("bun upgrade");
    expect(calls).toEndWith("bun test only-this\n");
    expect(machine.read("home/.bun/bin/bun")).toContain("1.4.9");
  });

  test("shows why apt or the build failed, and a failed build is not taken for SDL3", () => {
    using machine = fakeMachine();
    expect(machine.run("scripts/setup", { FAKE_APT_ERROR: "E: held" }).said).toMatch(/E: held.*could not install/s);
    const broken = machine.run("scripts/setup", { FAKE_BUILD_ERROR: "no space" });
    expect(broken).toMatchObject({ status: 1, said: expect.stringMatching(/no space.*SDL3 did not build/s) });
    expect(machine.has(SDL_LIBRARY)).toBe(false);
    expect(machine.run("scripts/setup").status).toBe(0);
  });

  test("has a system part that runs alone, and builds where the engine looks", () => {
    using machine = fakeMachine();
    const env = { XDG_CACHE_HOME: machine.path("caches") };
    expect(machine.run(`mv scripts/system "$HOME"; cd; rm -r "$OLDPWD"; system/setup`, env).status).toBe(0);
    expect(existsSync(`${sdlCachePrefix(env)}/lib/libSDL3.so.0`)).toBe(true);
  });

  test.each([
    ['ID=rocky\nID_LIKE="rhel fedora"', "Linux", "dnf install"],
    ["ID=arch", "Linux", "pacman -S"],
    ["", "MINGW64_NT", "SDL3.dll"],
  ])("on %j %s only names the packages", (release, kernel, advice) => {
    using machine = fakeMachine();
    machine.write("os-release", release);
    const result = machine.run("scripts/setup", { FAKE_KERNEL: kernel });
    expect(result).toEqual({ status: 1, calls: "", said: expect.stringContaining(advice) });
  });

  test("refuses an unknown argument, and an override that is no file", () => {
    using machine = fakeMachine();
    expect(machine.run("scripts/setup everything")).toMatchObject({ status: 2, calls: "" });
    expect(machine.run("scripts/setup", { FRAMEWHEEL_SDL3: "/absent" }).said).toContain("not a file");
  });
});

test("play starts a game in a window, or headless with a picture where there is no display", () => {
  using machine = fakeMachine();
  expect(machine.run("scripts/play snake")).toEqual({
    status: 2,
    calls: "",
    said: expect.stringContaining("breakout pong"),
  });
  const blind = machine.run("scripts/play");
  const picture = machine.path("checkout/breakout.png");
  expect(blind.calls).toEndWith(`bun games/breakout/main.ts --headless --frames 300 --screenshot ${picture}\n`);
  expect(blind.said).toEndWith(`${picture}\n`);
  expect(machine.run("scripts/play pong --seed 3", { DISPLAY: ":9" }).calls).toBe("bun games/pong/main.ts --seed 3\n");
  expect(machine.run("scripts/play --replay r --screenshot=s").calls).toEndWith(
    "--headless --replay r --screenshot=s\n",
  );
  expect(machine.run("scripts/play --validate --headless").calls).toContain("vulkan-validationlayers");
  expect(machine.run("scripts/play", { FAKE_BUN_FAILS: "games/*" }).status).toBe(1);
});

test("CI fails if any one of its steps does", () => {
  using machine = fakeMachine();
  machine.tool("checkout/scripts/lane", `printf ' 3 pass\\n 0 fail\\n'; bun lane "$@"`);
  const passing = machine.run(".ci/run");
  expect(passing).toMatchObject({ status: 0, said: expect.stringMatching(/\n3 passed, 0 failed\n$/) });
  expect(passing.calls).toEndWith("bun run lint\nbun run typecheck\nbun test\nbun lane bun test\n");
  for (const step of ["run lint", "run typecheck", "test", "lane bun test"]) {
    expect(machine.run(".ci/run", { FAKE_BUN_FAILS: step }).status, step).toBe(1);
  }
});

test("play works from another folder, with the plugin that bunfig.toml preloads", async () => {
  using machine = fakeMachine();
  const { preload } = Bun.TOML.parse(await Bun.file(`${import.meta.dir}/../../bunfig.toml`).text()) as {
    preload: string[];
  };
  const flags = preload.map((path) => `--preload=${machine.path(`checkout/${path}`)}`).join(" ");
  const main = machine.path("checkout/games/breakout/main.ts");
  expect(machine.run("cd ..; checkout/scripts/play --headless").calls).toEndWith(`bun ${flags} ${main} --headless\n`);
});
