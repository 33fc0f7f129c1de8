/** Keeps the passes, and finds each frame's program: planned once, and again only when passes or sizes change. */
import type { Device } from "../../vk/device.ts";
import { GpuImage, usageName } from "../../vk/image.ts";
import { presentPass } from "../present/present-pass.ts";
import type { PresentTarget, TargetShape } from "../present/target.ts";
import { restingNeed } from "../ring/resting.ts";
import type { Access } from "./access.ts";
import { type Bindings, usageOf } from "./bindings.ts";
import { derive } from "./derive.ts";
import { type LivePass, livePasses, orderPasses } from "./graph.ts";
import { backbuffer, ManagedImage } from "./managed.ts";
import { type AnyPass, Pass, type PassContext, PlanError } from "./pass.ts";
import { Program } from "./program.ts";
import { colorAttachment } from "./uses.ts";

/** Bounds on the caches, for programs that switch many passes independently. */
const MAX_SELECTIONS = 64;
const MAX_PROGRAMS = 8;

const blankPass = new Pass({ name: "(blank)", uses: [colorAttachment(backbuffer, { clear: [0, 0, 0, 1] })] });

/** One combination of passes switched on and off. */
interface Selection {
  readonly switches: Uint8Array;
  readonly live: readonly LivePass[];
  /** One for each state in which a frame has found the resources. */
  programs: Program[];
}

function sameSwitches(a: Uint8Array, b: Uint8Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function touches(pass: AnyPass, root: unknown): boolean {
  return pass.accesses.some((access) => access.root === root);
}

export class Planner {
  /** How many programs were derived so far. */
  planned = 0;
  /** What the passes that have run need of the backbuffer, as `VkImageUsageFlags`. */
  backbufferUsage = 0;
  /** Rises whenever the real resources behind the passes may have changed. */
  generation = 0;
  private readonly added: AnyPass[] = [];
  private readonly readers: AnyPass[] = [];
  /** As of the last `select`, so that a change in the middle of a frame waits for the next. */
  private order: AnyPass[] = [];
  private changed = true;
  /** How many of `order` were added, as opposed to the readers that follow them. */
  private ownCount = 0;
  private switches = new Uint8Array(0);
  private selections: Selection[] = [];
  private selection!: Selection;
  /** Only these get memory, so a pass that is never switched on costs none. */
  private readonly everLive = new Set<AnyPass>();
  private boundFor: TargetShape | undefined;
  private closing: AnyPass | undefined;

  constructor(
    private readonly device: Device,
    private readonly bindings: Bindings,
    private readonly target: PresentTarget,
  ) {}

  get passes(): readonly AnyPass[] {
    return this.added;
  }

  /** The passes that the last frame left out, and why. */
  get idle(): { name: string; reason: "off" | "unused" }[] {
    const off = (pass: AnyPass): boolean => !this.selection.switches[this.order.indexOf(pass)];
    return this.order
      .filter((pass) => this.added.includes(pass) && !this.selection.live.some((live) => live.pass === pass))
      .map((pass) => ({ name: pass.name, reason: off(pass) ? "off" : "unused" }));
  }

  add(pass: AnyPass): void {
    if (!(pass instanceof Pass)) throw new TypeError("That is not a pass. Make one with pass({ name, uses, record }).");
    if (this.added.some(({ name }) => name === pass.name))
      throw new PlanError(`There is already a pass "${pass.name}". Give each its own name.`);
    this.added.push(pass);
    this.changed = true;
  }

  /** Adds a pass that runs after all others. */
  addReader(pass: AnyPass): void {
    this.readers.push(pass);
    this.changed = true;
  }

  remove(pass: AnyPass): void {
    const list = this.readers.includes(pass) ? this.readers : this.added;
    if (!list.includes(pass)) return;
    list.splice(list.indexOf(pass), 1);
    this.changed = true;
  }

  /** Asks each pass whether it runs in this frame. */
  select(context: PassContext, failed: (pass: AnyPass, error: unknown) => never): void {
    const order = this.changed ? this.reorder() : this.order;
    const { switches } = this;
    for (let i = 0; i < order.length; i++) {
      const { when } = order[i]!.options;
      try {
        switches[i] = !when || when(context) ? 1 : 0;
      } catch (error) {
        failed(order[i]!, error);
      }
    }
    for (let i = 0; i < this.selections.length; i++) {
      this.selection = this.selections[i]!;
      if (sameSwitches(this.selection.switches, switches)) return;
    }
    this.addSelection(order);
  }

  /** Makes the managed resources fit the selected passes and the target. */
  bind(): void {
    const { shape } = this.target;
    if (this.boundFor !== shape) this.rebind(shape);
  }

  /** The program for the selected passes and the resources' present state. */
  program(): Program {
    const { programs } = this.selection;
    for (let i = 0; i < programs.length; i++) if (programs[i]!.applies) return programs[i]!;
    this.selection.programs = [this.plan(), ...programs].slice(0, MAX_PROGRAMS);
    return this.selection.programs[0]!;
  }

  private reorder(): AnyPass[] {
    this.order = [...orderPasses(this.added), ...this.readers];
    this.ownCount = this.added.length;
    this.changed = false;
    this.switches = new Uint8Array(this.order.length);
    this.selections = [];
    this.everLive.clear();
    this.boundFor = undefined;
    return this.order;
  }

  private addSelection(order: readonly AnyPass[]): void {
    const enabled = order.filter((_, i) => this.switches[i]);
    const own = order.filter((_, i) => this.switches[i] && i < this.ownCount);
    const readers = enabled.slice(own.length);
    const wanted = this.target.visibleToUser || readers.some((pass) => touches(pass, backbuffer));
    const blank = wanted && !own.some((pass) => touches(pass, backbuffer)) ? [blankPass] : [];
    const live = livePasses([...own, ...blank, ...readers]);
    for (const { pass } of live) {
      if (!this.everLive.has(pass)) this.boundFor = undefined;
      this.everLive.add(pass);
    }
    // It only grows: a swapchain is not worth making again for less.
    this.backbufferUsage |= usageOf(backbuffer, [...this.everLive]);
    this.selection = { switches: this.switches.slice(), live, programs: [] };
    this.selections = [this.selection, ...this.selections].slice(0, MAX_SELECTIONS);
  }

  private rebind(shape: TargetShape): void {
    this.boundFor = undefined;
    this.generation++;
    for (const selection of this.selections) selection.programs = [];
    this.closing = shape.direct ? undefined : presentPass(shape.format);
    const order = this.order.toSpliced(this.ownCount, 0, blankPass);
    const closing = this.closing ? [this.closing] : [];
    this.bindings.rebuild(
      [...order.filter((pass) => this.everLive.has(pass)), ...closing],
      [...order, ...closing],
      shape,
    );
    this.boundFor = shape;
  }

  private plan(): Program {
    const { device, bindings, target, closing } = this;
    const live = [...this.selection.live, ...livePasses(closing ? [closing] : [])];
    for (const { pass } of live) for (const access of pass.accesses) this.admit(pass, access);
    const derivation = derive(live, bindings, {
      finalLayout: target.finalLayout,
      useEvents: device.supportsEvents,
      unwritten: (pass, access) => this.explainUnwritten(pass, access),
    });
    this.planned++;
    return new Program(device, derivation, bindings, target.shape);
  }

  private admit(pass: AnyPass, access: Access): void {
    const binding = this.bindings.of(access.root);
    if (binding.kind === "acquired") return;
    const { resource } = binding;
    const uses = `Pass "${pass.name}" uses "${binding.name}"`;
    if (resource.disposed)
      throw new PlanError(`${uses}, which was disposed. Remove the pass, or switch it off, first.`);
    if (resource.device !== this.device)
      throw new PlanError(`${uses}, which belongs to another device. Make it with the scheduler's.`);
    if (resource instanceof GpuImage && access.imageUsage & ~resource.usage)
      throw new PlanError(`${uses}, which was not made for this. Add "${usageName(access.imageUsage)}" to its usage.`);
    if (access.writes || access.layout !== restingNeed(resource)?.layout) binding.tracked.disturbed = true;
  }

  private explainUnwritten(reader: AnyPass, read: Access): never {
    const order = this.order;
    const writesIt = (access: Access): boolean =>
      access.writes && access.root === read.root && access.cells.some((cell) => read.cells.includes(cell));
    const writers = order.filter((pass) => pass !== reader && pass.accesses.some(writesIt));
    const off = writers.find((pass) => !this.switches[order.indexOf(pass)]);
    const later = writers.find((pass) => order.indexOf(pass) > order.indexOf(reader));
    let fix =
      read.root instanceof ManagedImage ? "Add a pass that writes it." : "Give it data, or add a pass that writes it.";
    if (off) fix = `Its writer "${off.name}" is switched off: switch them together.`;
    else if (later)
      fix = `Its writer "${later.name}" runs later: add after: "${later.name}", or use a historyImage for the last frame's.`;
    throw new PlanError(
      `Pass "${reader.name}" reads "${(read.slice ?? read.root).name}", which nothing has written. ${fix}`,
    );
  }
}
