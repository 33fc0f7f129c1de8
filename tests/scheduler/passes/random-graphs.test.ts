// For a long run with a new seed: FRAMEWHEEL_GRAPHS=2000 bun test tests/scheduler/passes/random-graphs.test.ts
import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { Device } from "framewheel/vk";
import { expectedReads, graphs, resolveGraph } from "./graph-model.ts";
import { runGraph } from "./graph-run.ts";

const long = Number(process.env.FRAMEWHEEL_GRAPHS);

test(
  "random graphs are clean, and give the bytes of a cautious run and of a model",
  async () => {
    using device = new Device({ validate: true });
    const seen = { "wait event": 0, "shared memory": 0, "submit, then acquire": 0, "nothing uses": 0, "load LOAD": 0 };
    const property = fc.asyncProperty(graphs, async (numbers) => {
      const graph = resolveGraph(numbers);
      const { reads, plans } = await runGraph(device, graph, false);
      const cautious = await runGraph(device, graph, true);
      expect(reads).toEqual(cautious.reads);
      expect(reads).toEqual(expectedReads(graph));
      expect(plans.join()).not.toContain("ALL_COMMANDS");
      expect(cautious.plans.join()).not.toMatch(/shared memory|event/);
      expect(device.undisposed).toEqual([]);
      for (const feature in seen) seen[feature] += Number(plans.join().includes(feature));
    });
    await fc.assert(
      property,
      long ? { numRuns: long, endOnFailure: !process.env.FRAMEWHEEL_SHRINK } : { numRuns: 40, seed: 1 },
    );
    if (long) console.log("graphs with each feature:", seen);
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
  },
  Math.max(120, long || 0) * 5000,
);
