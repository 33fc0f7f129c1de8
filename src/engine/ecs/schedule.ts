import { EcsError, SystemError } from "./errors.ts";
import { type Ordered, orderSystems, type SystemRef } from "./ordering.ts";
import { Reader } from "./reader.ts";
import type { State, Transition } from "./state.ts";
import type { World } from "./world.ts";

/** A plain function that does one job. Its name appears in errors and timings. */
export type System<Context> = (context: Context) => void;

/** Decides whether a system runs this time. */
export type Condition<Context> = (context: Context) => boolean;

/** How a system is run. */
export interface ScheduledOptions<Context> {
  /** Systems of the same stage that it runs before. */
  before?: SystemRef | readonly SystemRef[];
  /** Systems of the same stage that it runs after. */
  after?: SystemRef | readonly SystemRef[];
  /** It runs only while all of these hold. */
  when?: Condition<Context> | readonly Condition<Context>[];
  /** Runs it before, or after, all systems that have no phase. */
  phase?: "first" | "last";
  /** Replaces the function's own name. */
  name?: string;
}

/** The stages of a schedule. */
export interface ScheduleOptions<Stage extends string> {
  /** Every stage's name. */
  stages: readonly Stage[];
  /** The stages that run again and again. Events are kept until each has seen them, and states change around them. */
  repeating: readonly NoInfer<Stage>[];
}

/** What a schedule has measured of one system while `timed` was on. Times are in milliseconds. */
export interface SystemTiming {
  readonly name: string;
  readonly stage: string;
  readonly runs: number;
  readonly totalMs: number;
  /** When its last run began, by `performance.now()`. */
  readonly lastStart: number;
  readonly lastMs: number;
}

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

interface Entry<Context> extends Ordered, Mutable<SystemTiming> {
  readonly name: string;
  readonly system: System<Context>;
  readonly conditions: readonly Condition<Context>[];
  reader: Reader;
}

interface Group<Context> {
  readonly label: string;
  readonly entries: Entry<Context>[];
  sorted: readonly Entry<Context>[] | undefined;
  /** The event time at which its last whole run began: all of its systems have had their chance at older events. */
  seen: number;
  lastRun: number;
}

/** A repeating stage counts as stopped once the others have run this many times without it. */
const STOPPED_AFTER = 1000;
const MAX_TRANSITIONS = 100;

function listOf<T>(given: T | readonly T[] | undefined): readonly T[] {
  if (given === undefined) return [];
  return Array.isArray(given) ? given : [given as T];
}

/** Holds the systems of one world by stage, and runs a stage at a time. */
export class Schedule<Context extends { readonly world: World }, Stage extends string = string> {
  /** Whether each system's CPU time is measured. */
  timed = false;
  private readonly stages: readonly Stage[];
  private readonly groups = new Map<string, Group<Context>>();
  private readonly repeating: readonly Group<Context>[];
  private readonly states: State[] = [];
  private readonly entries: Entry<Context>[] = [];
  private running: Entry<Context> | undefined;
  private runs = 0;

  constructor({ stages, repeating }: ScheduleOptions<Stage>) {
    this.stages = stages;
    for (const stage of stages) this.groupOf(stage);
    this.repeating = repeating.map((stage) => this.stage(stage));
  }

  /** The name of the system that is running, if any. */
  get current(): string | undefined {
    return this.running?.name;
  }

  /** The stage or transition of the system that is running, if any. */
  get currentStage(): string | undefined {
    return this.running?.stage;
  }

  /** One live record for each system, in the order added. */
  get timings(): readonly SystemTiming[] {
    return this.entries;
  }

  /** Adds a system, or several with the same options, to a stage or to a state's `enter` or `exit`. */
  add(
    stage: Stage | Transition,
    systems: System<Context> | readonly System<Context>[],
    options: ScheduledOptions<Context> = {},
  ): this {
    checkPlacement(stage, options);
    const group = typeof stage === "string" ? this.stage(stage) : this.groupOf(stage.label);
    if (typeof stage !== "string" && !this.states.includes(stage.state)) this.states.push(stage.state);
    for (const system of listOf(systems ?? [systems])) {
      // Systems with a phase are mostly the engine's, which would make a game's first one the fourth.
      const place = group.entries.filter(({ rank }) => rank === 0).length + 1;
      const name =
        options.name ??
        (system?.name || `${group.label} #${options.phase ? `${options.phase} ${group.entries.length + 1}` : place}`);
      checkSystem(system, name, group.label);
      const entry: Entry<Context> = {
        name,
        stage: group.label,
        system,
        before: listOf(options.before),
        after: listOf(options.after),
        rank: options.phase === undefined ? 0 : options.phase === "first" ? -1 : 1,
        conditions: listOf(options.when),
        reader: new Reader(true),
        runs: 0,
        totalMs: 0,
        lastStart: 0,
        lastMs: 0,
      };
      group.entries.push(entry);
      group.sorted = undefined;
      this.entries.push(entry);
    }
    return this;
  }

  /** @internal Has each system go on where its namesake stopped, so that it sees no event or addition twice. */
  continueFrom(previous: Schedule<Context, Stage>): void {
    this.runs = previous.runs;
    for (const { label, entries, seen, lastRun } of previous.groups.values()) {
      const group = this.groups.get(label);
      if (group === undefined) continue;
      Object.assign(group, { seen, lastRun });
      const namesakes = Map.groupBy(entries, ({ name }) => name);
      for (const entry of group.entries) entry.reader = namesakes.get(entry.name)?.shift()?.reader ?? entry.reader;
    }
  }

  /** Runs a stage's systems once. Around a repeating stage it also makes the changes of state that were asked for. */
  run(stage: Stage, context: Context): void {
    const group = this.stage(stage);
    if (!this.repeating.includes(group)) {
      this.runGroup(group, context);
      return;
    }
    const { events } = context.world.internals;
    this.changeStates(context);
    const began = events.now;
    this.runGroup(group, context);
    group.seen = began;
    group.lastRun = ++this.runs;
    this.changeStates(context);

    let seenByAll = began;
    let seenByRunning = began;
    for (let i = 0; i < this.repeating.length; i++) {
      const { seen, lastRun } = this.repeating[i]!;
      seenByAll = Math.min(seenByAll, seen);
      if (this.runs - lastRun < STOPPED_AFTER) seenByRunning = Math.min(seenByRunning, seen);
    }
    events.forget(seenByAll, seenByRunning);
  }

  private stage(name: Stage): Group<Context> {
    const group = this.groups.get(name);
    if (group !== undefined) return group;
    throw new EcsError(`There is no stage "${name}". The stages are ${this.stages.join(", ")}.`);
  }

  private groupOf(label: string): Group<Context> {
    return this.groups.getOrInsert(label, { label, entries: [], sorted: undefined, seen: 0, lastRun: 0 });
  }

  private runGroup(group: Group<Context>, context: Context): void {
    group.sorted ??= orderSystems(group.entries, group.label);
    const { sorted } = group;
    const { internals } = context.world;
    const outerReader = internals.reader;
    const outerEntry = this.running;
    try {
      for (let i = 0; i < sorted.length; i++) {
        const entry = sorted[i]!;
        this.running = entry;
        internals.reader = entry.reader;
        entry.reader.run++;
        entry.reader.horizon = group.seen;
        this.runEntry(entry, context);
      }
    } catch (error) {
      throw new SystemError(this.running!.name, group.label, error);
    } finally {
      internals.reader = outerReader;
      this.running = outerEntry;
    }
  }

  private runEntry(entry: Entry<Context>, context: Context): void {
    const { conditions, system } = entry;
    for (let i = 0; i < conditions.length; i++) if (!conditions[i]!(context)) return;
    if (!this.timed) {
      system(context);
      return;
    }
    entry.lastStart = performance.now();
    system(context);
    entry.lastMs = performance.now() - entry.lastStart;
    entry.totalMs += entry.lastMs;
    entry.runs++;
  }

  private changeStates(context: Context): void {
    const { world } = context;
    for (let round = 0; ; round++) {
      const due = dueState(this.states, world) ?? dueState(world.internals.states, world);
      if (due === undefined) return;
      if (round === MAX_TRANSITIONS) {
        throw new EcsError(`${due.name} never comes to rest: its enter or exit systems keep calling setState().`);
      }
      const progress = world.resource(due.progress);
      const { current, next, entered } = progress;
      if (next !== null) {
        progress.next = null;
        // A change that a startup system asked for comes before the first state is entered, so that is not left.
        if (entered) this.runTransition(due.exit(current), context);
        due.despawnScoped(world, current, next);
        progress.current = next;
      }
      progress.entered = true;
      this.runTransition(due.enter(progress.current), context);
    }
  }

  private runTransition({ label }: Transition, context: Context): void {
    const group = this.groups.get(label);
    if (group !== undefined) this.runGroup(group, context);
  }
}

function dueState(states: readonly State[], world: World): State | undefined {
  for (let i = 0; i < states.length; i++) {
    const { entered, next } = world.resource(states[i]!.progress);
    if (!entered || next !== null) return states[i];
  }
  return undefined;
}

function checkPlacement<Context>(stage: string | Transition, { when }: ScheduledOptions<Context>): void {
  if (typeof stage !== "string" && typeof stage?.label !== "string") {
    throw new EcsError(
      'Add a system to a stage\'s name, or to Mode.enter("a") or Mode.exit("a"). Mode.is("a") goes in `when`.',
    );
  }
  if (listOf(when).some((condition) => typeof condition !== "function")) {
    throw new EcsError(
      '`when` takes functions of the context, such as Mode.is("a"). Mode.during("a") is for entities.',
    );
  }
}

function checkSystem(system: unknown, name: string, stage: string): void {
  if (typeof system !== "function") {
    throw new EcsError(`A system of ${stage} is ${Bun.inspect(system)}, not a function. Pass it without calling it.`);
  }
  if (system.constructor.name === "AsyncFunction") {
    throw new EcsError(
      `System "${name}" is async, but a stage does not wait. Start the work in it and use the result in a later run.`,
    );
  }
}
