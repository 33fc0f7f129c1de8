/** The rule that every barrier comes from: what was last done to a subresource, and what is about to be. */
import { GpuBuffer } from "../../vk/buffer.ts";
import { VK } from "../../vk/generated/constants.ts";
import type { GpuImage } from "../../vk/image.ts";

export interface Masks {
  readonly stages: bigint;
  readonly access: bigint;
}

export interface Need extends Masks {
  /** Undefined (0) for buffers. */
  readonly layout: number;
  readonly writes: boolean;
}

/** Interned, so that equal states are one object and a frame compares them by identity. */
export interface SyncState {
  readonly layout: number;
  /** The last write, or the barrier that changed the layout. */
  readonly writeStages: bigint;
  readonly writeAccess: bigint;
  /** The reads since then. */
  readonly readStages: bigint;
  /** Who can already see that write. */
  readonly visibleStages: bigint;
  readonly visibleAccess: bigint;
}

export interface Barrier {
  readonly srcStageMask: bigint;
  readonly srcAccessMask: bigint;
  readonly dstStageMask: bigint;
  readonly dstAccessMask: bigint;
  readonly oldLayout: number;
  readonly newLayout: number;
}

const WRITE_ACCESS =
  VK.ACCESS_2_SHADER_STORAGE_WRITE_BIT |
  VK.ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT |
  VK.ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT |
  VK.ACCESS_2_TRANSFER_WRITE_BIT;

const internedStates = new Map<string, SyncState>();

export function syncState(state: Partial<SyncState>): SyncState {
  const {
    layout = 0,
    writeStages = 0n,
    writeAccess = 0n,
    readStages = 0n,
    visibleStages = 0n,
    visibleAccess = 0n,
  } = state;
  const complete = { layout, writeStages, writeAccess, readStages, visibleStages, visibleAccess };
  return internedStates.getOrInsert(Object.values(complete).join(), complete);
}

export const UNTOUCHED = syncState({});

export function union(a: Masks, b: Masks): Masks {
  return { stages: a.stages | b.stages, access: a.access | b.access };
}

/** What a new write has to wait for. Reads already waited for the write before them, so they stand for it. */
export function unfinished(state: SyncState): Masks {
  return state.readStages
    ? { stages: state.readStages, access: 0n }
    : { stages: state.writeStages, access: state.writeAccess };
}

/**
 * What a change of layout has to wait for. It also names a write that reads stand for: where the validation layers
 * did not see those reads (the pass drew nothing, or was replayed), older ones do not follow the chain to it.
 */
export function beforeLayoutChange(state: SyncState): Masks {
  const pending = unfinished(state);
  return state.writeAccess ? union(pending, { stages: state.writeStages, access: state.writeAccess }) : pending;
}

function barrier(source: Masks, target: Masks, oldLayout: number, newLayout: number): Barrier {
  return {
    srcStageMask: source.stages,
    srcAccessMask: source.access,
    dstStageMask: target.stages,
    dstAccessMask: target.access,
    oldLayout,
    newLayout,
  };
}

/**
 * The barrier that `need` requires, if any, and the state after it. For a read, `readers` also covers the reads that
 * follow in the same layout, so that one barrier serves them all.
 */
export function transition(state: SyncState, need: Need, readers: Masks = need): [Barrier | undefined, SyncState] {
  const { layout } = need;
  if (need.writes) {
    const next = syncState({ layout, writeStages: need.stages, writeAccess: need.access & WRITE_ACCESS });
    const source = layout === state.layout ? unfinished(state) : beforeLayoutChange(state);
    return [source.stages || layout !== state.layout ? barrier(source, need, state.layout, layout) : undefined, next];
  }
  // The CPU's reads are over before the next submit, so nothing has to wait for them.
  const readStages = need.stages & ~VK.PIPELINE_STAGE_2_HOST_BIT;
  if (layout !== state.layout) {
    const visible = { visibleStages: readers.stages, visibleAccess: readers.access };
    const next = syncState({ layout, writeStages: readers.stages, readStages, ...visible });
    return [barrier(beforeLayoutChange(state), readers, state.layout, layout), next];
  }
  const read = { ...state, readStages: state.readStages | readStages };
  if (!(need.stages & ~state.visibleStages) && !(need.access & ~state.visibleAccess))
    return [undefined, syncState(read)];
  // Visibility holds for pairs of stage and access, so the new barrier repeats the old ones to keep the state a product.
  const target = union(readers, { stages: state.visibleStages, access: state.visibleAccess });
  const next = syncState({ ...read, visibleStages: target.stages, visibleAccess: target.access });
  return [barrier({ stages: state.writeStages, access: state.writeAccess }, target, layout, layout), next];
}

export type Resource = GpuImage | GpuBuffer;

/** What the scheduler knows about one real resource. */
export class Tracked {
  /** By cell: `layer * mips + mip`. */
  readonly states: SyncState[];
  /** Uploads gave it content. */
  uploaded = false;
  /** A pass has written it or changed its layout, so every reader has to declare it. */
  disturbed = false;
  /** It is upload memory, valid for one frame. */
  perFrame = false;

  constructor(cells: number) {
    this.states = new Array<SyncState>(cells).fill(UNTOUCHED);
  }
}

const trackedResources = new WeakMap<Resource, Tracked>();

export function tracked(resource: Resource): Tracked {
  let entry = trackedResources.get(resource);
  if (!entry) {
    entry = new Tracked(resource instanceof GpuBuffer ? 1 : resource.mips * resource.layers);
    trackedResources.set(resource, entry);
  }
  return entry;
}
