/** Clears, copies and blits of real resources, through structs that are written in place. */
import type { GpuBuffer } from "./buffer.ts";
import { requireAligned } from "./buffer-range.ts";
import { ExpectedError } from "./checks.ts";
import type { Device } from "./device.ts";
import { VK } from "./generated/constants.ts";
import type { VkCommandBuffer } from "./generated/types.ts";
import type { GpuImage, ImageRegion } from "./image.ts";
import type { ImageSlice } from "./image-slice.ts";
import { NativeArena, offsetOf, sizeOf } from "./native.ts";

const SOURCE = VK.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
const DESTINATION = VK.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
const CLEAR_RANGE = sizeOf("VkClearValue");
const CORNER = sizeOf("VkOffset3D");

/** Parsed on first use, since many programs never copy. */
function findOffsets() {
  return {
    copyTo: offsetOf("VkBufferCopy", "dstOffset"),
    copySize: offsetOf("VkBufferCopy", "size"),
    pixelsLayers: offsetOf("VkBufferImageCopy", "imageSubresource"),
    pixelsOffset: offsetOf("VkBufferImageCopy", "imageOffset"),
    pixelsExtent: offsetOf("VkBufferImageCopy", "imageExtent"),
    imageTo: offsetOf("VkImageCopy", "dstSubresource"),
    imageExtent: offsetOf("VkImageCopy", "extent"),
    blitFromCorners: offsetOf("VkImageBlit", "srcOffsets"),
    blitTo: offsetOf("VkImageBlit", "dstSubresource"),
    blitToCorners: offsetOf("VkImageBlit", "dstOffsets"),
  };
}

/** The bytes of a slice's first mip, tightly packed. */
export function packedSize(image: GpuImage, slice: ImageSlice): number {
  return image.widthAt(slice.baseMip) * image.heightAt(slice.baseMip) * slice.layers * image.info.bytes;
}

export class Transfers {
  private readonly arena = new NativeArena();
  private readonly struct = this.arena.block(this.arena.allocate(sizeOf("VkImageBlit")));
  private readonly at = findOffsets();
  private readonly region: Required<ImageRegion> = { x: 0, y: 0, width: 0, height: 0, layer: 0, layers: 0, mip: 0 };

  constructor(
    private readonly device: Device,
    private readonly commands: VkCommandBuffer,
  ) {}

  clear(image: GpuImage, slice: ImageSlice, r: number, g: number, b: number, a: number): void {
    const { struct } = this;
    const { vk } = this.device;
    if (image.info.kind === "uint") {
      this.words(0, r, g, b, a);
    } else {
      struct.setF32(0, r);
      struct.setF32(4, image.info.kind === "depth" ? 0 : g);
      struct.setF32(8, b);
      struct.setF32(12, a);
    }
    struct.setU32(CLEAR_RANGE, image.aspect);
    this.words(CLEAR_RANGE + 4, slice.baseMip, slice.mips, slice.baseLayer, slice.layers);
    const range = struct.address + CLEAR_RANGE;
    if (image.info.kind === "depth")
      vk.vkCmdClearDepthStencilImage(this.commands, image.raw, DESTINATION, struct.address, 1, range);
    else vk.vkCmdClearColorImage(this.commands, image.raw, DESTINATION, struct.address, 1, range);
  }

  copyBuffer(from: GpuBuffer, fromOffset: number, to: GpuBuffer, toOffset: number, size: number): void {
    if (from === to && Math.abs(fromOffset - toOffset) < size)
      throw new RangeError(`A copy within "${from.name}" overlaps itself. Copy through another buffer.`);
    this.struct.setSize(0, fromOffset);
    this.struct.setSize(this.at.copyTo, toOffset);
    this.struct.setSize(this.at.copySize, size);
    this.device.vk.vkCmdCopyBuffer(this.commands, from.raw, to.raw, 1, this.struct.address);
  }

  bufferToImage(buffer: GpuBuffer, offset: number, image: GpuImage, region: Required<ImageRegion>): void {
    this.device.vk.vkCmdCopyBufferToImage(
      this.commands,
      buffer.raw,
      image.raw,
      DESTINATION,
      1,
      this.pixels(buffer, offset, image, region),
    );
  }

  imageToBuffer(image: GpuImage, region: Required<ImageRegion>, buffer: GpuBuffer, offset: number): void {
    this.device.vk.vkCmdCopyImageToBuffer(
      this.commands,
      image.raw,
      SOURCE,
      buffer.raw,
      1,
      this.pixels(buffer, offset, image, region),
    );
  }

  /** The first mip of a slice, as a region that the next call reuses. */
  regionOf(image: GpuImage, slice: ImageSlice): Required<ImageRegion> {
    const { region } = this;
    region.mip = slice.baseMip;
    region.width = image.widthAt(slice.baseMip);
    region.height = image.heightAt(slice.baseMip);
    region.layer = slice.baseLayer;
    region.layers = slice.layers;
    return region;
  }

  /** Copies the first mip of one slice over that of another, converting and scaling where they differ. */
  copyImage(from: GpuImage, source: ImageSlice, to: GpuImage, target: ImageSlice): void {
    const { at, struct } = this;
    const { vk } = this.device;
    const width = from.widthAt(source.baseMip);
    const height = from.heightAt(source.baseMip);
    const sameShape =
      from.format === to.format && width === to.widthAt(target.baseMip) && height === to.heightAt(target.baseMip);
    if (source.layers !== target.layers || from.samples !== to.samples || from.info.kind !== to.info.kind) {
      throw new Error(
        `"${source.name}" cannot be copied to "${target.name}": their layers, samples or kinds of format differ.`,
      );
    }
    if (!sameShape && (from.samples > 1 || from.info.kind === "depth")) {
      throw new Error(`"${source.name}" is multisampled or depth, so "${target.name}" must have its size and format.`);
    }
    if (
      !sameShape &&
      !(from.features & VK.FORMAT_FEATURE_BLIT_SRC_BIT && to.features & VK.FORMAT_FEATURE_BLIT_DST_BIT)
    ) {
      throw new ExpectedError(
        `${this.device.gpu.name} cannot scale or convert ${from.format} to ${to.format} in a copy. Draw "${source.name}" instead.`,
      );
    }
    for (let offset = 0; offset < at.blitToCorners + CORNER; offset += 4) struct.setU32(offset, 0);
    this.words(0, from.aspect, source.baseMip, source.baseLayer, source.layers);
    this.words(sameShape ? at.imageTo : at.blitTo, to.aspect, target.baseMip, target.baseLayer, target.layers);
    if (sameShape) {
      this.triple(at.imageExtent, width, height, 1);
      vk.vkCmdCopyImage(this.commands, from.raw, SOURCE, to.raw, DESTINATION, 1, struct.address);
      return;
    }
    this.triple(at.blitFromCorners + CORNER, width, height, 1);
    this.triple(at.blitToCorners + CORNER, to.widthAt(target.baseMip), to.heightAt(target.baseMip), 1);
    const filter = from.filterable ? VK.FILTER_LINEAR : VK.FILTER_NEAREST;
    vk.vkCmdBlitImage(this.commands, from.raw, SOURCE, to.raw, DESTINATION, 1, struct.address, filter);
  }

  private pixels(buffer: GpuBuffer, bufferOffset: number, image: GpuImage, region: Required<ImageRegion>): number {
    const { at, struct } = this;
    if (image.samples > 1)
      throw new Error(`"${image.name}" is multisampled and cannot be copied to or from a buffer. Resolve it first.`);
    requireAligned(buffer, bufferOffset, image.info.kind === "depth" ? 4 : image.info.bytes);
    struct.setSize(0, bufferOffset);
    // A row length and image height of zero mean tightly packed.
    struct.setSize(8, 0);
    this.words(at.pixelsLayers, image.aspect, region.mip, region.layer, region.layers);
    this.triple(at.pixelsOffset, region.x, region.y, 0);
    this.triple(at.pixelsExtent, region.width, region.height, 1);
    return struct.address;
  }

  private triple(offset: number, a: number, b: number, c: number): void {
    this.struct.setU32(offset, a);
    this.struct.setU32(offset + 4, b);
    this.struct.setU32(offset + 8, c);
  }

  private words(offset: number, a: number, b: number, c: number, d: number): void {
    this.triple(offset, a, b, c);
    this.struct.setU32(offset + 12, d);
  }
}
