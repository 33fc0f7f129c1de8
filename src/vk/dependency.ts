import { VK } from "./generated/constants.ts";
import type { ImageRef } from "./image-slice.ts";
import type { NativeArena } from "./native.ts";
import type { ResourceScope } from "./scope.ts";

/** What must finish and what must wait, in `VK.PIPELINE_STAGE_2_...` and `VK.ACCESS_2_...` bits. */
export interface Dependency {
  /** What must finish. */
  srcStages: bigint;
  /** Its writes. Default: none. */
  srcAccess?: bigint | undefined;
  /** What must wait. */
  dstStages: bigint;
  /** Its reads and writes. Default: none. */
  dstAccess?: bigint | undefined;
  /** Limits it to an image, whose layout it can change. Without one it covers all memory. */
  image?: ImageRef | undefined;
  /** Default: undefined, which discards the content. */
  oldLayout?: number | undefined;
  /** Default: general. */
  newLayout?: number | undefined;
}

export function writeDependency(arena: NativeArena, dependency: Dependency, scope: ResourceScope): number {
  const { srcStages, srcAccess, dstStages, dstAccess, oldLayout, newLayout = VK.IMAGE_LAYOUT_GENERAL } = dependency;
  const masks = {
    srcStageMask: srcStages,
    srcAccessMask: srcAccess,
    dstStageMask: dstStages,
    dstAccessMask: dstAccess,
  };
  const slice = dependency.image?.whole;
  if (!slice) return arena.struct("VkDependencyInfo", { pMemoryBarriers: [masks] });
  const image = scope.image(slice, 0, 0);
  const barrier = {
    ...masks,
    ...SAME_QUEUE,
    oldLayout,
    newLayout,
    image: image.raw,
    subresourceRange: image.rangeOf(slice),
  };
  return arena.struct("VkDependencyInfo", { pImageMemoryBarriers: [barrier] });
}

export const SAME_QUEUE = {
  srcQueueFamilyIndex: VK.QUEUE_FAMILY_IGNORED,
  dstQueueFamilyIndex: VK.QUEUE_FAMILY_IGNORED,
};
