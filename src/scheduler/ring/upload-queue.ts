/** Writes to buffers and images: staged when asked for, copied on the GPU's timeline before a frame's passes. */
import { GpuBuffer } from "../../vk/buffer.ts";
import type { CommandBuffer } from "../../vk/command-buffer.ts";
import type { Device } from "../../vk/device.ts";
import { VK } from "../../vk/generated/constants.ts";
import { GpuImage, type ImageRegion } from "../../vk/image.ts";
import { Touch } from "../../vk/touch.ts";
import { type Resource, tracked } from "../passes/hazards.ts";
import type { FrameData } from "./frame-data.ts";
import { LooseBarriers } from "./loose-barriers.ts";
import { UploadMemory, type UploadRange } from "./upload-memory.ts";

/** A buffer's bytes are a region one row high. */
type Region = Required<ImageRegion>;

/** With no source, it zeroes the whole resource. */
type Write = { source: UploadRange; region: Region } | { source?: undefined; region?: undefined };

/** Past this many, a barrier is cheaper than comparing every pair. */
const MAX_UNORDERED_WRITES = 256;

function overlap({ region: a }: Write, { region: b }: Write): boolean {
  if (!a || !b) return true;
  const meet = (start: "x" | "y" | "layer", length: "width" | "height" | "layers"): boolean =>
    a[start] < b[start] + b[length] && b[start] < a[start] + a[length];
  return a.mip === b.mip && meet("x", "width") && meet("y", "height") && meet("layer", "layers");
}

function coversAll(resource: Resource, { mip, width, height, layers }: Region): boolean {
  if (resource instanceof GpuBuffer) return width === resource.size;
  return mip === 0 && width === resource.width && height === resource.height && layers === resource.layers;
}

export class UploadQueue {
  private readonly writes = new Map<Resource, Write[]>();
  private staging: UploadMemory | undefined;
  private readonly spare: UploadMemory[] = [];
  private readonly everyStaging: UploadMemory[] = [];

  constructor(private readonly device: Device) {}

  get pending(): boolean {
    return this.writes.size > 0;
  }

  writeBuffer(buffer: GpuBuffer, data: Uint8Array, offset: number): void {
    this.write(buffer, data, { x: offset, width: data.length, y: 0, height: 1, layer: 0, layers: 1, mip: 0 });
  }

  write(resource: Resource, data: Uint8Array, region: Region): void {
    const source = this.stage(data);
    const { uploaded, disturbed } = tracked(resource);
    if (coversAll(resource, region)) this.writes.delete(resource);
    // What a first, partial write leaves out must not be whatever the memory held before.
    else if (!uploaded && !disturbed) this.zero(resource);
    this.enqueue(resource, { source, region });
  }

  zero(resource: Resource): void {
    this.enqueue(resource, {});
  }

  /**
   * Records the waiting writes. `midFrame` leaves those to resources that the plan tracks for the next frame,
   * since this frame's barriers are already decided.
   */
  record(cmd: CommandBuffer, slot: FrameData, midFrame: boolean): void {
    const due = [...this.writes].filter(([resource]) => !(midFrame && tracked(resource).disturbed));
    const barriers = new LooseBarriers(cmd);
    for (const [resource] of due) barriers.before(Touch.transferTo, resource);
    barriers.record();
    for (const [resource, writes] of due) this.recordWrites(cmd, barriers, resource, writes);
    for (const [resource] of due) {
      barriers.rest(resource);
      this.writes.delete(resource);
    }
    barriers.record();
    // What is disposed by now is destroyed with this frame, so a write must not outlive it.
    for (const resource of this.writes.keys()) if (resource.disposed) this.writes.delete(resource);

    const { staging } = this;
    staging?.flush();
    if (!staging || this.pending) return;
    this.staging = undefined;
    slot.afterRetiring.push(() => {
      staging.reset();
      this.spare.push(staging);
    });
  }

  dispose(): void {
    for (const memory of this.everyStaging) memory.dispose();
  }

  private stage(data: Uint8Array): UploadRange {
    this.staging ??= this.spare.pop();
    if (!this.staging) {
      this.staging = new UploadMemory(this.device, 0);
      this.everyStaging.push(this.staging);
    }
    const range = this.staging.allocate(data.length);
    range.u8.set(data, range.offset);
    return range;
  }

  private enqueue(resource: Resource, write: Write): void {
    tracked(resource).uploaded = true;
    this.writes.getOrInsert(resource, []).push(write);
  }

  private recordWrites(
    cmd: CommandBuffer,
    barriers: LooseBarriers,
    resource: Resource,
    writes: readonly Write[],
  ): void {
    let unordered: Write[] = [];
    for (const [index, write] of writes.entries()) {
      if (unordered.length >= MAX_UNORDERED_WRITES || unordered.some((earlier) => overlap(earlier, write))) {
        barriers.before(Touch.transferTo, resource).record();
        unordered = [];
      }
      unordered.push(write);
      this.recordWrite(cmd, resource, write);
      const endsTopMip = write.region?.mip === 0 && writes[index + 1]?.region?.mip !== 0;
      if (endsTopMip && resource instanceof GpuImage && resource.mips > 1 && resource.info.kind !== "depth") {
        for (let mip = 1; mip < resource.mips; mip++) {
          const [larger, smaller] = [resource.mip(mip - 1), resource.mip(mip)];
          barriers.before(Touch.transferFrom, resource, larger).before(Touch.transferTo, resource, smaller).record();
          cmd.transfers.copyImage(resource, larger, resource, smaller);
        }
        unordered = [{}];
      }
    }
  }

  private recordWrite(cmd: CommandBuffer, resource: Resource, { source, region }: Write): void {
    const { transfers } = cmd;
    if (resource instanceof GpuImage) {
      if (source) transfers.bufferToImage(source.root as GpuBuffer, source.offset, resource, region);
      else transfers.clear(resource, resource.whole, 0, 0, 0, 0);
    } else if (source) {
      transfers.copyBuffer(source.root as GpuBuffer, source.offset, resource, region.x, region.width);
    } else {
      this.device.vk.vkCmdFillBuffer(cmd.raw, resource.raw, 0, VK.WHOLE_SIZE, 0);
    }
  }
}
