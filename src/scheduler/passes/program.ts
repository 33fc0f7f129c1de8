/** A frame's plan in native form: every struct is written once, so that running it is only calls. */
import type { RenderTarget } from "../../vk/command-buffer.ts";
import type { Device } from "../../vk/device.ts";
import type { GpuImage } from "../../vk/image.ts";
import { NativeArena, type NativeBlock, sizeOf } from "../../vk/native.ts";
import type { Submission } from "../../vk/validation.ts";
import type { TargetShape } from "../present/target.ts";
import { ATTACHMENTS } from "./access.ts";
import type { BarrierBatch } from "./barrier-batch.ts";
import type { Binding, Bindings } from "./bindings.ts";
import type { Derivation, DerivedPass } from "./derive.ts";
import type { SyncState, Tracked } from "./hazards.ts";
import type { AnyPass } from "./pass.ts";
import { PassScope } from "./pass-scope.ts";
import { Rendering } from "./rendering.ts";

interface Waits {
  /** Indices of the slot's events, and room for their handles. */
  readonly events: readonly number[];
  readonly handles: NativeBlock;
  /** The address of their `VkDependencyInfo`s. */
  readonly infos: number;
  /** For each, the stages that wait for it, after which it can be reset. */
  readonly stages: readonly bigint[];
}

/** Flat, with no empty lists: a frame finds the caches cold, and pays for each object that it has to visit. */
export interface Step {
  readonly pass: AnyPass;
  readonly name: string;
  readonly record: AnyPass["options"]["record"];
  readonly recordOnce: boolean;
  /** The address of a `VkRenderingInfo`, or 0. */
  readonly renderingInfo: number;
  readonly target: RenderTarget | undefined;
  readonly clears: boolean;
  readonly derived: DerivedPass;
  readonly scope: PassScope;
  readonly rendering: Rendering | undefined;
  /** The address of a `VkDependencyInfo`, or 0. */
  readonly barrier: number;
  readonly waits: Waits | undefined;
  sets: { readonly event: number; readonly info: number }[] | undefined;
  /** The address of a `VkDebugUtilsLabelEXT`, or 0. */
  readonly label: number;
  /** The real resources that the commands themselves name, as opposed to the attachments. */
  readonly named: readonly Binding[];
}

interface Expectation {
  readonly binding: Binding;
  readonly tracked: Tracked;
  readonly entry: readonly SyncState[];
  readonly exit: readonly SyncState[];
}

export class Program implements Submission {
  readonly steps: Step[];
  /** Addresses of the closing `VkDependencyInfo`s, or 0. */
  readonly hostBarrier: number;
  readonly presentBarrier: number;
  private readonly arena = new NativeArena();
  private readonly acquiredImage: NativeBlock[] = [];
  private readonly acquiredView: NativeBlock[] = [];
  private readonly expectations: Expectation[] = [];
  private readonly histories: Binding[];
  private readonly acquiredExit: SyncState | undefined;

  constructor(
    device: Device,
    readonly derivation: Derivation,
    private readonly bindings: Bindings,
    shape: TargetShape,
  ) {
    const { arena } = this;
    const targets = new Map<string, RenderTarget>();
    this.steps = derivation.passes.map((derived, index) => {
      const { pass } = derived;
      const draws = pass.accesses.some(({ touch }) => touch & ATTACHMENTS);
      const rendering = draws ? new Rendering(derived, bindings, shape, arena, this.acquiredView) : undefined;
      return {
        pass,
        name: pass.name,
        record: pass.options.record,
        recordOnce: pass.options.recordOnce === true,
        renderingInfo: rendering?.info ?? 0,
        target: rendering && targets.getOrInsert(JSON.stringify(rendering.target), rendering.target),
        clears: pass.accesses.some(({ use }) => use.clear),
        derived,
        scope: new PassScope(device, pass, bindings),
        rendering,
        barrier: this.encode(derived.barriers),
        waits: this.encodeWaits(index),
        sets: undefined,
        label: device.instance.labels ? arena.struct("VkDebugUtilsLabelEXT", { pLabelName: pass.name }) : 0,
        named: pass.accesses.filter(({ touch }) => !(touch & ATTACHMENTS)).map(({ root }) => bindings.of(root)),
      };
    });
    // Both halves of a split barrier must be given the same dependency, so they share the struct.
    for (const { waits } of this.steps) {
      for (const [i, event] of waits?.events.entries() ?? []) {
        const producer = this.steps[derivation.splits[event]!.producer]!;
        producer.sets ??= [];
        producer.sets.push({
          event,
          info: waits!.infos + i * sizeOf("VkDependencyInfo"),
        });
      }
    }
    this.hostBarrier = this.encode(derivation.forHost);
    this.presentBarrier = this.encode(derivation.forPresent);
    for (const [binding, exit] of derivation.exit) {
      if (binding.kind === "acquired") this.acquiredExit = exit[0];
      else this.expectations.push({ binding, tracked: binding.tracked, entry: [...binding.tracked.states], exit });
    }
    this.histories = [...derivation.exit.keys()].filter((binding) => binding.kind === "fresh" && binding.successor);
  }

  /** Whether every resource is as it was when this was planned. */
  get applies(): boolean {
    for (let i = 0; i < this.expectations.length; i++) {
      const { binding, tracked, entry } = this.expectations[i]!;
      if (binding.tracked !== tracked || binding.resource.disposed) return false;
      for (let cell = 0; cell < entry.length; cell++) if (tracked.states[cell] !== entry[cell]) return false;
    }
    return true;
  }

  splitsBarrierOn(image: bigint): boolean {
    return this.derivation.splits.some(({ batch }) =>
      batch.ranges.some(({ resource = this.bindings.acquired.resource }) => resource?.raw === image),
    );
  }

  useAcquired(image: GpuImage): void {
    this.bindings.acquired.set(image);
    for (let i = 0; i < this.acquiredImage.length; i++) this.acquiredImage[i]!.setU64(0, image.raw);
    for (let i = 0; i < this.acquiredView.length; i++) this.acquiredView[i]!.setU64(0, image.view());
  }

  /** Notes the state in which the recorded frame leaves every resource. */
  commit(): void {
    for (let i = 0; i < this.expectations.length; i++) {
      const { tracked, exit } = this.expectations[i]!;
      for (let cell = 0; cell < exit.length; cell++) tracked.states[cell] = exit[cell]!;
    }
    if (this.acquiredExit) this.bindings.acquired.tracked.states[0] = this.acquiredExit;
    for (let i = 0; i < this.histories.length; i++) this.histories[i]!.rotate();
  }

  private encode(batch: BarrierBatch): number {
    return batch.empty ? 0 : this.arena.struct("VkDependencyInfo", batch.encode(this.arena, this.acquiredImage));
  }

  private encodeWaits(consumer: number): Step["waits"] {
    const { arena } = this;
    const { splits } = this.derivation;
    const events = [...splits.keys()].filter((event) => splits[event]!.consumer === consumer);
    if (events.length === 0) return undefined;
    const infos = events.map((event) => splits[event]!.batch.encode(arena, this.acquiredImage));
    return {
      events,
      handles: arena.block(arena.allocate(8 * events.length)),
      infos: arena.structs("VkDependencyInfo", infos),
      stages: events.map((event) => splits[event]!.batch.ranges.reduce((all, it) => all | it.barrier.dstStageMask, 0n)),
    };
  }
}
