/** Framewheel's side of the mesh cases. With BENCH_COUNT objects, it reports the time as scaled to `COUNT`. */
import { App } from "framewheel";
import { reportCpuTime } from "../cpu-time.ts";
import { ONE_STEP_A_FRAME } from "../sprites/swarm.ts";
import { crowd } from "./crowd.ts";
import { COUNT } from "./scene.ts";

const count = Number(process.env.BENCH_COUNT ?? COUNT);
// The picture is small because drawing it is not measured. Fewer objects need more frames to warm the JIT.
await new App({ ...ONE_STEP_A_FRAME, windowSize: [160, 90] })
  .use(crowd(count), reportCpuTime((30 * COUNT) / count, 3, COUNT / count))
  .run();
