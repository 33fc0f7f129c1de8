/** Records one frame into its slot and submits it. Whatever a pass does, the frame is finished and fenced. */
import type { CommandBuffer } from "../vk/command-buffer.ts";
import type { ManualCommandBuffer } from "../vk/command-pool.ts";
import type { Device } from "../vk/device.ts";
import { ValidationError, VulkanError } from "../vk/errors.ts";
import { VK } from "../vk/generated/constants.ts";
import { uncheckedScope } from "../vk/scope.ts";
import { PLAIN_SUBMISSION } from "../vk/validation.ts";
import { classify, PassError } from "./errors.ts";
import { type AnyPass, type PassContext, PlanError } from "./passes/pass.ts";
import type { Program, Step } from "./passes/program.ts";
import { Replays } from "./passes/replays.ts";
import type { PresentTarget } from "./present/target.ts";
import type { FrameData } from "./ring/frame-data.ts";
import type { Readbacks } from "./ring/readbacks.ts";
import type { Ring } from "./ring/ring.ts";
import { Submitter } from "./ring/submitter.ts";
import type { UploadQueue } from "./ring/upload-queue.ts";
import type { Timings } from "./timing/timings.ts";

export interface RecorderParts {
  readonly device: Device;
  readonly ring: Ring;
  readonly target: PresentTarget;
  readonly uploads: UploadQueue;
  readonly readbacks: Readbacks;
  readonly timings: Timings;
  readonly context: { -readonly [K in keyof PassContext]: PassContext[K] };
}

export function passFailure(pass: AnyPass, error: unknown, frame: number): unknown {
  const classified = classify(error, frame, pass.name);
  const namesThePass = classified !== error || error instanceof PlanError || error instanceof ValidationError;
  return namesThePass ? classified : new PassError(pass.name, error);
}

export class Recorder {
  /** The one whose commands are being recorded. */
  step: Step | undefined;
  /** What went wrong first in this frame. The passes after it keep their barriers and lose their commands. */
  failure: unknown;
  readonly replays: Replays;
  private readonly submitter: Submitter;
  private slot!: FrameData;
  private cmd!: ManualCommandBuffer;
  private timed = false;
  /** An image was acquired, and no submit waits for its semaphore yet. */
  private acquirePending = false;
  private submission = PLAIN_SUBMISSION;

  constructor(private readonly parts: RecorderParts) {
    this.replays = new Replays(parts.device);
    this.submitter = new Submitter(parts.device);
  }

  /** Starts the frame with the waiting uploads. */
  begin(slot: FrameData): void {
    this.slot = slot;
    this.failure = undefined;
    this.timed = false;
    this.submission = PLAIN_SUBMISSION;
    this.addUploads(false);
    this.cmd = slot.commands.begin();
  }

  recordPasses(program: Program): void {
    const { device, target, timings } = this.parts;
    const { steps, derivation } = program;
    this.submission = program;
    const { slot } = this;
    this.timed = timings.enabled && slot.timestamps.begin(this.cmd.raw, steps.length, timings, slot.frameNumber);
    for (let index = 0; index < steps.length; index++) {
      if (index === derivation.acquireAt) this.acquire(program, index > 0);
      this.recordStep(steps[index]!);
    }
    this.cmd.enter(uncheckedScope);
    if (program.hostBarrier) device.vk.vkCmdPipelineBarrier2(this.cmd.raw, program.hostBarrier);
    if (program.presentBarrier && target.presentable)
      device.vk.vkCmdPipelineBarrier2(this.cmd.raw, program.presentBarrier);
    program.commit();
    if (derivation.acquireAt < 0 || !target.renderFinished) return;
    this.submitter.wait(slot.acquired, derivation.acquireStages);
    this.submitter.signal(target.renderFinished, derivation.presentStages);
  }

  /** Adds the readbacks and submits with the slot's fence. */
  finish(): void {
    const { readbacks, ring } = this.parts;
    this.addUploads(true);
    if (readbacks.pending) readbacks.record(this.cmd);
    this.submit(true);
    this.acquirePending = false;
    ring.submitted(this.slot);
  }

  /** After a frame that the driver cut short: waiting for an acquire's signal is the only way to see it end. */
  abandon(): void {
    if (!this.acquirePending) return;
    this.submitter.clear();
    this.submitter.wait(this.slot.acquired, VK.PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
    try {
      this.submitter.submit(undefined);
    } catch (error) {
      if (!(error instanceof VulkanError)) throw error;
    }
  }

  /** The GPU starts on the earlier passes while the CPU waits for the image. */
  private acquire(program: Program, submitFirst: boolean): void {
    const { target, timings } = this.parts;
    if (submitFirst) {
      this.addUploads(true);
      this.submit(false);
      this.cmd = this.slot.commands.begin();
    }
    const start = timings.now();
    const image = target.acquire(this.slot, this.failure === undefined);
    timings.waited("acquire", start);
    this.acquirePending = target.renderFinished !== undefined;
    program.useAcquired(image);
  }

  /** Each batch has a command buffer of its own, so that what passes write runs after the first and before them. */
  private addUploads(midFrame: boolean): void {
    if (!this.parts.uploads.pending) return;
    const prologue = this.slot.commands.begin();
    this.parts.uploads.record(prologue, this.slot, midFrame);
    prologue.end();
    this.submitter.add(prologue);
  }

  private submit(last: boolean): void {
    const { slot, submitter } = this;
    this.cmd.end();
    slot.upload.flush();
    submitter.add(this.cmd);
    if (this.timed) slot.timestamps.submittedAt ||= performance.now();
    const { validation } = this.parts.device.instance;
    if (validation) validation.submitting = this.submission;
    try {
      submitter.submit(last ? slot.fence : undefined);
    } finally {
      if (validation) validation.submitting = undefined;
    }
  }

  private recordStep(step: Step): void {
    const { device, timings } = this.parts;
    const { vk } = device;
    const { slot } = this;
    const commands = this.cmd.raw;
    const { name, renderingInfo, waits, sets } = step;
    const start = timings.now();
    this.step = step;
    slot.lastPass = name;
    if (step.label) vk.vkCmdBeginDebugUtilsLabelEXT(commands, step.label);
    if (this.timed) slot.timestamps.beforePass(commands);
    if (waits) {
      for (let i = 0; i < waits.events.length; i++) waits.handles.setU64(i * 8, slot.event(waits.events[i]!).raw);
      vk.vkCmdWaitEvents2(commands, waits.events.length, waits.handles.address, waits.infos);
      // The validation layers do not see the CPU's reset, and would hold the event's next use to this one's scope.
      for (let i = 0; i < waits.events.length; i++)
        vk.vkCmdResetEvent2(commands, slot.event(waits.events[i]!).raw, waits.stages[i]!);
    }
    if (step.barrier) vk.vkCmdPipelineBarrier2(commands, step.barrier);
    if (step.clears) step.rendering!.refreshClears();
    if (renderingInfo) vk.vkCmdBeginRendering(commands, renderingInfo);
    if (step.record && this.failure === undefined) this.recordCommands(step);
    if (renderingInfo) vk.vkCmdEndRendering(commands);
    for (let i = 0; sets && i < sets.length; i++)
      vk.vkCmdSetEvent2(commands, slot.event(sets[i]!.event).raw, sets[i]!.info);
    if (this.timed) slot.timestamps.afterPass(commands, timings.series("gpu", name));
    if (step.label) vk.vkCmdEndDebugUtilsLabelEXT(commands);
    this.step = undefined;
    if (start !== 0) timings.add(timings.series("pass", name), start, performance.now());
  }

  private recordCommands(step: Step): void {
    const { device } = this.parts;
    try {
      if (step.recordOnce) {
        const recording = this.replays.find(step) ?? this.replays.record(step, this.callPass);
        device.vk.vkCmdExecuteCommands(this.cmd.raw, 1, recording);
      } else {
        this.cmd.enter(step.scope, step.target);
        this.callPass(this.cmd);
      }
    } catch (error) {
      this.failure = passFailure(step.pass, error, this.slot.frameNumber);
    }
    this.cmd.enter(undefined);
  }

  private readonly callPass = (cmd: CommandBuffer): void => {
    const { context, device } = this.parts;
    const { validation } = device.instance;
    context.cmd = cmd;
    validation?.guard();
    try {
      const result: unknown = this.step!.record!(context);
      if (result instanceof Promise) {
        result.catch(() => {});
        throw new TypeError(
          "Its record function is async. Record all commands before returning, and load things beforehand.",
        );
      }
    } finally {
      validation?.release();
    }
  };
}
