import { expect, test } from "bun:test";
import { compare } from "../../bench/compare.ts";

const printing = (name, sample) => ({ name, command: ["echo", JSON.stringify(sample)] });
const script = (name, text) => ({ name, command: ["sh", "-c", text] });
const against = (...peers) => compare({ name: "case", ours: printing("ours", { ms: 2, result: [1] }), peers }, 2);

test("the speed-up is over the fastest peer, by the median of its turns", async () => {
  const repeating = script("fast", `echo hello; echo '{"ms":50}'; while read _; do echo '{"ms":3}'; done`);
  expect(await against(printing("slow", { ms: 9, result: [1] }), repeating)).toMatchObject({
    speedup: 1.5,
    peers: [{ name: "fast" }, { name: "slow" }],
  });
});

test("a peer that did other work, measured nothing or crashed fails the case", async () => {
  await expect(against(printing("peer", { ms: 3, result: [2] }))).rejects.toThrow("ours got [1], peer [2]");
  await expect(against(printing("peer", {}))).rejects.toThrow("peer printed no time");
  await expect(against(script("peer", `echo '{"ms":3}'; exit 4`))).rejects.toThrow("exit status 4");
});
