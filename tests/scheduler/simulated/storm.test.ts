import { expect, test } from "bun:test";
import { SimulatedDriver } from "./driver.ts";
import { runStorm, SETBACKS } from "./storm.ts";

test("6,000 frames on 24 random machines break no rule, and meet every setback", async () => {
  const met = new Set();
  let [shown, reads] = [0, 0];
  for (let seed = 1; seed <= 24; seed++) {
    const storm = await runStorm(seed, 250);
    shown += storm.shown;
    reads += storm.reads;
    for (const forced of storm.driver.forcedResults.keys()) met.add(forced);
  }
  const setbacks = Object.entries(SETBACKS).flatMap(([call, odds]) => odds.map(([result]) => `${call} ${result}`));
  expect(setbacks.filter((setback) => !met.has(setback))).toEqual([]);
  expect(shown).toBeGreaterThan(4000);
  expect(reads).toBeGreaterThan(400);
});

test("a seed always makes the same calls", async () => {
  const calls = async (seed) => [...(await runStorm(seed, 100)).driver.calls];
  expect(await calls(7)).toEqual(await calls(7));
  expect(await calls(7)).not.toEqual(await calls(8));
});

test("a failure names its seed", async () => {
  const { assertClean } = SimulatedDriver.prototype;
  SimulatedDriver.prototype.assertClean = () => {
    throw new Error("Planted.");
  };
  try {
    await expect(runStorm(41, 5)).rejects.toThrow(/Seed 41 failed: Planted\.\n.*--seed 41 --runs 1 --frames 5/);
  } finally {
    SimulatedDriver.prototype.assertClean = assertClean;
  }
});
