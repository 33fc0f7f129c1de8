/** One library as a contender: `bun run.ts LIBRARY WORKLOAD [COUNT]`. */
import { serve } from "../measure.ts";
import { times, type Workloads } from "./workload.ts";

const [library, name, scaled] = process.argv.slice(2);
const count = Number(scaled ?? 1000);
const { workloads }: { workloads: Workloads } = await import(`./${library}.ts`);
const { steps, sums } = workloads[name!]!(count);

const result = times(3, () =>
  steps.map((step) => {
    step();
    return sums().map((total) => total / count);
  }),
);
await serve(
  () => {
    for (let i = 0; i < steps.length; i++) steps[i]!();
  },
  (ms) => ({ ms: scaled === undefined ? ms : (ms * 100_000) / count, result }),
);
