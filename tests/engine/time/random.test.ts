import { expect, test } from "bun:test";
import { Random } from "../../../src/engine/time/index.ts";

const draw = (random: Random, count = 8) => Array.from({ length: count }, () => random.next());

/** Pearson's statistic for outcomes that should be equally likely. */
function chiSquare(kinds: number, outcome: (index: number) => unknown) {
  const tally = Map.groupBy(
    Array.from({ length: kinds * 2000 }, (_, index) => outcome(index)),
    String,
  );
  expect(tally.size).toBe(kinds);
  return [...tally.values()].reduce((sum, { length }) => sum + (length - 2000) ** 2 / 2000, 0);
}

test("a seed's numbers never change, as every replay depends on them", () => {
  expect(draw(new Random(1), 3)).toEqual([0.4718119558607894, 0.6354093397694582, 0.16493232548645187]);
});

test("seeds differ in all their bits", () => {
  const seeds = [0, 1, -1, 2 ** 32, 2 ** 32 + 1, Number.MAX_SAFE_INTEGER];
  expect(new Set(seeds.map((seed) => new Random(seed).next())).size).toBe(seeds.length);
  const unseeded = new Random();
  expect(draw(new Random(unseeded.seed))).toEqual(draw(unseeded));
});

test("a state survives JSON and goes on from the same point", () => {
  const [first, second] = [new Random(5), new Random(6)];
  draw(first);
  second.state = JSON.parse(JSON.stringify(first.state));
  expect(draw(second)).toEqual(draw(first));
});

test("whole numbers, orders and the first draws of neighbouring seeds are even", () => {
  const random = new Random(7);
  const limit = 20.5; // exceeded by one fair sample in 1,000, with six outcomes
  expect(chiSquare(6, () => random.int(-2, 3))).toBeLessThan(limit);
  expect(chiSquare(6, () => random.pick("abcdef"))).toBeLessThan(limit);
  expect(chiSquare(6, () => random.shuffle([1, 2, 3]))).toBeLessThan(limit);
  expect(chiSquare(6, (seed) => new Random(seed).int(1, 6))).toBeLessThan(limit);
  expect(chiSquare(6, () => Math.floor(random.range(4, 10)))).toBeLessThan(limit);
  expect(draw(random, 10_000).filter(() => random.chance(0.2)).length).toBeWithin(1850, 2150);
});

test("drawing from a fork leaves its parent alone", () => {
  const [busy, idle] = [new Random(3), new Random(3)];
  const forked = draw(busy.fork());
  idle.fork();
  expect(draw(busy)).toEqual(draw(idle));
  expect(forked).not.toEqual(draw(new Random(3)));
});

test("bad arguments are refused", () => {
  expect(() => new Random(0.5)).toThrow("whole number");
  expect(() => new Random(1).int(3, 1)).toThrow("the lower first");
  expect(() => new Random(1).pick([])).toThrow("empty");
  expect(() => Object.assign(new Random(1), { state: [1, 2, 3, -4] })).toThrow("not a random state");
});
