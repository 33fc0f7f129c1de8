import type { Format } from "../../vk/formats.ts";
import type { GpuImage } from "../../vk/image.ts";
import type { Semaphore } from "../../vk/sync.ts";
import type { FrameData } from "../ring/frame-data.ts";

/** Replaced by a new object whenever any of it changes, so that identity tells whether to plan again. */
export interface TargetShape {
  readonly width: number;
  readonly height: number;
  readonly format: Format;
  /** Passes can draw straight into the acquired image. Otherwise they get a stand-in, which a last pass copies. */
  readonly direct: boolean;
}

/** Where frames go: a swapchain or offscreen images. The frame code is the same for both. */
export interface PresentTarget {
  readonly shape: TargetShape;
  /** The layout in which a frame leaves its image. */
  readonly finalLayout: number;
  readonly visibleToUser: boolean;
  /** What the last submit must signal. Undefined where the acquired image needs no semaphores. */
  readonly renderFinished: Semaphore | undefined;
  /** Whether the acquired image is the real thing, rather than a stand-in for one that could not be had. */
  readonly presentable: boolean;

  /** Makes the images fit the window and `usage`. False while there is nothing to show them in. */
  prepare(usage: number): boolean;
  /** Always gives an image of this shape, so that a frame that has begun can finish. A spoilt one is not `worthShowing`. */
  acquire(slot: FrameData, worthShowing: boolean): GpuImage;
  present(): void;
  dispose(): void;
}
