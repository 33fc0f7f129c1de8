import type { Device } from "../../vk/device.ts";
import { VK } from "../../vk/generated/constants.ts";
import { GpuImage } from "../../vk/image.ts";
import type { FrameData } from "../ring/frame-data.ts";
import type { PresentTarget, TargetShape } from "./target.ts";

/** One image for each slot, so the slot's fence is all the ordering that it needs. */
export class SlotImages {
  private images: (GpuImage | undefined)[] = [];

  constructor(private readonly device: Device) {}

  get(slot: FrameData, { width, height, format }: TargetShape, usage: number): GpuImage {
    let image = this.images[slot.index];
    if (image?.width !== width || image.height !== height || image.format !== format || usage & ~image.usage) {
      image?.dispose();
      this.images[slot.index] = undefined;
      image = new GpuImage(this.device, { name: "backbuffer", size: [width, height], format }, { usage });
      this.images[slot.index] = image;
    }
    return image;
  }

  dispose(): void {
    if (this.images.length === 0) return;
    for (const image of this.images) image?.dispose();
    this.images = [];
  }
}

export class OffscreenTarget implements PresentTarget {
  shape: TargetShape;
  readonly finalLayout = VK.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
  readonly visibleToUser = false;
  readonly renderFinished = undefined;
  readonly presentable = true;
  /** The image of the last frame. */
  latest: GpuImage | undefined;
  private readonly images: SlotImages;
  private usage = 0;

  constructor(device: Device, width: number, height: number) {
    this.images = new SlotImages(device);
    this.shape = { width, height, format: "rgba8unorm", direct: true };
  }

  resize(width: number, height: number): void {
    if (width !== this.shape.width || height !== this.shape.height) this.shape = { ...this.shape, width, height };
  }

  prepare(usage: number): boolean {
    this.usage = usage | VK.IMAGE_USAGE_TRANSFER_SRC_BIT;
    return true;
  }

  acquire(slot: FrameData): GpuImage {
    this.latest = this.images.get(slot, this.shape, this.usage);
    return this.latest;
  }

  present(): void {}

  dispose(): void {
    this.images.dispose();
  }
}
