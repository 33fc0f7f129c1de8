/** Works out every barrier of a frame from its passes and from the state that the last frame left. */
import { VK } from "../../vk/generated/constants.ts";
import { Touch } from "../../vk/touch.ts";
import type { Access } from "./access.ts";
import { BarrierBatch } from "./barrier-batch.ts";
import type { Binding, Bindings } from "./bindings.ts";
import type { LivePass } from "./graph.ts";
import {
  type Barrier,
  beforeLayoutChange,
  type Masks,
  type Need,
  type SyncState,
  syncState,
  transition,
  UNTOUCHED,
  unfinished,
  union,
} from "./hazards.ts";
import type { AnyPass } from "./pass.ts";

/** A barrier in two halves: its event is set after one pass, and waited for before a later one. */
export interface SplitBarrier {
  readonly producer: number;
  readonly consumer: number;
  readonly batch: BarrierBatch;
}

export interface DerivedPass extends LivePass {
  readonly barriers: BarrierBatch;
  /** The accesses that find content from before. */
  readonly loaded: ReadonlySet<Access>;
}

export interface Derivation {
  readonly passes: DerivedPass[];
  readonly splits: SplitBarrier[];
  /** After the last pass: what the CPU will read, and the change of layout for presenting. */
  readonly forHost: BarrierBatch;
  readonly forPresent: BarrierBatch;
  /** The first pass that needs the acquired image, or -1. */
  readonly acquireAt: number;
  /** Where the submit waits for that image, and after which stages it is finished. */
  readonly acquireStages: bigint;
  readonly presentStages: bigint;
  /** The state of each cell at the end. */
  readonly exit: ReadonlyMap<Binding, readonly SyncState[]>;
}

export interface DeriveOptions {
  readonly finalLayout: number;
  readonly useEvents: boolean;
  /** Throws for a read of something that has no content. */
  unwritten(pass: AnyPass, access: Access): never;
}

interface Cell {
  state: SyncState;
  /** The last pass of this frame that touched it, and the last that wrote it, or -1. */
  toucher: number;
  writer: number;
}

/** All that one pass does to one cell. */
interface CellNeed extends Need {
  readonly accesses: readonly Access[];
}

type PassNeeds = Map<Binding, CellNeed[]>;

function needsOf(accesses: readonly Access[], bindings: Bindings): PassNeeds {
  const needs: PassNeeds = new Map();
  for (const access of accesses) {
    const cells = needs.getOrInsert(bindings.of(access.root), []);
    for (const cell of access.cells) {
      const other = cells[cell] ?? { stages: 0n, access: 0n, writes: false, accesses: [] };
      const writes = other.writes || access.writes;
      cells[cell] = { ...union(other, access), layout: access.layout, writes, accesses: [...other.accesses, access] };
    }
  }
  return needs;
}

class Deriver {
  private readonly cells = new Map<Binding, Cell[]>();
  /** One entry for each pass, and a last one for the CPU's reads, which happen after the frame. */
  private readonly needs: PassNeeds[];
  /** For each pass so far, the passes that it waits for, directly or not. */
  private readonly ancestors: Set<number>[] = [];
  private readonly splits: SplitBarrier[] = [];
  private readonly acquireAt: number;

  constructor(
    private readonly live: readonly LivePass[],
    private readonly bindings: Bindings,
    private readonly options: DeriveOptions,
  ) {
    const onHost = (access: Access): boolean => access.touch === Touch.hostRead;
    this.needs = live.map(({ pass }) =>
      needsOf(
        pass.accesses.filter((access) => !onHost(access)),
        bindings,
      ),
    );
    this.needs.push(
      needsOf(
        live.flatMap(({ pass }) => pass.accesses.filter(onHost)),
        bindings,
      ),
    );
    this.acquireAt = this.needs.findIndex((needs) => needs.has(bindings.acquired));
  }

  derive(): Derivation {
    const passes = this.live.map((pass, index) => ({ ...pass, ...this.visit(index) }));
    const forHost = this.visit(this.live.length).barriers;
    const forPresent = new BarrierBatch();
    const { acquired } = this.bindings;
    let presentStages = 0n;
    if (this.acquireAt >= 0) {
      // The change of layout ends in the stages after which the submit signals, so the semaphore covers it.
      const [cell] = this.cellsOf(acquired);
      presentStages = unfinished(cell!.state).stages;
      const need = { stages: presentStages, access: 0n, layout: this.options.finalLayout, writes: false };
      const [barrier, next] = transition(cell!.state, need);
      if (barrier) forPresent.add(acquired.name, undefined, 0, barrier, cell!.toucher);
      cell!.state = next;
    }
    const exit = new Map([...this.cells].map(([binding, cells]) => [binding, cells.map(({ state }) => state)]));
    const { splits, acquireAt, acquireStages } = this;
    return { passes, splits, forHost, forPresent, acquireAt, acquireStages, presentStages, exit };
  }

  private get acquireStages(): bigint {
    return this.needs[this.acquireAt]?.get(this.bindings.acquired)?.[0]?.stages ?? 0n;
  }

  private cellsOf(binding: Binding): Cell[] {
    return this.cells.getOrInsertComputed(binding, () => {
      // The first barrier on the acquired image starts in the stages that wait for its semaphore, forming a chain.
      const states =
        binding.kind === "acquired" ? [syncState({ writeStages: this.acquireStages })] : binding.tracked.states;
      return states.map((state) => ({ state, toucher: -1, writer: -1 }));
    });
  }

  private visit(index: number): { barriers: BarrierBatch; loaded: Set<Access> } {
    const barriers = new BarrierBatch();
    const loaded = new Set<Access>();
    const ancestors = new Set<number>();
    for (const [binding, needs] of this.needs[index]!) {
      needs.forEach((need, at) => {
        const cell = this.cellsOf(binding)[at]!;
        const firstUse = binding.kind !== "kept" && cell.toucher < 0;
        if (firstUse || cell.state === UNTOUCHED) this.refuseReads(need);
        else for (const access of need.accesses) if (!access.replaces) loaded.add(access);

        const replaced = need.accesses.every((access) => access.replaces) && need.layout !== cell.state.layout;
        const before =
          firstUse || replaced ? syncState({ ...cell.state, layout: VK.IMAGE_LAYOUT_UNDEFINED }) : cell.state;
        let [barrier, next] = transition(before, need, this.readersFrom(index, binding, at, need));
        if (barrier && firstUse && binding.mates.length > 0) barrier = this.takeOverMemory(binding, barrier, barriers);
        if (barrier) {
          // An event cannot reach the CPU.
          const splittable =
            need.accesses.some((it) => loaded.has(it)) && !(barrier.dstStageMask & VK.PIPELINE_STAGE_2_HOST_BIT);
          const batch = (splittable && this.splitAfterWriter(cell, index)) || barriers;
          batch.add(
            binding.name,
            binding.kind === "acquired" ? undefined : binding.resource,
            at,
            barrier,
            cell.toucher,
          );
        }
        const awaited = barrier ? cell.toucher : cell.writer;
        if (awaited >= 0) for (const pass of [awaited, ...this.ancestors[awaited]!]) ancestors.add(pass);
        Object.assign(cell, { state: next, toucher: index, writer: need.writes ? index : cell.writer });
      });
    }
    this.ancestors.push(ancestors);
    return { barriers, loaded };
  }

  private refuseReads(need: CellNeed): void {
    const read = need.accesses.find((access) => access.reads);
    if (read) this.options.unwritten(this.live.find(({ pass }) => pass.accesses.includes(read))!.pass, read);
  }

  /** This read together with those that follow it in the same layout, on into the next frame. */
  private readersFrom(index: number, binding: Binding, cell: number, need: Need): Masks {
    let readers: Masks = need;
    if (need.writes) return readers;
    const thisFrame = this.needs.slice(index + 1).map((needs) => needs.get(binding));
    const nextFrame = this.needs.map((needs) => binding.successor && needs.get(binding.successor));
    for (const needs of [...thisFrame, ...nextFrame]) {
      const later = needs?.[cell];
      if (later && (later.writes || later.layout !== need.layout)) break;
      if (later) readers = union(readers, later);
    }
    return readers;
  }

  /** Makes an image's first barrier also wait for whatever used its memory before. */
  private takeOverMemory(binding: Binding, barrier: Barrier, batch: BarrierBatch): Barrier {
    const own = { stages: barrier.srcStageMask, access: barrier.srcAccessMask };
    const source = binding.mates
      .flatMap((mate) => this.cellsOf(mate).map(({ state }) => beforeLayoutChange(state)))
      .reduce(union, own);
    const widened = { ...barrier, srcStageMask: source.stages, srcAccessMask: source.access };
    if (source.stages) batch.addMemory(widened);
    return widened;
  }

  /** The split barrier to use where the GPU has other work between a cell's writer and this reader. */
  private splitAfterWriter({ writer, toucher }: Cell, consumer: number): BarrierBatch | undefined {
    if (!this.options.useEvents || writer < 0 || writer !== toucher) return undefined;
    // Both halves stay in one command buffer, where the validation layers can follow them.
    if (writer < this.acquireAt && this.acquireAt <= consumer) return undefined;
    if (this.ancestors.slice(writer + 1).every((ancestors) => ancestors.has(writer))) return undefined;
    let split = this.splits.find((it) => it.producer === writer && it.consumer === consumer);
    if (!split) {
      split = { producer: writer, consumer, batch: new BarrierBatch() };
      this.splits.push(split);
    }
    return split.batch;
  }
}

export function derive(live: readonly LivePass[], bindings: Bindings, options: DeriveOptions): Derivation {
  return new Deriver(live, bindings, options).derive();
}
