/** Copies from the GPU at the end of a frame, delivered when that frame retires. */
import { GpuBuffer } from "../../vk/buffer.ts";
import type { BufferRange } from "../../vk/buffer-range.ts";
import type { CommandBuffer } from "../../vk/command-buffer.ts";
import type { Format } from "../../vk/formats.ts";
import { VK } from "../../vk/generated/constants.ts";
import type { GpuImage } from "../../vk/image.ts";
import { ImageSlice } from "../../vk/image-slice.ts";
import { Touch } from "../../vk/touch.ts";
import { packedSize } from "../../vk/transfers.ts";
import { classify } from "../errors.ts";
import { accessOf } from "../passes/access.ts";
import { type Resource, tracked, UNTOUCHED } from "../passes/hazards.ts";
import { backbuffer } from "../passes/managed.ts";
import { type AnyPass, Pass, PlanError } from "../passes/pass.ts";
import type { Planner } from "../passes/planner.ts";
import { transferFrom } from "../passes/uses.ts";
import type { FrameData } from "./frame-data.ts";
import { LooseBarriers } from "./loose-barriers.ts";

/** An image's content: tightly packed rows from the top, layer after layer. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly format: Format;
  readonly data: Uint8Array<ArrayBuffer>;
}

export interface ReadRequest {
  readonly part: ImageSlice | BufferRange;
  resolve(result: Pixels | Uint8Array<ArrayBuffer>): void;
  reject(error: unknown): void;
}

/** The backbuffer reads the same on every surface: RGBA, and opaque as on the screen. */
function asShown(data: Uint8Array<ArrayBuffer>, format: Format): void {
  const words = new Uint32Array(data.buffer);
  const swapped = format === "bgra8unorm";
  for (let i = 0; i < words.length; i++) {
    const word = words[i]!;
    words[i] = 0xff000000 | (swapped ? (word & 0xff00) | ((word & 0xff) << 16) | ((word >> 16) & 0xff) : word);
  }
}

export class Readbacks {
  /** Of real resources, which are copied outside the plan. */
  private loose: (ReadRequest & { resource: Resource })[] = [];
  /** Managed images exist only inside the plan, so each gets a pass that is on while someone waits. */
  private readonly readers = new Map<ImageSlice, { pass: AnyPass; waiting: ReadRequest[] }>();
  private waitingForPass = 0;
  /** The copies in flight, each with the buffer that receives it. */
  private readonly recorded = new Map<ReadRequest, GpuBuffer>();

  constructor(
    private readonly planner: Planner,
    private readonly slot: () => FrameData,
  ) {}

  get pending(): boolean {
    return this.loose.length > 0;
  }

  get needPasses(): boolean {
    return this.waitingForPass > 0;
  }

  ofResource(resource: Resource, request: ReadRequest): void {
    resource.assertAlive();
    this.loose.push({ ...request, resource });
  }

  ofManagedImage(slice: ImageSlice, request: ReadRequest): void {
    this.readers.getOrInsertComputed(slice, () => this.addReader(slice)).waiting.push(request);
    this.waitingForPass++;
  }

  /** Records the copies of real resources, after the passes. */
  record(cmd: CommandBuffer): void {
    const barriers = new LooseBarriers(cmd);
    // Each stays listed until it is recorded, so that a failure on the way can still reject it.
    for (let left = this.loose.length; left > 0; left--, this.loose.shift()) {
      const request = this.loose[0]!;
      const { resource, part } = request;
      const slice = part instanceof ImageSlice && part.root === resource ? part.mip(0) : undefined;
      const { states, uploaded } = tracked(resource);
      if (
        accessOf({ resource: slice ?? resource.whole, touch: Touch.transferFrom }, false).cells.some(
          (cell) => states[cell] === UNTOUCHED,
        )
      ) {
        // A write that was asked for during this frame's passes arrives with the next.
        if (uploaded && !resource.disposed) this.loose.push(request);
        else
          request.reject(
            new PlanError(
              `"${resource.name}" cannot be read, as nothing has written it. Give it data or run its pass first.`,
            ),
          );
        continue;
      }
      barriers.before(Touch.transferFrom, resource, slice).record();
      this.copyOut(cmd, resource, request);
      barriers.rest(resource).record();
    }
  }

  /** Drops the readers that nobody waits for, which would keep the images of removed passes alive. */
  prune(): void {
    for (const [slice, { pass, waiting }] of this.readers) {
      if (waiting.length > 0) continue;
      this.planner.remove(pass);
      this.readers.delete(slice);
    }
  }

  /** Gives up on the reads that are part of the plan, which may be why it failed. */
  rejectPlanned(error: unknown): void {
    for (const { waiting } of this.readers.values()) for (const request of waiting.splice(0)) request.reject(error);
    this.waitingForPass = 0;
  }

  rejectAll(error: unknown): void {
    this.rejectPlanned(error);
    for (const request of [...this.loose.splice(0), ...this.recorded.keys()]) request.reject(error);
  }

  dispose(): void {
    for (const staging of this.recorded.values()) staging.dispose();
    this.recorded.clear();
  }

  private addReader(slice: ImageSlice): { pass: AnyPass; waiting: ReadRequest[] } {
    const waiting: ReadRequest[] = [];
    const pass: AnyPass = new Pass({
      name: `(read ${slice.name})`,
      uses: [transferFrom(slice.mip(0))],
      when: () => waiting.length > 0,
      record: ({ cmd }) => {
        const image = cmd.scope!.image(slice.mip(0), Touch.transferFrom, 0);
        this.waitingForPass -= waiting.length;
        for (const request of waiting.splice(0)) this.copyOut(cmd, image, request);
      },
    });
    this.planner.addReader(pass);
    return { pass, waiting };
  }

  private copyOut(cmd: CommandBuffer, resource: Resource, request: ReadRequest): void {
    const { part } = request;
    const image = resource as GpuImage;
    const size = part instanceof ImageSlice ? packedSize(image, part) : part.size;
    let staging: GpuBuffer;
    try {
      staging = new GpuBuffer(cmd.device, { name: `readback of ${resource.name}`, size, memory: "readback" });
    } catch (error) {
      request.reject(classify(error, this.slot().frameNumber, this.slot().lastPass));
      return;
    }
    this.recorded.set(request, staging);
    const barriers = new LooseBarriers(cmd).before(Touch.transferTo, staging);
    if (part instanceof ImageSlice) cmd.transfers.imageToBuffer(image, cmd.transfers.regionOf(image, part), staging, 0);
    else cmd.transfers.copyBuffer(resource as GpuBuffer, part.offset, staging, 0, size);
    barriers
      .require(staging, [0], {
        stages: VK.PIPELINE_STAGE_2_HOST_BIT,
        access: VK.ACCESS_2_HOST_READ_BIT,
        layout: 0,
        writes: false,
      })
      .record();

    this.slot().awaited = true;
    this.slot().afterRetiring.push(() => {
      const data = staging.read();
      staging.release(undefined);
      this.recorded.delete(request);
      if (!(part instanceof ImageSlice)) return request.resolve(data);
      const shown = part.root === backbuffer;
      if (shown) asShown(data, image.format);
      const format = shown ? "rgba8unorm" : image.format;
      request.resolve({ width: image.widthAt(part.baseMip), height: image.heightAt(part.baseMip), format, data });
    });
  }
}
