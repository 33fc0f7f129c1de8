import type { Device, DeviceOptions } from "../vk/device.ts";
import type { PresentMode } from "./present/surface-choice.ts";
import type { Frame } from "./ring/frame.ts";

/** Frames in flight by default: one that the GPU draws while the CPU makes the next. */
export const FRAME_OVERLAP = 2;
export const MAX_OVERLAP = 4;

/** Options of `new FrameScheduler`. Those of `new Device` apply unless `device` is given. */
export interface SchedulerOptions<Extra extends object = object> extends DeviceOptions {
  /** A device to use and leave open. Default: one of its own, made from these options. */
  device?: Device | undefined;
  /** The backbuffer's size where there is no surface. Default: 1280x720. */
  size?: readonly [width: number, height: number] | undefined;
  /** Frames in flight, from 1 to 4. Default: `FRAME_OVERLAP`. */
  overlap?: number | undefined;
  /** Default: `fifo`. */
  presentMode?: PresentMode | undefined;
  /** The most frames a second that `run` makes. Default: no limit. */
  maxFps?: number | undefined;
  /** Starts a frame only when the last has finished, so that input is as fresh as it can be. Default: false. */
  lowLatency?: boolean | undefined;
  /** The seconds that one frame may take on the GPU before it counts as hung. Default: 20. */
  hangLimit?: number | undefined;
  /** More for passes to receive, beside `cmd` and `frame`. */
  context?: Extra | undefined;
}

/** Options of `scheduler.run`. */
export interface RunOptions {
  /** Stops after this many frames. Default: runs until `stop`. */
  frames?: number | undefined;
  /** Called in each frame after the wait and before the passes: the place to poll input and simulate. */
  update?: ((frame: Frame) => void) | undefined;
}
