import type { Allocation } from "./allocator.ts";
import { bytesOf } from "./buffer.ts";
import { choose, ExpectedError, requireInteger } from "./checks.ts";
import type { BoundImage } from "./descriptors.ts";
import type { Device } from "./device.ts";
import { DeviceObject } from "./device-object.ts";
import { failedWith } from "./errors.ts";
import { type Format, type FormatInfo, formatInfo } from "./formats.ts";
import { VK } from "./generated/constants.ts";
import type { VkImage, VkImageSubresourceRange, VkImageView, VkMemoryRequirements } from "./generated/types.ts";
import { type ImagePart, type ImageRoot, ImageSlice } from "./image-slice.ts";
import { scratch } from "./native.ts";

/** What shaders and passes may do with an image. */
export type ImageUsage = "sampled" | "storage" | "attachment";

/** Options of `new GpuImage`. */
export interface ImageOptions {
  /** Shown in errors, validation messages and RenderDoc. */
  name?: string | undefined;
  /** In pixels. */
  size: readonly [width: number, height: number];
  /** Default: `rgba8unorm`. */
  format?: Format | undefined;
  /** Default: `["sampled"]`. Every image can also be copied from and to. */
  usage?: readonly ImageUsage[] | undefined;
  /** A count, or `all` for the whole chain. Default: 1. */
  mips?: number | "all" | undefined;
  /** Default: 1. Six square layers can be sampled as a cube. */
  layers?: number | undefined;
  /** Default: 1. */
  samples?: number | undefined;
  /** The first content: tightly packed rows, layer after layer. */
  data?: ArrayBufferView | undefined;
}

/** Part of an image. Default: all of mip 0 in every layer. */
export interface ImageRegion {
  x?: number;
  y?: number;
  width?: number;
  height?: number;
  layer?: number;
  layers?: number;
  mip?: number;
}

/** How the scheduler makes images whose memory it places itself, or that a swapchain owns. */
export interface ImageInternals {
  usage: number;
  unbound?: boolean;
  borrowed?: VkImage;
}

function imageUsageFlags(usage: readonly ImageUsage[], format: FormatInfo): number {
  const flags = {
    sampled: VK.IMAGE_USAGE_SAMPLED_BIT,
    storage: VK.IMAGE_USAGE_STORAGE_BIT,
    attachment:
      format.kind === "depth" ? VK.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
  };
  const transfer = VK.IMAGE_USAGE_TRANSFER_SRC_BIT | VK.IMAGE_USAGE_TRANSFER_DST_BIT;
  return usage.reduce((all, name) => all | choose("image usage", flags, name), transfer);
}

export function usageName(flag: number): ImageUsage {
  return flag === VK.IMAGE_USAGE_SAMPLED_BIT
    ? "sampled"
    : flag === VK.IMAGE_USAGE_STORAGE_BIT
      ? "storage"
      : "attachment";
}

interface Shape {
  name: string;
  width: number;
  height: number;
  format: Format;
  mips: number;
  layers: number;
  samples: number;
  usage: number;
}

function createHandle(device: Device, { name, width, height, format, mips, layers, samples, usage }: Shape): VkImage {
  using arena = scratch();
  const flags = width === height && layers % 6 === 0 && samples === 1 ? VK.IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0;
  const [type, tiling, vkFormat] = [VK.IMAGE_TYPE_2D, VK.IMAGE_TILING_OPTIMAL, formatInfo(format).vk];
  const query = device.instance.vk.vkGetPhysicalDeviceImageFormatProperties;
  let sampleCounts = 0;
  try {
    ({ sampleCounts } = arena.query("VkImageFormatProperties", (out) =>
      query(device.gpu.handle, vkFormat, type, tiling, usage, flags, out),
    ));
  } catch (error) {
    if (!failedWith(error, VK.ERROR_FORMAT_NOT_SUPPORTED)) throw error;
    throw new ExpectedError(
      `${device.gpu.name} cannot use ${format} the way image "${name}" is used. Choose another format.`,
    );
  }
  const counts = [1, 2, 4, 8, 16].filter((count) => count & sampleCounts && (count === 1 || mips === 1));
  if (!counts.includes(samples)) {
    throw new ExpectedError(
      `Image "${name}" cannot have ${samples} samples on ${device.gpu.name}. Use ${counts.join(" or ")}.`,
    );
  }
  return device.create(device.vk.vkCreateImage, "VkImageCreateInfo", {
    flags,
    imageType: type,
    format: vkFormat,
    extent: { width, height, depth: 1 },
    mipLevels: mips,
    arrayLayers: layers,
    samples,
    tiling,
    usage,
  });
}

/** A 2D image, with any mips and layers. */
export class GpuImage extends DeviceObject<VkImage> implements ImageRoot {
  /** Of mip 0, in pixels. */
  readonly width: number;
  /** Of mip 0, in pixels. */
  readonly height: number;
  /** What a pixel holds. */
  readonly format: Format;
  /** How many mip levels it has. */
  readonly mips: number;
  /** How many array layers it has. */
  readonly layers: number;
  /** For each pixel. */
  readonly samples: number;
  /** All of it, as a slice. */
  readonly whole: ImageSlice;
  /** @internal */
  readonly info: FormatInfo;
  /** @internal `VkImageUsageFlags` */
  readonly usage: number;
  /** @internal */
  readonly aspect: number;
  /** @internal `VkFormatFeatureFlags` */
  readonly features: number;
  /** @internal Whether the GPU can filter its format linearly. */
  readonly filterable: boolean;
  private readonly borrowed: boolean;
  private readonly allocation: Allocation | undefined;
  /** @internal */
  lastBound: BoundImage | undefined = undefined;
  private readonly views = new Map<number, VkImageView>();

  constructor(device: Device, options: ImageOptions);
  /** @internal */
  constructor(device: Device, options: ImageOptions, internals: ImageInternals);
  constructor(device: Device, options: ImageOptions, internals?: ImageInternals) {
    const { name = "image", size, format = "rgba8unorm", layers = 1, samples = 1 } = options;
    const [width, height] = size ?? [];
    requireInteger(`The width of image "${name}"`, width, 1, device.limits.maxImageDimension2D);
    requireInteger(`The height of image "${name}"`, height, 1, device.limits.maxImageDimension2D);
    requireInteger(`The layers of image "${name}"`, layers, 1, device.limits.maxImageArrayLayers);
    const fullChain = 32 - Math.clz32(Math.max(width, height));
    const mips = options.mips === "all" ? fullChain : (options.mips ?? 1);
    requireInteger(`The mips of image "${name}"`, mips, 1, fullChain);
    const info = formatInfo(format);
    // The layout in which depth is sampled is allowed only for attachments.
    const implied = info.kind === "depth" ? VK.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : 0;
    const usage = implied | (internals?.usage ?? imageUsageFlags(options.usage ?? ["sampled"], info));
    const shape = { name, width, height, format, mips, layers, samples, usage };
    super(device, name, VK.OBJECT_TYPE_IMAGE, internals?.borrowed ?? createHandle(device, shape));
    this.width = width;
    this.height = height;
    this.format = format;
    this.mips = mips;
    this.layers = layers;
    this.samples = samples;
    this.usage = usage;
    this.info = info;
    this.features = device.formatFeatures(info.vk);
    this.filterable = (this.features & VK.FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT) !== 0;
    this.aspect = info.kind === "depth" ? VK.IMAGE_ASPECT_DEPTH_BIT : VK.IMAGE_ASPECT_COLOR_BIT;
    this.whole = new ImageSlice(this, 0, mips, 0, layers);
    this.borrowed = internals?.borrowed !== undefined;
    if (this.borrowed || internals?.unbound) return;
    try {
      this.allocation = device.allocator.allocate(this.memoryRequirements(), "device", "images");
      this.bindTo(this.allocation);
      if (options.data) this.write(options.data);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** One mip level. */
  mip(level: number): ImageSlice {
    return this.whole.mip(level);
  }

  /** One array layer. */
  layer(index: number): ImageSlice {
    return this.whole.layer(index);
  }

  /**
   * Replaces pixels with tightly packed rows; writing mip 0 renews the other mips. The data is copied now and arrives
   * before the next frame's passes, while frames in flight keep the old pixels. Needs a `FrameScheduler`.
   */
  write(data: ArrayBufferView, region: ImageRegion = {}): void {
    this.assertAlive();
    const { x = 0, y = 0, mip = 0, layer = 0 } = region;
    const { width = this.widthAt(mip) - x, height = this.heightAt(mip) - y } = region;
    const { layers = region.layer === undefined ? this.layers : 1 } = region;
    const what = (part: string): string => `The ${part} written to image "${this.name}"`;
    requireInteger(what("mip"), mip, 0, this.mips - 1);
    requireInteger(what("layer"), layer, 0, this.layers - 1);
    requireInteger(what("layers"), layers, 1, this.layers - layer);
    requireInteger(what("x"), x, 0, this.widthAt(mip) - 1);
    requireInteger(what("y"), y, 0, this.heightAt(mip) - 1);
    requireInteger(what("width"), width, 1, this.widthAt(mip) - x);
    requireInteger(what("height"), height, 1, this.heightAt(mip) - y);
    const expected = width * height * layers * this.info.bytes;
    if (data.byteLength !== expected) {
      throw new RangeError(
        `${what("data")} has ${data.byteLength} bytes; ${width}x${height}x${layers} of ${this.format} needs ${expected}.`,
      );
    }
    if (this.samples > 1) throw new Error(`Image "${this.name}" is multisampled and cannot be written. Draw into it.`);
    if (!this.device.frames) {
      throw new Error(
        `Writing image "${this.name}" needs a FrameScheduler on its device. Without one, use cmd.copy from a buffer.`,
      );
    }
    this.device.frames.writeImage(this, bytesOf(data), { x, y, width, height, layer, layers, mip });
  }

  /** A view of a slice, made on first use and freed with the image. `type` is a `VkImageViewType`. */
  view(
    slice = this.whole,
    type: number = slice.layers > 1 ? VK.IMAGE_VIEW_TYPE_2D_ARRAY : VK.IMAGE_VIEW_TYPE_2D,
  ): VkImageView {
    this.assertAlive();
    const key =
      (((slice.baseLayer * (this.layers + 1) + slice.layers) * 16 + slice.baseMip) * 17 + slice.mips) * 8 + type;
    return this.views.get(key) ?? this.addView(key, slice, type);
  }

  /** @internal */
  requireUsage(flag: number): void {
    if (this.usage & flag) return;
    throw new Error(`Image "${this.name}" was not made for this. Add "${usageName(flag)}" to its usage.`);
  }

  /** @internal */
  widthAt(mip: number): number {
    return Math.max(1, this.width >> mip);
  }

  /** @internal */
  heightAt(mip: number): number {
    return Math.max(1, this.height >> mip);
  }

  /** @internal */
  rangeOf({ baseMip, mips, baseLayer, layers }: ImagePart): VkImageSubresourceRange {
    return {
      aspectMask: this.aspect,
      baseMipLevel: baseMip,
      levelCount: mips,
      baseArrayLayer: baseLayer,
      layerCount: layers,
    };
  }

  /** @internal */
  memoryRequirements(): VkMemoryRequirements {
    using arena = scratch();
    const { vk, handle } = this.device;
    return arena.query("VkMemoryRequirements", (out) => vk.vkGetImageMemoryRequirements(handle, this.raw, out));
  }

  /** @internal */
  bindTo({ block, offset }: Allocation): void {
    this.device.vk.vkBindImageMemory(this.device.handle, this.raw, block.memory, offset);
  }

  /** @internal */
  destroy(): void {
    const { vk, handle, allocator } = this.device;
    this.device.destructions++;
    for (const view of this.views.values()) vk.vkDestroyImageView(handle, view, null);
    if (!this.borrowed) vk.vkDestroyImage(handle, this.raw, null);
    if (this.allocation) allocator.free(this.allocation);
  }

  private addView(key: number, slice: ImageSlice, viewType: number): VkImageView {
    const init = { image: this.raw, viewType, format: this.info.vk, subresourceRange: this.rangeOf(slice) };
    const view: VkImageView = this.device.create(this.device.vk.vkCreateImageView, "VkImageViewCreateInfo", init);
    this.device.nameObject(VK.OBJECT_TYPE_IMAGE_VIEW, view, this.name);
    this.views.set(key, view);
    return view;
  }
}
