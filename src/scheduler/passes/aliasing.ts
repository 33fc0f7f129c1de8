/** Places transient images in memory, sharing it among those that are never needed at the same time. */
import type { Allocation } from "../../vk/allocator.ts";
import type { Device } from "../../vk/device.ts";
import type { VkMemoryRequirements } from "../../vk/generated/types.ts";
import type { GpuImage } from "../../vk/image.ts";

export interface Lifetime {
  readonly image: GpuImage;
  /** The indices of the first and last pass that use it. */
  readonly first: number;
  readonly last: number;
}

/** Groups of images that can share one allocation. The largest go first, so the smaller fit inside. */
function share(lifetimes: readonly Lifetime[]): { members: Lifetime[]; needs: VkMemoryRequirements }[] {
  const groups: ReturnType<typeof share> = [];
  const sized = lifetimes.map((lifetime) => ({ lifetime, needs: lifetime.image.memoryRequirements() }));
  for (const { lifetime, needs } of sized.sort((a, b) => b.needs.size - a.needs.size)) {
    const apart = (other: Lifetime): boolean => other.last < lifetime.first || lifetime.last < other.first;
    const group = groups.find((it) => it.needs.memoryTypeBits === needs.memoryTypeBits && it.members.every(apart));
    if (group) {
      group.members.push(lifetime);
      group.needs.alignment = Math.max(group.needs.alignment, needs.alignment);
    } else {
      groups.push({ members: [lifetime], needs });
    }
  }
  return groups;
}

export class TransientMemory {
  private readonly allocations: Allocation[] = [];

  constructor(private readonly device: Device) {}

  /** Binds the images and returns the groups that share memory. */
  place(lifetimes: readonly Lifetime[]): GpuImage[][] {
    return share(lifetimes).map(({ members, needs }) => {
      const allocation = this.device.allocator.allocate(needs, "device", "images");
      this.allocations.push(allocation);
      for (const { image } of members) image.bindTo(allocation);
      return members.map(({ image }) => image);
    });
  }

  destroy(): void {
    for (const allocation of this.allocations) this.device.allocator.free(allocation);
  }
}
