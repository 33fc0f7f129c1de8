import { CommandBuffer, type RenderTarget } from "./command-buffer.ts";
import { type Dependency, writeDependency } from "./dependency.ts";
import { DescriptorPools } from "./descriptor-pools.ts";
import type { Device } from "./device.ts";
import { DeviceObject } from "./device-object.ts";
import { VK } from "./generated/constants.ts";
import type { VkCommandBuffer, VkCommandPool, VkFence, VkSemaphoreSubmitInfo } from "./generated/types.ts";
import { renderingFormats } from "./graphics-pipeline.ts";
import { NativeArena, type StructInit, scratch } from "./native.ts";
import { ManualScope } from "./scope.ts";
import { type Fence, type GpuEvent, type Semaphore, TimelineSemaphore } from "./sync.ts";
import { PLAIN_SUBMISSION } from "./validation.ts";

export const NO_FENCE = 0n as VkFence;

/** A semaphore in a submit. `stages` says what waits for it or what it follows; default: all commands. */
export type SemaphoreUse =
  | { semaphore: Semaphore; stages?: bigint; value?: never }
  | { semaphore: TimelineSemaphore; stages?: bigint; value: number };

/** What a submit waits for and signals. */
export interface SubmitOptions {
  /** The commands start after these. */
  wait?: readonly SemaphoreUse[] | undefined;
  /** These are signalled after the commands. */
  signal?: readonly SemaphoreUse[] | undefined;
  /** Signalled when the commands have finished. It must be unsignalled. */
  fence?: Fence | undefined;
}

function semaphoreInfo({ semaphore, stages, value }: SemaphoreUse): StructInit<VkSemaphoreSubmitInfo> {
  if (semaphore instanceof TimelineSemaphore && value === undefined) {
    throw new TypeError(`"${semaphore.name}" is a timeline semaphore: give the value to wait for or to signal.`);
  }
  return {
    semaphore: semaphore.handle,
    stageMask: stages ?? VK.PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
    value: BigInt(value ?? 0),
  };
}

/** A command buffer outside any pass: its author places the barriers and submits it. */
export class ManualCommandBuffer extends CommandBuffer {
  private readonly used = new ManualScope(this.device);

  /** Makes the later commands wait for the earlier. */
  barrier(dependency: Dependency): void {
    using arena = scratch();
    this.device.vk.vkCmdPipelineBarrier2(this.handle, writeDependency(arena, dependency, this.used));
  }

  /** The first half of a barrier. Give `waitEvent` the same dependency. */
  setEvent(event: GpuEvent, dependency: Dependency): void {
    using arena = scratch();
    this.device.vk.vkCmdSetEvent2(
      this.handle,
      this.used.depend(event).handle,
      writeDependency(arena, dependency, this.used),
    );
  }

  /** The second half of a barrier. For an event that the CPU sets, the source stage is the host's. */
  waitEvent(event: GpuEvent, dependency: Dependency): void {
    using arena = scratch();
    this.device.vk.vkCmdWaitEvents2(
      this.handle,
      1,
      arena.handles([this.used.depend(event).handle]),
      writeDependency(arena, dependency, this.used),
    );
  }

  /** Resets an event once the earlier commands have passed `stages`. */
  resetEvent(event: GpuEvent, stages: bigint): void {
    this.device.vk.vkCmdResetEvent2(this.handle, this.used.depend(event).handle, stages);
  }

  /** Ends the recording and submits it to the device's queue. */
  submit({ wait = [], signal = [], fence }: SubmitOptions = {}): void {
    using arena = scratch();
    const { device } = this;
    const info = arena.struct("VkSubmitInfo2", {
      pWaitSemaphoreInfos: wait.map(semaphoreInfo),
      pCommandBufferInfos: [{ commandBuffer: this.handle }],
      pSignalSemaphoreInfos: signal.map(semaphoreInfo),
    });
    if (fence?.signaled) throw new Error(`"${fence.name}" is still signalled. Call its reset() before this submit.`);
    this.used.assertAlive();
    this.end();
    device.checkValidation();
    const { validation } = device.instance;
    if (validation) validation.submitting = PLAIN_SUBMISSION;
    validation?.guard();
    try {
      device.vk.vkQueueSubmit2(device.queue, 1, info, fence?.handle ?? NO_FENCE);
    } finally {
      if (validation) validation.submitting = undefined;
      validation?.release();
    }
  }

  /** @internal */
  start(): void {
    this.used.clear();
    this.enter(this.used);
  }

  /** @internal */
  end(): void {
    this.enter(undefined);
    this.device.vk.vkEndCommandBuffer(this.raw);
  }
}

/** Command buffers and their descriptor sets, all freed for reuse by one `reset`. */
export class CommandPool extends DeviceObject<VkCommandPool> {
  private readonly descriptors = new DescriptorPools(this.device);
  private readonly buffers: ManualCommandBuffer[] = [];
  private begun = 0;
  private readonly arena = new NativeArena();
  private readonly beginInfo = this.arena.struct("VkCommandBufferBeginInfo", {
    flags: VK.COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT,
  });

  constructor(device: Device, { name = "command pool" }: { name?: string } = {}) {
    const info = { queueFamilyIndex: device.gpu.queueFamily };
    super(
      device,
      name,
      VK.OBJECT_TYPE_COMMAND_POOL,
      device.create(device.vk.vkCreateCommandPool, "VkCommandPoolCreateInfo", info),
    );
  }

  /** Starts a command buffer for one submit. */
  begin(): ManualCommandBuffer {
    this.assertAlive();
    const commands = this.buffers[this.begun] ?? this.allocate(VK.COMMAND_BUFFER_LEVEL_PRIMARY);
    this.device.vk.vkBeginCommandBuffer(commands.raw, this.beginInfo);
    this.begun++;
    commands.start();
    return commands;
  }

  /** @internal Starts a secondary buffer that frames in flight can all run. Its pool is never reset. */
  beginReplayable(target: RenderTarget | undefined): ManualCommandBuffer {
    using arena = scratch();
    const commands = this.allocate(VK.COMMAND_BUFFER_LEVEL_SECONDARY);
    const rendering = target && { ...renderingFormats(target), rasterizationSamples: target.samples ?? 1 };
    const info = arena.struct("VkCommandBufferBeginInfo", {
      flags:
        VK.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT | (target ? VK.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT : 0),
      pInheritanceInfo: { pNext: rendering ? arena.struct("VkCommandBufferInheritanceRenderingInfo", rendering) : 0 },
    });
    this.device.vk.vkBeginCommandBuffer(commands.raw, info);
    return commands;
  }

  /** Takes back every command buffer. All that were submitted must have finished. */
  reset(): void {
    if (this.begun === 0) return;
    this.device.vk.vkResetCommandPool(this.device.handle, this.handle, 0);
    this.descriptors.reset();
    for (; this.begun > 0; this.begun--) this.buffers[this.begun - 1]!.enter(undefined);
  }

  /** @internal */
  destroy(): void {
    for (const commands of this.buffers) commands.enter(undefined);
    this.device.vk.vkDestroyCommandPool(this.device.handle, this.raw, null);
    this.descriptors.destroy();
  }

  private allocate(level: number): ManualCommandBuffer {
    using arena = scratch();
    const { device } = this;
    const info = arena.struct("VkCommandBufferAllocateInfo", { commandPool: this.raw, level, commandBufferCount: 1 });
    const handle = arena.receive("ptr", (out) =>
      device.vk.vkAllocateCommandBuffers(device.handle, info, out),
    ) as VkCommandBuffer;
    this.buffers.push(new ManualCommandBuffer(device, handle, this.descriptors));
    return this.buffers.at(-1)!;
  }
}
