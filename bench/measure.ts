import type { Sample } from "./case.ts";
import { moveToFirstCore } from "./machine.ts";

const WARM_UP_MS = 400;
const TURN_MS = 10;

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

/** Warms `work` up, then prints what one call of it takes: once at first, and again whenever the runner asks. */
export async function serve(work: () => void, toSample: (ms: number) => Sample): Promise<void> {
  let runs = 1;
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end; ) {
    runs = Math.min(runs * 4, Math.ceil(TURN_MS / timeBatch(work, runs)));
  }
  moveToFirstCore();
  const takeTurn = (): void => console.log(JSON.stringify(toSample(timeBatch(work, runs))));
  takeTurn();
  for await (const line of console) if (line !== "") takeTurn();
}
