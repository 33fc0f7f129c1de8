import type { CommandBuffer } from "../../vk/command-buffer.ts";
import { NO_FENCE } from "../../vk/command-pool.ts";
import type { Device } from "../../vk/device.ts";
import { NativeArena, type NativeBlock, offsetOf, sizeOf } from "../../vk/native.ts";
import type { Fence, Semaphore } from "../../vk/sync.ts";

const WAIT_COUNT = offsetOf("VkSubmitInfo2", "waitSemaphoreInfoCount");
const COMMAND_COUNT = offsetOf("VkSubmitInfo2", "commandBufferInfoCount");
const SIGNAL_COUNT = offsetOf("VkSubmitInfo2", "signalSemaphoreInfoCount");
const COMMAND_BYTES = sizeOf("VkCommandBufferSubmitInfo");
const COMMAND_BUFFER = offsetOf("VkCommandBufferSubmitInfo", "commandBuffer");
const SEMAPHORE = offsetOf("VkSemaphoreSubmitInfo", "semaphore");
const STAGES = offsetOf("VkSemaphoreSubmitInfo", "stageMask");

/** One reused `VkSubmitInfo2`: add its parts, then submit. */
export class Submitter {
  private readonly arena = new NativeArena();
  private readonly waits = this.arena.block(this.arena.struct("VkSemaphoreSubmitInfo", {}));
  private readonly signals = this.arena.block(this.arena.struct("VkSemaphoreSubmitInfo", {}));
  private readonly commands = this.arena.block(this.arena.structs("VkCommandBufferSubmitInfo", [{}, {}, {}]));
  private readonly info = this.arena.block(
    this.arena.struct("VkSubmitInfo2", {
      pWaitSemaphoreInfos: this.waits.address,
      pCommandBufferInfos: this.commands.address,
      pSignalSemaphoreInfos: this.signals.address,
    }),
  );

  constructor(private readonly device: Device) {}

  /** At most three: the uploads from before the frame, those from within it, and the passes. */
  add(cmd: CommandBuffer): void {
    const count = this.info.u32(COMMAND_COUNT);
    this.commands.setSize(count * COMMAND_BYTES + COMMAND_BUFFER, cmd.raw);
    this.info.setU32(COMMAND_COUNT, count + 1);
  }

  wait(semaphore: Semaphore, stages: bigint): void {
    this.semaphore(this.waits, WAIT_COUNT, semaphore, stages);
  }

  signal(semaphore: Semaphore, stages: bigint): void {
    this.semaphore(this.signals, SIGNAL_COUNT, semaphore, stages);
  }

  submit(fence: Fence | undefined): void {
    const { device, info } = this;
    // Only now: had anything failed since an earlier reset, nothing would ever signal the fence.
    fence?.reset();
    device.vk.vkQueueSubmit2(device.queue, 1, info.address, fence?.raw ?? NO_FENCE);
    this.clear();
  }

  clear(): void {
    const { info } = this;
    info.setU32(WAIT_COUNT, 0);
    info.setU32(COMMAND_COUNT, 0);
    info.setU32(SIGNAL_COUNT, 0);
  }

  private semaphore(block: NativeBlock, countOffset: number, semaphore: Semaphore, stages: bigint): void {
    block.setU64(SEMAPHORE, semaphore.raw);
    block.setU64(STAGES, stages);
    this.info.setU32(countOffset, 1);
  }
}
