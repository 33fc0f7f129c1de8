import { parseArgs } from "node:util";
import type { Case } from "./case.ts";
import { chartSvg } from "./chart.ts";
import { type Comparison, compare, type Timing } from "./compare.ts";
import { cases } from "./suites.ts";

const USAGE = "Usage: bun run bench [PREFIX] [--json FILE] [--chart FILE.svg] [--rounds N]";

function refuse(problem: string): never {
  console.error(`${problem}\n${USAGE}`);
  process.exit(2);
}

function readArguments(): { prefix: string; json?: string; chart?: string; rounds: number } {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: { json: { type: "string" }, chart: { type: "string" }, rounds: { type: "string", default: "5" } },
    });
    if (positionals.length > 1) refuse("Give one prefix at most.");
    if (!/^[1-9]\d*$/.test(values.rounds)) refuse(`--rounds takes a whole number from 1, not "${values.rounds}".`);
    return { prefix: positionals[0] ?? "", json: values.json, chart: values.chart, rounds: Number(values.rounds) };
  } catch (error) {
    refuse((error as Error).message);
  }
}

function print({ name, target }: Case, { ours, peers, speedup }: Comparison): void {
  const verdict = target === undefined ? "" : `, target ${target}: ${speedup >= target ? "met" : "MISSED"}`;
  const line = ({ name, ms, spread }: Timing): string =>
    `  ${name.padEnd(28)}${ms.toPrecision(3).padStart(10)} ms   spread ${Math.round(spread * 100)}%`;
  console.log([`${name}: speed-up ${speedup.toFixed(2)}${verdict}`, ...[ours, ...peers].map(line)].join("\n"));
}

const { prefix, json, chart, rounds } = readArguments();
const chosen = cases.filter(({ name }) => name.startsWith(prefix));
if (chosen.length === 0) refuse(`No case starts with "${prefix}". They are ${cases.map((c) => c.name).join(", ")}.`);

const results: Record<string, { ours: number; peer: number; peerName: string; speedup: number }> = {};
for (const benchCase of chosen) {
  try {
    await benchCase.prepare?.();
    const comparison = await compare(benchCase, rounds);
    const { ours, peers, speedup } = comparison;
    results[benchCase.name] = { ours: ours.ms, peer: peers[0]!.ms, peerName: peers[0]!.name, speedup };
    print(benchCase, comparison);
  } catch (error) {
    console.error(`${benchCase.name}: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
if (json !== undefined) await Bun.write(json, `${JSON.stringify(results, null, 2)}\n`);
if (chart !== undefined) {
  // The cases that compare Framewheel with itself would crowd the others out.
  const againstPeers = chosen.filter(
    ({ name, target }) => target && results[name] && !/^(growth|ecs-scale)/.test(name),
  );
  await Bun.write(
    chart,
    chartSvg(againstPeers.map(({ name, target }) => ({ name, target: target!, ...results[name]! }))),
  );
}
