import type { CommandBuffer } from "../../vk/command-buffer.ts";
import type { ImageSlice } from "../../vk/image-slice.ts";
import { scratch } from "../../vk/native.ts";
import { accessOf } from "../passes/access.ts";
import { BarrierBatch } from "../passes/barrier-batch.ts";
import { type Need, type Resource, tracked, transition } from "../passes/hazards.ts";
import { restingNeed } from "./resting.ts";

/** Barriers for the copies that happen outside the plan, derived on the spot by the same rule. */
export class LooseBarriers {
  private batch = new BarrierBatch();

  constructor(private readonly cmd: CommandBuffer) {}

  /** Prepares a resource, or a slice of an image, for a copy. `touch` is `transferFrom` or `transferTo`. */
  before(touch: number, resource: Resource, slice?: ImageSlice): this {
    const access = accessOf({ resource: slice ?? resource.whole, touch }, false);
    return this.require(resource, access.cells, access);
  }

  /** Returns what no pass writes to the state in which any pass may read it. */
  rest(resource: Resource): this {
    const { states, disturbed } = tracked(resource);
    const need = restingNeed(resource);
    return need && !disturbed ? this.require(resource, [...states.keys()], need) : this;
  }

  require(resource: Resource, cells: readonly number[], need: Need): this {
    const { states } = tracked(resource);
    for (const cell of cells) {
      const [barrier, next] = transition(states[cell]!, need);
      if (barrier) this.batch.add(resource.name, resource, cell, barrier);
      states[cell] = next;
    }
    return this;
  }

  /** Records what was collected, in one call. */
  record(): void {
    if (this.batch.empty) return;
    using arena = scratch();
    this.cmd.device.vk.vkCmdPipelineBarrier2(this.cmd.raw, arena.struct("VkDependencyInfo", this.batch.encode(arena)));
    this.batch = new BarrierBatch();
  }
}
