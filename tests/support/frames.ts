import { Input } from "../../src/engine/input/input.ts";
import type { Recorder, Replay } from "../../src/engine/replay/index.ts";
import { Time, type TimeOptions } from "../../src/engine/time/time.ts";

export const STEP = 1 / 60;

/** The time and input part of the app's frame loop, on its own. */
export class Frames {
  readonly time: Time;
  readonly input = new Input();
  recorder?: Recorder;
  fixed: () => void = () => {};
  update: () => void = () => {};

  constructor(options?: TimeOptions) {
    this.time = new Time(options);
  }

  /** Runs frames, and returns how many fixed steps they held. */
  run(count = 1, delta = STEP, replay?: Replay) {
    const { time, input } = this;
    const before = time.steps;
    for (let frame = 0; frame < count; frame++) {
      time.beginFrame(delta);
      input.beginFrame(time.stopped, replay?.events);
      this.recorder?.writeFrame(delta, input.events);
      while (time.nextFixedStep()) {
        input.beginFixedStep();
        time.runTimers();
        this.fixed();
      }
      input.beginUpdate();
      time.runTimers();
      this.update();
    }
    return time.steps - before;
  }

  play(replay: Replay) {
    while (replay.nextFrame()) this.run(1, replay.delta, replay);
  }
}
