import { afterEach, expect, test } from "bun:test";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { ComputePipeline, Device, readStruct } from "framewheel/vk";
import { readCached, writeCached } from "../../src/vk/disk-cache.ts";
import { scratchFolder } from "../support/scratch.ts";
import { glsl, watchCalls } from "./support.ts";

const shader = glsl("empty.comp", "void main() {}");
const original = process.env.FRAMEWHEEL_CACHE ?? "";
afterEach(() => {
  process.env.FRAMEWHEEL_CACHE = original;
});

/** Compiles a pipeline on a new device, and tells whether the driver was handed stored data. */
function startsWarm() {
  using device = new Device();
  const sizes = watchCalls(device, {
    vkCreatePipelineCache: (_, info) => readStruct("VkPipelineCacheCreateInfo", info).initialDataSize,
  });
  new ComputePipeline({ shader }).prepare(device);
  return sizes[0] > 0;
}

const flipped = (bytes, at) => Uint8Array.from(bytes, (byte, i) => (i === at ? byte ^ 1 : byte));

test("the cache is used by the next run; a damaged or stale one never reaches the driver, and is replaced", () => {
  using folder = scratchFolder();
  process.env.FRAMEWHEEL_CACHE = folder.root;
  expect([startsWarm(), startsWarm()]).toEqual([false, true]);
  const name = `pipelines/${readdirSync(folder.path("pipelines"))[0]}`;
  const path = folder.path(name);
  const damages = [
    () => writeFileSync(path, ""),
    () => writeFileSync(path, readFileSync(path).subarray(0, -1)),
    () => writeFileSync(path, flipped(readFileSync(path), 17)),
    // Whole, but with the UUID of another version of the driver.
    () => writeCached(name, flipped(readCached(name), 16)),
    () => writeCached(name, new Uint8Array(3)),
  ];
  for (const damage of damages) {
    damage();
    expect([startsWarm(), startsWarm()]).toEqual([false, true]);
  }
});

test("a cache that cannot be written costs only time", () => {
  using folder = scratchFolder();
  process.env.FRAMEWHEEL_CACHE = folder.write("a file", "");
  expect([startsWarm(), startsWarm()]).toEqual([false, false]);
});
