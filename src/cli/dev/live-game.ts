/** One world under `dev`, which takes on one version of the game after another. */
import { App } from "../../engine/app/app.ts";
import { type Context, pass, type RenderContext } from "../../engine/app/context.ts";
import { Session, type SessionSettings } from "../../engine/app/session.ts";
import { query } from "../../engine/ecs/index.ts";
import { adoptDefinitions, type Redefinition } from "../../engine/ecs/redefine.ts";
import type { Action } from "../../engine/input/actions.ts";
import { Shaded, shaderNamed } from "../../engine/render2d/sprite-shader.ts";
import { PersistentBuffer } from "../../scheduler/passes/managed.ts";
import type { Pass } from "../../scheduler/passes/pass.ts";
import { storageRead } from "../../scheduler/passes/uses.ts";
import { Pipeline } from "../../vk/pipeline.ts";
import { Notice } from "./notice.ts";

type Passes = readonly Pass<RenderContext>[];

const shaded = query(Shaded);

function buffersOf(passes: Passes): PersistentBuffer[] {
  const roots = new Set(passes.flatMap(({ accesses }) => accesses.map(({ root }) => root)));
  return [...roots].filter((root) => root instanceof PersistentBuffer);
}

function sameBuffer(a: PersistentBuffer, b: PersistentBuffer): boolean {
  return a.name === b.name && a.size === b.size && Bun.deepEquals(a.data, b.data);
}

export class LiveGame implements Disposable {
  readonly session: Session;
  readonly context: Context;
  readonly notice: Notice;
  /** The last version that got through a frame. Until there is one, the world may be only half built. */
  lastGood: App | undefined;
  private installed: App;
  /** While nothing can be drawn: the passes that were taken out, and the one that keeps their buffers alive. */
  private blackout: { passes: Passes; keeper: Pass<RenderContext> } | undefined;
  private still = false;
  private readonly markCounts = [0, 0];

  constructor(app: App, settings: SessionSettings) {
    this.session = new Session(new Wrapped(app, this.keepMarks), settings);
    this.context = this.session.context;
    this.installed = app;
    const { gpu } = this.context;
    this.notice = new Notice(gpu.device);
    gpu.loop.planner.addReader(this.notice.pass);
  }

  adopt(changes: readonly Redefinition[]): void {
    const { world, input } = this.context;
    adoptDefinitions(world, changes);
    for (const { old, next } of changes.filter(({ kind }) => kind === "action")) {
      const controls = input.bindings.get(old as Action);
      if (controls !== (old as Action).defaults) input.bindings.set(next as Action, controls);
    }
    world.each(shaded, (entity) => {
      entity.shader &&= shaderNamed(entity.shader.fragment.name);
    });
    Pipeline.freeIdle(this.context.gpu.device);
  }

  /** Puts a version's systems and passes in place. */
  install(app: App): void {
    const { gpu, screen } = this.context;
    if (this.blackout) gpu.remove(this.blackout.keeper).add(...this.blackout.passes);
    this.blackout = undefined;
    const previous = this.installed;
    if (app === previous) return;
    const heirs = buffersOf(app.passes);
    for (const old of buffersOf(previous.passes).filter((buffer) => !heirs.includes(buffer))) {
      const heir = heirs.find((buffer) => sameBuffer(old, buffer));
      gpu.loop.bindings.handOver(old, heir);
    }
    if (app.options.background !== previous.options.background) screen.background = app.options.background ?? "black";
    this.installed = app;
    this.session.install(new Wrapped(app, this.keepMarks));
  }

  advance(): void {
    this.still = false;
    this.session.simulate();
  }

  standStill(): void {
    this.still = true;
    this.session.standStill(!this.blackout);
  }

  /** After a failed frame, finds something that can still be drawn. False if not even the notice alone can. */
  retreat(): boolean {
    if (this.blackout) return false;
    if (this.lastGood && this.lastGood !== this.installed) this.install(this.lastGood);
    else if (this.still) this.blackOut();
    return true;
  }

  /** Takes out every pass, until the next `install`. */
  blackOut(): void {
    const { gpu } = this.context;
    const passes = [...gpu.passes];
    const uses = buffersOf(passes).map((buffer) => storageRead(buffer));
    this.blackout = { passes, keeper: pass({ name: "(dev buffers)", when: () => false, uses }) };
    gpu.remove(...passes).add(this.blackout.keeper);
  }

  [Symbol.dispose](): void {
    using _ = this.session;
    this.context.gpu.loop.planner.remove(this.notice.pass);
    this.notice[Symbol.dispose]();
  }

  /** The update stage empties the list of draw calls. While it rests, those of the render stage must not pile up. */
  private readonly keepMarks = ({ draw }: Context): void => {
    for (const [i, marks] of [draw.marks, draw.screen.marks].entries()) {
      marks.current = marks.frame;
      if (this.still) marks.frame.count = Math.min(marks.frame.count, this.markCounts[i]!);
      else this.markCounts[i] = marks.frame.count;
    }
  };
}

/** A game's app with one more system at the start of its render stage. */
class Wrapped extends App {
  constructor(
    private readonly inner: App,
    first: (context: Context) => void,
  ) {
    super(inner.options);
    this.add("render", first, { phase: "first", name: "(dev)" });
    this.registrations.push(...inner.registrations);
    this.passes.push(...inner.passes);
    this.preparations.push(...inner.preparations);
  }

  override get folder(): string {
    return this.inner.folder;
  }
}
