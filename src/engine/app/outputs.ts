/** The files that a run writes. */
import { accessSync, constants, existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { ExpectedError } from "../../vk/checks.ts";
import { worldHash } from "../ecs/index.ts";
import type { Context } from "./context.ts";

const STATS_VERSION = 1;

function attempt(path: string, write: () => void): void {
  try {
    write();
  } catch (cause) {
    throw new ExpectedError(`${path} cannot be written: ${(cause as Error).message}. Choose another path.`, { cause });
  }
}

/** Before the run, so that a long one is not played in vain. */
export function prepareOutput(path: string): void {
  attempt(path, () => {
    const folder = dirname(resolve(path));
    mkdirSync(folder, { recursive: true });
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is a folder");
    accessSync(existsSync(path) ? path : folder, constants.W_OK);
  });
}

export function writeOutput(path: string, content: string | Uint8Array): void {
  attempt(path, () => writeFileSync(path, content));
}

export function statsJson({ world, gpu, random }: Context): string {
  const run = { version: STATS_VERSION, frames: gpu.frames, worldHash: worldHash(world), seed: random.seed };
  return `${JSON.stringify({ ...run, gpu: gpu.device.gpu.name, overlap: gpu.overlap, ...gpu.timings.report() }, null, 2)}\n`;
}
