/** `framewheel/scheduler`: a frame loop that derives its barriers from what passes declare. */
export { GpuError, PassError } from "./errors.ts";
export type { RunOptions, SchedulerOptions } from "./options.ts";
export { FRAME_OVERLAP } from "./options.ts";
export {
  backbuffer,
  type HistoryImage,
  historyImage,
  type ManagedImage,
  type ManagedImageOptions,
  type PersistentBuffer,
  type PersistentBufferOptions,
  persistentBuffer,
  transientImage,
} from "./passes/managed.ts";
export { type Pass, type PassContext, type PassOptions, PlanError, pass } from "./passes/pass.ts";
export type { Plan } from "./passes/plan-text.ts";
export {
  type ColorAttachmentOptions,
  colorAttachment,
  type DepthAttachmentOptions,
  depthAttachment,
  hostRead,
  indices,
  indirect,
  type ShaderUseOptions,
  sampled,
  storageRead,
  storageReadWrite,
  storageWrite,
  transferFrom,
  transferTo,
  type Use,
  uniforms,
  vertices,
} from "./passes/uses.ts";
export { encodePng } from "./png.ts";
export { fullscreenVertex } from "./present/present-pass.ts";
export type { PresentMode } from "./present/surface-choice.ts";
export type { Frame } from "./ring/frame.ts";
export type { Pixels } from "./ring/readbacks.ts";
export type { UploadRange } from "./ring/upload-memory.ts";
export { FrameScheduler } from "./scheduler.ts";
export type { Percentiles, TimeSummary, TimingReport, Timings } from "./timing/timings.ts";
