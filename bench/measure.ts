import type { Sample } from "./case.ts";

const WARM_UP_MS = 400;
const BATCH_MS = 10;
const BATCHES = 21;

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

/** The median milliseconds that one call of `work` takes once the JIT has settled. */
export function measure(work: () => void): number {
  let runs = 1;
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end; ) {
    runs = Math.min(runs * 4, Math.ceil(BATCH_MS / timeBatch(work, runs)));
  }
  return median(Array.from({ length: BATCHES }, () => timeBatch(work, runs)));
}

/** Hands a contender's sample to the runner. */
export function report(sample: Sample): void {
  console.log(JSON.stringify(sample));
}
