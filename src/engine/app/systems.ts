import type { Timings } from "../../scheduler/timing/timings.ts";
import { Schedule } from "../ecs/schedule.ts";
import type { Registration } from "./app.ts";
import type { Context } from "./context.ts";
import { STAGES, type Stage } from "./stages.ts";

/** An app's systems, ready to run, with their times reported to the scheduler's timings. */
export class Systems {
  private readonly schedule = new Schedule<Context, Stage>({
    stages: Object.keys(STAGES) as Stage[],
    repeating: ["fixed", "update", "render"],
  });
  private readonly reportedRuns: number[];

  constructor(
    registrations: readonly Registration[],
    private readonly context: Context,
    private readonly timings: Timings | undefined,
    previous: Systems | undefined,
  ) {
    for (const { stage, systems, options } of registrations) this.schedule.add(stage, systems, options);
    if (previous) this.schedule.continueFrom(previous.schedule);
    this.reportedRuns = this.schedule.timings.map(() => 0);
  }

  get current(): string | undefined {
    return this.schedule.current;
  }

  /** The stage of the running system, if that is one which does not come round again. */
  get passingStage(): string | undefined {
    const stage = this.schedule.currentStage;
    return stage === "fixed" || stage === "update" || stage === "render" ? undefined : stage;
  }

  run(stage: Stage): void {
    const { schedule, timings, reportedRuns } = this;
    schedule.timed = timings?.enabled === true;
    schedule.run(stage, this.context);
    if (!schedule.timed) return;
    for (let i = 0; i < reportedRuns.length; i++) {
      const { name, runs, lastStart, lastMs } = schedule.timings[i]!;
      if (runs !== reportedRuns[i]) timings!.addSystem(name, lastStart, lastStart + lastMs);
      reportedRuns[i] = runs;
    }
  }
}
