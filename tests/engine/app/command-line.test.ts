import { describe, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { Screenshot } from "framewheel/testing";
import { envWithoutDisplay } from "../../support/display.ts";
import { run } from "../../support/program.ts";
import { scratchFolder } from "../../support/scratch.ts";

const PROBE = "tests/engine/app/programs/probe.ts";
const headless = (...flags: (string | number)[]) => run([PROBE, "--headless", ...flags]);
const STACK_FRAME = /^\s+at /m;

describe("flags", () => {
  test("--frames makes that many, shuts down and exits 0; the game's own flags are typed", async () => {
    expect(await headless("--frames=5", "--lives", "9")).toEqual({
      status: 0,
      errors: "",
      output: "lives 9\nshutdown after 5 frames\n",
    });
  });

  test("--size and --screenshot give the letterboxed picture, in a folder that is made", async () => {
    using folder = scratchFolder();
    await headless("--frames", 1, "--size", "800x400", "--screenshot", folder.path("new", "shot.png"));
    const shot = await Screenshot.open(folder.path("new", "shot.png"));
    expect([shot.width, shot.height]).toEqual([800, 400]);
    expect([79, 80, 159, 160, 719, 720].map((x) => shot.at(x, 0).join())).toEqual([
      "0,0,0",
      "255,128,0",
      "255,128,0",
      "32,64,128",
      "32,64,128",
      "0,0,0",
    ]);
  });

  test("--stats has the frames, a hash that follows the seed, and times for systems and passes", async () => {
    using folder = scratchFolder();
    const stats = async (seed: number, overlap: number) => {
      await headless(
        "--frames",
        20,
        "--seed",
        seed,
        "--overlap",
        overlap,
        "--stats",
        folder.path(`${seed} ${overlap}.json`),
      );
      return await Bun.file(folder.path(`${seed} ${overlap}.json`)).json();
    };
    const [first, again, other] = await Promise.all([stats(1, 1), stats(1, 4), stats(2, 2)]);
    expect(first).toMatchObject({ version: 1, frames: 20, seed: 1, overlap: 1, worldHash: again.worldHash });
    expect(other.worldHash).not.toBe(first.worldHash);
    expect(first.systems.simulate.count).toBe(20);
    expect([first.passes.screen2d.cpu.count, first.passes.screen2d.gpu.count, first.waits.fence.count]).toEqual([
      20, 20, 20,
    ]);
    expect(first.frameTime.p99).toBeGreaterThanOrEqual(first.frameTime.p50);
    expect(first.frameTime.p50).toBeGreaterThan(0);
  });

  test("--trace has systems on the CPU's track and passes on the GPU's", async () => {
    using folder = scratchFolder();
    await headless("--frames", 3, "--trace", folder.path("trace.json"));
    const { traceEvents } = await Bun.file(folder.path("trace.json")).json();
    const spans = (cat, name) => traceEvents.filter((event) => event.cat === cat && event.name === name);
    expect(spans("system", "simulate").map(({ args }) => args.frame)).toEqual([0, 1, 2]);
    expect(spans("gpu", "screen2d")).toHaveLength(3);
    expect(spans("gpu", "screen2d")[0].tid).not.toBe(spans("system", "simulate")[0].tid);
  });

  test("--help lists the game's flags and the engine's", async () => {
    const { status, output } = await run([PROBE, "--help"]);
    expect(status).toBe(0);
    expect(output).toMatch(/--lives N +a number to print[\s\S]*--replay FILE/);
  });

  test.each([
    ["--nope", '"--nope" is not a flag'],
    ["--overlap 5", '--overlap takes 1, 2, 3 or 4, not "5"'],
    ["--frames", "--frames takes a whole number"],
    ["--frames -1", 'not "-1"'],
    ["--screenshot --validate", "--screenshot takes a file's path"],
    ["--size 0x10", "a size such as 1280x720"],
    ["--present vsync", "fifo, mailbox or immediate"],
    ["--lives many", "--lives takes a number"],
    ["--seed 1 --replay x", "--seed cannot go with --replay"],
  ])("%s is a usage error", async (words, message) => {
    const { status, errors, output } = await headless(...words.split(" "));
    expect({ status, output }).toEqual({ status: 2, output: "" });
    expect(errors).toContain(message);
    expect(errors).not.toMatch(STACK_FRAME);
  });
});

describe("an expected failure names its cause, with no stack trace, and exits 1", () => {
  const nothing = { VK_ICD_FILENAMES: "/nonexistent.json", VK_DRIVER_FILES: "/nonexistent.json" };
  test.each([
    ["no driver", ["--headless"], nothing, "mesa-vulkan-drivers"],
    ["no loader", ["--headless"], { FRAMEWHEEL_VULKAN: "/nonexistent.so" }, "Vulkan loader could not be loaded"],
    ["no display", [], {}, "--headless"],
    ["no such GPU", ["--headless", "--gpu", "voodoo"], {}, "llvmpipe"],
    ["no replay", ["--headless", "--replay", "nowhere.replay"], {}, "nowhere.replay"],
    ["an output that is a folder", ["--headless", "--stats", "tests"], {}, "tests cannot be written: it is a folder"],
    ["a missing asset", ["--headless", "--fail", "asset"], {}, '"nowhere.png" was not found'],
    [
      "a validation message",
      ["--headless", "--validate", "--fail", "validation"],
      {},
      'Vulkan validation in system "breakDown"',
    ],
  ])("%s", async (_, flags, env, message) => {
    const { status, errors } = await run([PROBE, "--frames", 3, ...flags], { env: { ...envWithoutDisplay(), ...env } });
    expect(errors).toContain(message);
    expect(errors).not.toMatch(STACK_FRAME);
    expect(status).toBe(1);
  });

  test("a damaged replay", async () => {
    using folder = scratchFolder();
    writeFileSync(folder.path("bad.replay"), "not a replay at all");
    expect(await headless("--replay", folder.path("bad.replay"))).toMatchObject({
      status: 1,
      errors: expect.stringContaining("bad.replay"),
    });
  });
});

describe("the shutdown stage runs", () => {
  test("after quit", async () => {
    expect(await headless("--fail", "quit")).toMatchObject({
      status: 0,
      output: expect.stringContaining("shutdown after 3 frames"),
    });
  });

  test.each([
    ["throw", /System "breakDown" failed in update: out of cheese\n\s+at breakDown .*probe\.ts/],
    ["pass", /Pass "faulty" threw: out of paint\n\s+at record .*probe\.ts/],
    ["lost", /^The GPU was lost in frame 2, last pass "screen2d"/],
  ])("after %s", async (how, message) => {
    const { status, output, errors } = await headless("--validate", "--fail", how);
    expect(errors).toMatch(message);
    expect(errors).not.toContain("validation in");
    expect(output).toContain("shutdown after");
    expect(status).toBe(1);
  });
});

test("--headless loads no SDL", async () => {
  const env = { ...envWithoutDisplay(), FRAMEWHEEL_SDL3: "/nonexistent.so" };
  expect((await run([PROBE, "--headless", "--frames", 1], { env })).status).toBe(0);
  expect((await run([PROBE, "--frames", 1], { env })).errors).toContain("/nonexistent.so");
});

test.each(["--record", "--stats"])("%s does not overwrite the replay that is being played", async (flag) => {
  using folder = scratchFolder();
  const path = folder.path("play.replay");
  await run(["examples/flash.ts", "--headless", "--frames", 5, "--record", path]);
  const recorded = await Bun.file(path).bytes();
  const { status, errors } = await run([
    "examples/flash.ts",
    "--headless",
    "--frames",
    2,
    "--replay",
    path,
    flag,
    path,
  ]);
  expect([status, await Bun.file(path).bytes()]).toEqual([2, recorded]);
  expect(errors).toContain(`--replay and ${flag} both name`);
});
