/** Runs the frame loop on the simulated driver: by default a million frames, over a thousand seeded machines. */
import { parseArgs } from "node:util";
import { runStorm } from "../tests/scheduler/simulated/storm.ts";

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    runs: { type: "string", default: "1000" },
    frames: { type: "string", default: "1000" },
  },
});
const [first, runs, frames] = [Number(values.seed), Number(values.runs), Number(values.frames)];
if (![first, runs, frames].every((value) => Number.isInteger(value) && value > 0)) {
  console.error("usage: bun scripts/simulate.ts [--seed FIRST] [--runs N] [--frames PER_RUN], all whole and above 0");
  process.exit(2);
}

const totals = { shown: 0, reads: 0, swapchains: 0, forced: 0, failed: 0 };
for (let seed = first; seed < first + runs; seed++) {
  try {
    const { driver, shown, reads } = await runStorm(seed, frames);
    totals.shown += shown;
    totals.reads += reads;
    totals.swapchains += driver.window.swapchainsMade;
    for (const count of driver.forcedResults.values()) totals.forced += count;
  } catch (error) {
    totals.failed++;
    console.error(runs === 1 ? error : (error as Error).message);
  }
}
console.log(
  `${runs * frames} frames in ${runs} runs, ${totals.failed} of which failed: ${totals.shown} shown, ` +
    `${totals.reads} reads checked, ${totals.swapchains} swapchains, ${totals.forced} forced results.`,
);
process.exit(totals.failed > 0 ? 1 : 0);
