import type { Device } from "../../vk/device.ts";
import { OwnedHandle } from "../../vk/device-object.ts";
import { VK } from "../../vk/generated/constants.ts";
import type { VkCommandBuffer, VkQueryPool } from "../../vk/generated/types.ts";
import type { Series, Timings } from "./timings.ts";

/** One slot's GPU timestamps: two for each pass. */
export class Timestamps {
  /** When the frame's first commands were submitted, on the CPU's clock. */
  submittedAt = 0;
  private pool: OwnedHandle<VkQueryPool> | undefined;
  /** Two words for each query. */
  private results = new Uint32Array(0);
  private readonly series: Series[] = [];
  private passes = 0;
  private timings: Timings | undefined;
  private frame = 0;

  constructor(private readonly device: Device) {}

  /** Returns whether the GPU can time passes. */
  begin(commands: VkCommandBuffer, passes: number, timings: Timings, frame: number): boolean {
    const { device } = this;
    if (device.gpu.timestampBits === 0 || passes === 0) return false;
    if (this.results.length < passes * 4) {
      const queryCount = passes * 2 + 16;
      const info = { queryType: VK.QUERY_TYPE_TIMESTAMP, queryCount };
      const handle: VkQueryPool = device.create(device.vk.vkCreateQueryPool, "VkQueryPoolCreateInfo", info);
      this.pool?.dispose();
      this.pool = new OwnedHandle(
        device,
        "timestamps",
        VK.OBJECT_TYPE_QUERY_POOL,
        handle,
        device.vk.vkDestroyQueryPool,
      );
      this.results = new Uint32Array(queryCount * 2);
    }
    device.vk.vkCmdResetQueryPool(commands, this.pool!.raw, 0, passes * 2);
    this.timings = timings;
    this.frame = frame;
    this.submittedAt = 0;
    return true;
  }

  beforePass(commands: VkCommandBuffer): void {
    this.write(commands, this.passes * 2);
  }

  afterPass(commands: VkCommandBuffer, series: Series): void {
    this.write(commands, this.passes * 2 + 1);
    this.series[this.passes++] = series;
  }

  /** Hands the finished frame's times to the timings. */
  collect(): void {
    const { device, passes, results } = this;
    if (passes === 0) return;
    this.passes = 0;
    const flags = VK.QUERY_RESULT_64_BIT;
    if (
      device.vk.vkGetQueryPoolResults(device.handle, this.pool!.raw, 0, passes * 2, passes * 16, results, 8, flags) !==
      VK.SUCCESS
    )
      return;
    const origin = this.timings!.gpuClock.advance(results[0]!, results[1]!, this.submittedAt);
    for (let pass = 0; pass < passes; pass++) {
      const start = origin + this.timings!.gpuClock.since(results[pass * 4]!, results[pass * 4 + 1]!);
      const end = origin + this.timings!.gpuClock.since(results[pass * 4 + 2]!, results[pass * 4 + 3]!);
      this.timings!.add(this.series[pass]!, start, end, this.frame);
    }
  }

  dispose(): void {
    this.pool?.dispose();
  }

  /** Both ends wait for all earlier work, so the passes' times add up to the frame's rather than overlap. */
  private write(commands: VkCommandBuffer, query: number): void {
    this.device.vk.vkCmdWriteTimestamp2(commands, VK.PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT, this.pool!.raw, query);
  }
}
