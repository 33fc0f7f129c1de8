import type { Case, Contender } from "./case.ts";
import { median } from "./measure.ts";
import { Running } from "./running.ts";

/** A contender's time over all rounds. */
export interface Timing {
  name: string;
  ms: number;
  /** The slowest round less the fastest, as a share of the median. */
  spread: number;
}

export interface Comparison {
  ours: Timing;
  /** The one that counts comes first. */
  peers: Timing[];
  speedup: number;
}

/** Starts every contender afresh, and gives each its median over turns so short that a busy spell falls on all alike. */
async function runRound(contenders: readonly Contender[], turns: number): Promise<number[]> {
  const running: Running[] = [];
  try {
    for (const contender of contenders) {
      running.push(new Running(contender));
      await running.at(-1)!.read();
    }
    for (let turn = 0; turn < turns; turn++) for (const contender of running) await contender.takeTurn();
  } finally {
    await Promise.all(running.map((contender) => contender.stop()));
  }
  const results = running.flatMap(({ name, samples }) => samples.map(({ result }) => ({ name, result })));
  const [first, ...others] = results.filter(({ result }) => result !== undefined);
  const odd = others.find(({ result }) => !Bun.deepEquals(result, first!.result));
  if (odd !== undefined) {
    const both = `${first!.name} got ${JSON.stringify(first!.result)}, ${odd.name} ${JSON.stringify(odd.result)}`;
    throw new Error(`The contenders did different work: ${both}.`);
  }
  return running.map(({ samples }) => median(samples.map(({ ms }) => ms)));
}

export async function compare({ ours, peers, against, turns = 30 }: Case, roundCount: number): Promise<Comparison> {
  const contenders = [ours, ...peers];
  const rounds: number[][] = [];
  while (rounds.length < roundCount) rounds.push(await runRound(contenders, turns));
  const [ourTiming, ...peerTimings] = contenders.map(({ name }, index): Timing => {
    const times = rounds.map((round) => round[index]!);
    const ms = median(times);
    return { name, ms, spread: (Math.max(...times) - Math.min(...times)) / ms };
  });
  peerTimings.sort((a, b) => (against === "slowest" ? b.ms - a.ms : a.ms - b.ms));
  return { ours: ourTiming!, peers: peerTimings, speedup: peerTimings[0]!.ms / ourTiming!.ms };
}
