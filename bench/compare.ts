import type { Case, Contender, Sample } from "./case.ts";
import { median } from "./measure.ts";

/** A contender's time over all rounds. */
export interface Timing {
  name: string;
  ms: number;
  /** The slowest round less the fastest, as a share of the median. */
  spread: number;
}

export interface Comparison {
  ours: Timing;
  /** Fastest first. */
  peers: Timing[];
  speedup: number;
}

const TIMEOUT_MS = 300_000;

function sample({ name, command, env }: Contender): Sample {
  const child = Bun.spawnSync(command, { env: { ...process.env, ...env }, timeout: TIMEOUT_MS });
  if (!child.success) throw new Error(`${name} failed (${child.signalCode ?? child.exitCode}):\n${child.stderr}`);
  const line = child.stdout.toString().trim().split("\n").at(-1)!;
  const printed: Partial<Sample> = line.startsWith("{") ? JSON.parse(line) : {};
  if (!(printed.ms! > 0)) throw new Error(`${name} printed no time. Its last line should be {"ms": ...}, not: ${line}`);
  return printed as Sample;
}

/** Runs every contender once a round, in turn, so that a busy spell of the machine falls on all alike. */
export function compare({ ours, peers }: Case, rounds: number): Comparison {
  const runs = [ours, ...peers].map((contender) => ({ contender, times: [] as number[] }));
  let first: { name: string; result: unknown } | undefined;
  for (let round = 0; round < rounds; round++) {
    for (const { contender, times } of runs) {
      const { ms, result } = sample(contender);
      times.push(ms);
      if (result === undefined) continue;
      first ??= { name: contender.name, result };
      if (!Bun.deepEquals(result, first.result)) {
        const results = `${first.name} got ${JSON.stringify(first.result)}, ${contender.name} ${JSON.stringify(result)}`;
        throw new Error(`The contenders did different work: ${results}.`);
      }
    }
  }
  const [ourTiming, ...peerTimings] = runs.map(({ contender, times }): Timing => {
    const ms = median(times);
    return { name: contender.name, ms, spread: (Math.max(...times) - Math.min(...times)) / ms };
  });
  peerTimings.sort((a, b) => a.ms - b.ms);
  return { ours: ourTiming!, peers: peerTimings, speedup: peerTimings[0]!.ms / ourTiming!.ms };
}
