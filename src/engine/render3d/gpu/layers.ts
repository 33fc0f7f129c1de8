/** Where the GPU reads gathered instances and joints from. */
import type { Frame } from "../../../scheduler/ring/frame.ts";
import { GpuBuffer } from "../../../vk/buffer.ts";
import type { BufferRef } from "../../../vk/buffer-range.ts";
import type { Device } from "../../../vk/device.ts";
import { AFFINE } from "../affine.ts";
import type { Gatherer } from "../gather.ts";

/** Without `instances`, there is nothing to draw. */
export interface Layer {
  readonly gatherer: Gatherer;
  readonly instances: BufferRef | undefined;
  readonly joints: BufferRef | undefined;
}

/** Written anew in each frame. */
export class MovingLayer implements Layer {
  instances: BufferRef | undefined;
  joints: BufferRef | undefined;

  constructor(readonly gatherer: Gatherer) {}

  upload(frame: Frame): void {
    const { batches, joints, jointCount } = this.gatherer;
    const instances = frame.allocate(Math.max(4, batches.arrange()));
    batches.writeTo(instances.u8, instances.u32, instances.offset);
    this.instances = instances;
    const range = frame.allocate(jointCount * AFFINE * 4);
    const { f32, start } = range;
    for (let i = 0; i < jointCount * AFFINE; i++) f32[start + i] = joints[i]!;
    this.joints = range;
  }
}

/** Kept in the GPU's own memory for as long as its version lasts. */
export class StillLayer implements Layer {
  instances: GpuBuffer | undefined;
  joints: GpuBuffer | undefined;
  private version = 0;

  constructor(
    private readonly device: Device,
    readonly gatherer: Gatherer,
  ) {}

  update(version: number): void {
    if (version === this.version) return;
    this.version = version;
    this.dispose();
    const { batches, joints, jointCount } = this.gatherer;
    const data = new Uint8Array(batches.arrange());
    if (data.length === 0) return;
    batches.writeTo(data, new Uint32Array(data.buffer), 0);
    this.instances = new GpuBuffer(this.device, { name: "still meshes", data });
    if (jointCount > 0)
      this.joints = new GpuBuffer(this.device, { name: "still joints", data: joints.subarray(0, jointCount * AFFINE) });
  }

  dispose(): void {
    this.instances?.dispose();
    this.joints?.dispose();
    this.instances = this.joints = undefined;
  }
}
