import type { Sample } from "./case.ts";

const WARM_UP_MS = 400;
const MEASURE_MS = 500;
const BATCH_MS = 2;
const FEWEST_BATCHES = 11;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}

function timeBatch(work: () => void, runs: number): number {
  const start = performance.now();
  for (let run = 0; run < runs; run++) work();
  return (performance.now() - start) / runs;
}

/**
 * The milliseconds that one call of `work` takes once the JIT has settled: the tenth percentile of many short batches,
 * since other load on the machine only ever adds time.
 */
export function measure(work: () => void): number {
  let runs = 1;
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end; ) {
    runs = Math.min(runs * 4, Math.ceil(BATCH_MS / timeBatch(work, runs)));
  }
  const times: number[] = [];
  for (const end = performance.now() + MEASURE_MS; performance.now() < end || times.length < FEWEST_BATCHES; ) {
    times.push(timeBatch(work, runs));
  }
  return times.sort((a, b) => a - b)[Math.floor(times.length / 10)]!;
}

/** Hands a contender's sample to the runner. */
export function report(sample: Sample): void {
  console.log(JSON.stringify(sample));
}
