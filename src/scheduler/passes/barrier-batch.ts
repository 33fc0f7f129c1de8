/** Collects the barriers of one `VkDependencyInfo`, joining neighbouring mips and layers. */
import { GpuBuffer } from "../../vk/buffer.ts";
import { SAME_QUEUE } from "../../vk/dependency.ts";
import { VK } from "../../vk/generated/constants.ts";
import type { VkDependencyInfo } from "../../vk/generated/types.ts";
import { type NativeArena, type NativeBlock, offsetOf, type StructInit, sizeOf } from "../../vk/native.ts";
import type { Barrier, Resource } from "./hazards.ts";

export interface RangeBarrier {
  readonly name: string;
  /** Undefined for the image that is yet to be acquired. */
  readonly resource: Resource | undefined;
  readonly barrier: Barrier;
  /** The pass that it waits for, or -1 for earlier frames. */
  readonly after: number;
  baseMip: number;
  mips: number;
  baseLayer: number;
  layers: number;
}

const ONE_COLOR_IMAGE = { aspectMask: VK.IMAGE_ASPECT_COLOR_BIT, levelCount: 1, layerCount: 1 };

function joinable(a: RangeBarrier, b: RangeBarrier): boolean {
  return a.resource === b.resource && a.after === b.after && Bun.deepEquals(a.barrier, b.barrier);
}

export class BarrierBatch {
  readonly ranges: RangeBarrier[] = [];
  /** Orders all memory, where one image takes over another's. */
  memory: Omit<Barrier, "oldLayout" | "newLayout"> | undefined;

  get empty(): boolean {
    return this.ranges.length === 0;
  }

  /** Cells of one resource are added in rising order. */
  add(name: string, resource: Resource | undefined, cell: number, barrier: Barrier, after = -1): void {
    const mips = !resource || resource instanceof GpuBuffer ? 1 : resource.mips;
    const next = {
      name,
      resource,
      barrier,
      after,
      baseMip: cell % mips,
      mips: 1,
      baseLayer: Math.floor(cell / mips),
      layers: 1,
    };
    let last = this.ranges.at(-1);
    if (
      last &&
      joinable(last, next) &&
      last.layers === 1 &&
      last.baseLayer === next.baseLayer &&
      last.baseMip + last.mips === next.baseMip
    ) {
      last.mips++;
    } else {
      this.ranges.push(next);
      last = next;
    }
    const above = this.ranges.at(-2);
    const sameMips = above?.baseMip === last.baseMip && above.mips === last.mips;
    if (sameMips && joinable(above, last) && above.baseLayer + above.layers === last.baseLayer) {
      above.layers += this.ranges.pop()!.layers;
    }
  }

  addMemory({ srcStageMask, srcAccessMask, dstStageMask, dstAccessMask }: Barrier): void {
    const { memory } = this;
    this.memory = {
      srcStageMask: srcStageMask | (memory?.srcStageMask ?? 0n),
      srcAccessMask: srcAccessMask | (memory?.srcAccessMask ?? 0n),
      dstStageMask: dstStageMask | (memory?.dstStageMask ?? 0n),
      dstAccessMask: dstAccessMask | (memory?.dstAccessMask ?? 0n),
    };
  }

  /** `acquiredImage` receives the places where the acquired image's handle has to go. */
  encode(arena: NativeArena, acquiredImage: NativeBlock[] = []): StructInit<VkDependencyInfo> {
    const images = this.ranges.filter(({ resource }) => !(resource instanceof GpuBuffer));
    const pImageMemoryBarriers = arena.structs(
      "VkImageMemoryBarrier2",
      images.map((range) => {
        const image = range.resource as Exclude<typeof range.resource, GpuBuffer>;
        return {
          ...range.barrier,
          ...SAME_QUEUE,
          image: image?.raw,
          subresourceRange: image?.rangeOf(range) ?? ONE_COLOR_IMAGE,
        };
      }),
    );
    for (const [index, { resource }] of images.entries()) {
      const offset = index * sizeOf("VkImageMemoryBarrier2") + offsetOf("VkImageMemoryBarrier2", "image");
      if (!resource) acquiredImage.push(arena.block(pImageMemoryBarriers + offset));
    }
    const pBufferMemoryBarriers = this.ranges.flatMap(
      ({ resource, barrier: { oldLayout: _, newLayout: __, ...masks } }) =>
        resource instanceof GpuBuffer ? [{ ...masks, ...SAME_QUEUE, buffer: resource.raw, size: VK.WHOLE_SIZE }] : [],
    );
    return {
      pMemoryBarriers: this.memory && [this.memory],
      pBufferMemoryBarriers,
      imageMemoryBarrierCount: images.length,
      pImageMemoryBarriers,
    };
  }
}
