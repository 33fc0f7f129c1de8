import { GpuBuffer } from "./buffer.ts";
import type { BufferRoot } from "./buffer-range.ts";
import type { Device } from "./device.ts";
import type { DeviceObject } from "./device-object.ts";
import { GpuImage } from "./image.ts";
import type { ImageSlice } from "./image-slice.ts";

/** Turns what a command names into a real resource. A pass's scope also checks it against what the pass declared. */
export interface ResourceScope {
  /** `shaderStages` are `VkShaderStageFlags`, or 0 where no shader is involved. */
  image(slice: ImageSlice, touch: number, shaderStages: number): GpuImage;
  buffer(root: BufferRoot, touch: number, shaderStages: number): GpuBuffer;
  /** Notes another object that the commands refer to. */
  depend(object: DeviceObject): void;
}

function real<T extends DeviceObject>(root: { name: string }, type: new (...args: never[]) => T): T {
  if (!(root instanceof type))
    throw new Error(`"${root.name}" belongs to a FrameScheduler, and exists only inside its passes.`);
  root.assertAlive();
  return root;
}

/** For the scheduler's own commands between passes. */
export const uncheckedScope: ResourceScope = {
  image: (slice) => real(slice.root, GpuImage),
  buffer: (root) => real(root, GpuBuffer),
  depend() {},
};

/** For commands recorded outside any pass, whose author places the barriers. It remembers what they refer to. */
export class ManualScope implements ResourceScope {
  private readonly objects = new Set<DeviceObject>();

  constructor(private readonly device: Device) {}

  image(slice: ImageSlice): GpuImage {
    return this.depend(real(slice.root, GpuImage));
  }

  buffer(root: BufferRoot): GpuBuffer {
    return this.depend(real(root, GpuBuffer));
  }

  depend<T extends DeviceObject>(object: T): T {
    if (object.device !== this.device)
      throw new Error(`"${object.name}" belongs to another device. Make it with the command pool's.`);
    this.objects.add(object);
    return object;
  }

  /** A submit of commands that refer to a destroyed object would crash the driver. */
  assertAlive(): void {
    for (const object of this.objects) object.assertAlive();
  }

  clear(): void {
    if (this.objects.size > 0) this.objects.clear();
  }
}
