// What a start does and leaves out. Each test needs a process in which nothing is loaded yet.
import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { envWithoutDisplay } from "../../support/display.ts";
import { run } from "../../support/program.ts";

async function evaluate(code, env = {}) {
  const { status, output, errors } = await run(["--eval", code], { env: { ...envWithoutDisplay(), ...env } });
  expect({ status, errors }).toEqual({ status: 0, errors: "" });
  return JSON.parse(output);
}

test("importing the engine leaves out what plays, and playing leaves out what the game does not draw", async () => {
  const parts = ["app/session", "scheduler/scheduler", "glyph-batch", "earcut", "map-painter", "replay/recorder"];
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

const loadInBackground = (work) => `
  import { loadDriversDuring } from "./src/vk/background-load.ts";
  const hasDriver = () => require("node:fs").readFileSync("/proc/self/maps", "utf8").includes("libvulkan_lvp");
  const before = hasDriver();
  const outcome = await loadDriversDuring(${work}).catch((error) => error.message);
  console.log(JSON.stringify({ before, outcome, after: hasDriver() }));`;

const usesThread = navigator.hardwareConcurrency > 1 && !existsSync("/dev/nvidiactl");

test.each([
  ["is done", `async () => "done"`, "done"],
  ["has failed", `() => { throw new Error("no display"); }`, "no display"],
])("the drivers are loaded by the time that the work beside them %s", async (_, work, outcome) => {
  expect(await evaluate(loadInBackground(work))).toEqual({ before: false, outcome, after: usesThread });
});

test("a missing loader is left for the device to explain", async () => {
  const result = await evaluate(loadInBackground(`async () => "done"`), { FRAMEWHEEL_VULKAN: "libnothing.so" });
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
