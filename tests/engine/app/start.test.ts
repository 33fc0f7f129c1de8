// What a start does and leaves out. Each test needs a process in which nothing is loaded yet.
import { expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { envWithoutDisplay } from "../../support/display.ts";
import { CHECKOUT, run } from "../../support/program.ts";
import { scratchFolder } from "../../support/scratch.ts";

async function evaluate(code, env = {}) {
  const { status, output, errors } = await run(["--eval", code], { env: { ...envWithoutDisplay(), ...env } });
  expect({ status, errors }).toEqual({ status: 0, errors: "" });
  return JSON.parse(output);
}

test("importing the engine leaves out what plays, and playing leaves out what the game does not draw", async () => {
  const parts = ["app/session", "scheduler/scheduler", "glyph-batch", "earcut", "map-painter"];
  const loaded = await evaluate(`
    import { App } from "framewheel";
    const note = () => seen.push(${JSON.stringify(parts)}.filter((part) => Object.keys(require.cache).some((path) => path.includes(part))));
    const seen = [];
    note();
    process.argv = ["bun", "game", "--headless", "--frames", "3"];
    await new App({ size: [32, 32] }).add("update", ({ time, draw }) => {
      if (time.frame === 0) return;
      note();
      draw.text("Hi", 0, 0);
      draw.polygon([0, 0, 9, 0, 4, 3, 9, 9, 0, 9], "red");
    }).run();
    console.log(JSON.stringify(seen));`);
  expect(loaded).toEqual([[], parts.slice(0, 2), parts.slice(0, 4)]);
});

test("run() has run the startup stage when it returns", async () => {
  const order = await evaluate(`
    import { App } from "framewheel";
    const order = [];
    process.argv = ["bun", "game", "--headless", "--frames", "1"];
    const running = new App({ size: [32, 32] }).add("startup", () => order.push("startup")).run();
    order.push("returned");
    await running;
    console.log(JSON.stringify(order));`);
  expect(order).toEqual(["startup", "returned"]);
});

test("a mistake in the flags is reported before a missing display", async () => {
  const { status, errors } = await run(["examples/triangle.ts", "--replay", "a", "--seed", "1"]);
  expect([status, errors]).toEqual([2, expect.stringContaining("--seed cannot go with --replay")]);
});

const loadInBackground = (work) => `
  import { loadDriversDuring } from "./src/vk/background-load.ts";
  const hasDriver = () => require("node:fs").readFileSync("/proc/self/maps", "utf8").includes("libvulkan_lvp");
  const before = hasDriver();
  const outcome = await Promise.try(loadDriversDuring, ${work}).catch((error) => error.message);
  console.log(JSON.stringify({ before, outcome, after: hasDriver() }));`;

const usesThread = navigator.hardwareConcurrency > 1 && !existsSync("/dev/nvidiactl");

test.each([
  ["is done", `() => "done"`, "done"],
  ["has failed", `() => { throw new Error("no display"); }`, "no display"],
])("the drivers are loaded by the time that the work beside them %s", async (_, work, outcome) => {
  expect(await evaluate(loadInBackground(work))).toEqual({ before: false, outcome, after: usesThread });
});

test("a missing loader is left for the device to explain", async () => {
  const result = await evaluate(loadInBackground(`() => "done"`), { FRAMEWHEEL_VULKAN: "libnothing.so" });
  expect(result).toEqual({ before: false, outcome: "done", after: false });
});

test("the drivers' next blocks of memory may have huge pages", async () => {
  const advised = await evaluate(`
    import { dlopen } from "bun:ffi";
    import { tuneHeap } from "./src/vk/heap.ts";
    const { malloc } = dlopen("libc.so.6", { malloc: { args: ["usize"], returns: "ptr" } }).symbols;
    function isAdvised(address) {
      const maps = require("node:fs").readFileSync("/proc/self/smaps", "utf8");
      const areas = [...maps.matchAll(/^(\\w+)-(\\w+) .*?^VmFlags:(.*?)$/gms)];
      return areas.find(([, from, to]) => parseInt(from, 16) <= address && address < parseInt(to, 16))[3].includes("hg");
    }
    const before = isAdvised(malloc(1 << 20));
    tuneHeap();
    console.log(JSON.stringify([before, isAdvised(malloc(1 << 20)), isAdvised(malloc(8 << 20))]));`);
  const hasHugePages = existsSync("/sys/kernel/mm/transparent_hugepage");
  expect(advised).toEqual([false, hasHugePages, hasHugePages]);
});

function projectWithPreload() {
  const folder = scratchFolder();
  const preload = `preload = [${JSON.stringify(join(CHECKOUT, "src/vk/preload.ts"))}]`;
  folder.write("bunfig.toml", `${preload}\n[test]\n${preload}`);
  return folder;
}

test("the preload keeps a project's bytecode, and an edit or a damaged cache gives today's code", async () => {
  using folder = projectWithPreload();
  folder.write("node_modules/.keep", "");
  const say = async (word) => {
    folder.write("main.ts", `console.log("${word}");`);
    return (await run(["main.ts"], { cwd: folder.root })).output.trim();
  };
  expect([await say("one"), await say("two")]).toEqual(["one", "two"]);
  const cache = "node_modules/.cache/framewheel";
  const files = [...new Bun.Glob(`${cache}/*/*`).scanSync({ cwd: folder.root, dot: true })];
  expect(files.length).toBeGreaterThan(0);
  for (const file of files) folder.write(file, (await Bun.file(folder.path(file)).bytes()).fill(255, 100));
  expect(await say("two")).toBe("two");
});

test("it makes no node_modules, and keeps no bytecode of tests", async () => {
  using folder = projectWithPreload();
  folder.write("main.ts", "console.log(1);");
  folder.write("main.test.ts", `import { test } from "bun:test"; test("runs", () => {});`);
  expect((await run(["main.ts"], { cwd: folder.root })).status).toBe(0);
  expect(existsSync(folder.path("node_modules"))).toBe(false);
  folder.write("node_modules/.keep", "");
  expect((await run(["test"], { cwd: folder.root })).status).toBe(0);
  expect(readdirSync(folder.path("node_modules"))).toEqual([".keep"]);
});
