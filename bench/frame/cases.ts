import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { compileShader } from "framewheel/vk";
import type { Case, Contender } from "../case.ts";
import { requireProgram, runToEnd, SAME_HEAP, scratchPath } from "../machine.ts";

const here = (name: string): string => join(import.meta.dir, name);

function buildBaseline(): string[] {
  requireProgram("cc", "gcc libvulkan-dev");
  runToEnd(["cc", "-O2", here("baseline.c"), "-o", scratchPath("baseline"), "-lvulkan"]);
  for (const name of ["point.vert", "white.frag", "brighten.frag"])
    writeFileSync(scratchPath(`${name}.spv`), compileShader(here(name)).spirv);
  return [scratchPath("baseline"), scratchPath("")];
}

function againstC(name: string, target: number): Case {
  const peer: Contender = { name: "C", command: [], env: SAME_HEAP };
  return {
    name,
    target,
    ours: {
      name: "Framewheel",
      command: [process.execPath, here("framewheel.ts"), "--headless"],
      env: { BENCH_CASE: name },
    },
    peers: [peer],
    turns: 12,
    prepare() {
      peer.command = buildBaseline().toSpliced(1, 0, name);
    },
  };
}

/** With no rasterizer threads, lavapipe's "GPU" is one thread, so two cores can do both loads at once. */
const ONE_GPU_THREAD = { LP_NUM_THREADS: "0" };
const TRIAL_SPINS = 2_000_000;
let balancedSpins: number | undefined;

function loads(name: string, ...flags: (string | number)[]): Contender {
  return {
    name,
    command: [process.execPath, here("overlap.ts"), "--headless", ...flags.map(String)],
    env: ONE_GPU_THREAD,
  };
}

function overlapCase(name: string, overlap: number, target?: number): Case {
  const once = ({ command }: Contender): number => JSON.parse(runToEnd(command, ONE_GPU_THREAD)).ms;
  const made: Case = {
    name,
    target,
    ours: loads("Framewheel"),
    peers: [],
    against: "slowest",
    turns: 8,
    prepare() {
      balancedSpins ??= Math.round(
        (TRIAL_SPINS * once(loads(""))) / once(loads("", "--idle-gpu", "--spins", TRIAL_SPINS)),
      );
      made.ours = loads(`both, overlap ${overlap}`, "--overlap", overlap, "--spins", balancedSpins);
      made.peers = [loads("GPU load alone"), loads("CPU load alone", "--idle-gpu", "--spins", balancedSpins)];
    },
  };
  return made;
}

export const frameCases: Case[] = [
  againstC("record", 0.8),
  againstC("frame", 0.8),
  againstC("passes", 0.6),
  overlapCase("overlap", 2, 0.9),
  overlapCase("overlap-1", 1),
  overlapCase("overlap-3", 3),
];
