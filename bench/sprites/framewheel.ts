/** Framewheel's side of `sprites-frame` and `sprites-cpu`, chosen by BENCH_CASE. */
import { App } from "framewheel";
import { reportCpuTime } from "../cpu-time.ts";
import { FrameClock } from "../turns.ts";
import { ONE_STEP_A_FRAME, swarm } from "./swarm.ts";

const app = new App({ ...ONE_STEP_A_FRAME, presentMode: "immediate" }).use(swarm({ count: 100_000 }));
if (process.env.BENCH_CASE === "sprites-cpu") {
  app.use(reportCpuTime(60, 5));
} else {
  const clock = new FrameClock(10, 3, 2);
  app.add("update", (context) => clock.tick(context));
}
await app.run();
