/** Passes that paint the frame's number, so that whatever is shown or read says which frame it came from. */
import {
  backbuffer,
  FrameScheduler,
  type Pass,
  pass,
  type SchedulerOptions,
  transferTo,
} from "../../../src/scheduler/index.ts";
import type { CommandBuffer, ImageRef } from "../../../src/vk/index.ts";
import { SimulatedDriver } from "./driver.ts";
import type { Hardware } from "./hardware.ts";

export function paintNumber(cmd: CommandBuffer, image: ImageRef, number: number): void {
  cmd.clear(image, (number & 255) / 255, ((number >> 8) & 255) / 255, ((number >> 16) & 255) / 255, 1);
}

/** Undefined for what no pass painted. */
export function numberIn(color: number): number | undefined {
  return color >>> 24 === 255 ? color & 0xffffff : undefined;
}

export const paint: Pass = pass({
  name: "paint",
  uses: [transferTo(backbuffer)],
  record: ({ cmd, frame }) => paintNumber(cmd, backbuffer, frame.number),
});

/** A scheduler in a simulated window. Disposing it checks that no rule was broken and nothing leaked. */
export class Scene implements Disposable {
  readonly driver: SimulatedDriver;
  readonly scheduler: FrameScheduler;
  /** The numbers of the frames that reached the screen. */
  readonly shown: (number | undefined)[] = [];

  constructor(hardware: Partial<Hardware> = {}, options: SchedulerOptions = {}, passes = [paint]) {
    this.driver = new SimulatedDriver(hardware);
    this.driver.window.onShown = (color) => this.shown.push(numberIn(color));
    this.scheduler = new FrameScheduler({ ...this.driver.options, labels: true, ...options }).add(...passes);
  }

  get window() {
    return this.driver.window;
  }

  /** Makes frames, and returns those of them that were shown. */
  frames(count: number): (number | undefined)[] {
    this.scheduler.finish();
    this.shown.length = 0;
    for (let i = 0; i < count; i++) this.scheduler.frame();
    this.scheduler.finish();
    return [...this.shown];
  }

  [Symbol.dispose](): void {
    this.scheduler.dispose();
    this.driver.assertClean();
  }
}
