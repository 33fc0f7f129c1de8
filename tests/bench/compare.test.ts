import { expect, test } from "bun:test";
import { compare } from "../../bench/compare.ts";

const printing = (name, sample) => ({ name, command: ["echo", JSON.stringify(sample)] });
const ours = printing("ours", { ms: 2, result: [1] });

test("the speed-up is over the fastest peer", () => {
  const peers = [printing("slow", { ms: 9, result: [1] }), printing("fast", { ms: 3, result: [1] })];
  expect(compare({ name: "case", ours, peers }, 2)).toMatchObject({
    speedup: 1.5,
    peers: [{ name: "fast" }, { name: "slow" }],
  });
});

test("a peer that did other work, or measured nothing, fails the case", () => {
  const against = (sample) => () => compare({ name: "case", ours, peers: [printing("peer", sample)] }, 1);
  expect(against({ ms: 3, result: [2] })).toThrow("ours got [1], peer [2]");
  expect(against({})).toThrow("peer printed no time");
});
