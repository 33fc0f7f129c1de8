/** One run of an app: its world, window and scheduler, and the order in which a frame uses them. */
import type { Pass } from "../../scheduler/passes/pass.ts";
import type { PresentMode } from "../../scheduler/present/surface-choice.ts";
import { FrameScheduler } from "../../scheduler/scheduler.ts";
import { Window } from "../../sdl/index.ts";
import { Device } from "../../vk/device.ts";
import { skipPicture } from "../render2d/plugin.ts";
import type { Recorder, Replay } from "../replay/index.ts";
import type { App } from "./app.ts";
import { withBuiltIns } from "./built-in.ts";
import type { Context, Game, RenderContext } from "./context.ts";
import type { FlagValues } from "./flags.ts";
import { makeContext } from "./services.ts";
import { Systems } from "./systems.ts";

const HEADLESS_DELTA = 1 / 60;
/** Some drivers' FIFO does not wait. A cap just above the display's rate tames those, and never fights a real vsync. */
const CAP_ABOVE_REFRESH = 1.02;

export interface SessionSettings {
  /** `none` runs the logic alone, with no Vulkan. */
  readonly display: "window" | "headless" | "none";
  readonly flags: FlagValues;
  savesFolder(): string;
  /** A window that outlives the session, in place of one of its own. */
  readonly window?: Window | undefined;
  readonly size?: readonly [number, number] | undefined;
  readonly overlap?: number | undefined;
  readonly presentMode?: PresentMode | undefined;
  readonly gpu?: string | undefined;
  readonly validate?: boolean | undefined;
  readonly seed?: number | undefined;
}

export class Session implements Disposable {
  readonly context: Context;
  readonly scheduler: FrameScheduler<Context> | undefined;
  /** Supplies each frame's time and input. */
  replay: Replay | undefined;
  recorder: Recorder | undefined;
  quitting = false;
  /** Once disposed: the GPU objects that the game made and did not dispose. */
  leaked: string[] = [];
  private readonly window: Window | undefined;
  private readonly pixelSize: readonly [number, number];
  /** What the game owns, which goes before the GPU, and the engine's own parts. */
  private readonly owned = new DisposableStack();
  private readonly parts: DisposableStack;
  private systems!: Systems;
  private passes: readonly Pass<RenderContext>[] = [];
  private preparations: App["preparations"] = [];
  private followsRefresh = false;
  private lastCap: number | undefined;
  private started = false;
  private lastFrameAt = 0;

  constructor(app: App, settings: SessionSettings) {
    const { options } = app;
    const { display, gpu, validate, savesFolder } = settings;
    using parts = new DisposableStack();
    this.pixelSize = settings.size ?? options.windowSize ?? options.size ?? [1280, 720];
    if (display === "window")
      this.window = settings.window ?? parts.use(new Window({ ...options, size: this.pixelSize }));
    const game: Game = {
      window: this.window,
      graphics: display !== "none",
      quit: () => {
        this.quitting = true;
      },
      flag: (flag) => settings.flags.get(flag),
      own: (thing) => this.owned.use(thing),
    };
    const seed = settings.seed ?? options.seed ?? (this.window ? undefined : 0);
    this.context = makeContext(app, { game, seed, savesFolder, scheduler: () => this.scheduler });
    this.context.input.attach(this.window);
    for (const canvas of [this.context.draw, this.context.draw.screen])
      canvas.passingStage = () => this.systems.passingStage;
    this.fitScreen();
    if (display !== "none") {
      const presentMode = settings.presentMode ?? options.presentMode ?? "fifo";
      this.followsRefresh = presentMode === "fifo" && options.maxFps === undefined;
      const device = new Device({ surface: this.window, gpu, validate });
      parts.defer(() => {
        this.leaked = device.undisposed;
        // A scheduler that is still attached has met a hung GPU, where freeing would hang too.
        if (!device.frames) device.dispose();
      });
      this.scheduler = parts.use(
        new FrameScheduler({
          device,
          size: this.pixelSize,
          overlap: settings.overlap ?? options.overlap,
          maxFps: this.window && options.maxFps,
          lowLatency: options.lowLatency,
          context: this.context,
          presentMode,
        }),
      );
      this.scheduler.culprit = () => this.systems.current && `system "${this.systems.current}"`;
    }
    this.install(app);
    this.parts = parts.move();
  }

  /** Whether the next frame has to wait, so that the run does not depend on how long a load takes. */
  get mustWaitForAssets(): boolean {
    return this.context.assets.pending > 0 && !(this.window && !this.recorder && !this.replay);
  }

  /** Takes an app's systems and passes in place of the present ones. The world stays. */
  install(app: App): void {
    this.systems = new Systems(withBuiltIns(app), this.context, this.scheduler?.timings, this.systems);
    this.scheduler?.remove(...this.passes);
    this.passes = [...app.passes];
    this.scheduler?.add(...app.passes);
    this.preparations = app.preparations;
  }

  /** Runs the app's preparations and its startup stage. */
  async start(): Promise<void> {
    for (const prepare of this.preparations) await prepare(this.context);
    this.started = true;
    this.systems.run("startup");
  }

  /** A frame's input, simulation and update: all that lies between the wait for the slot and the passes. */
  simulate(draws = true): void {
    const { context, systems, replay } = this;
    const { time, input } = context;
    this.pollWindow();
    context.assets.store.throwFailure();
    if (replay && !replay.nextFrame()) this.replay = undefined;
    const delta = this.replay?.delta ?? this.measureDelta();
    time.beginFrame(delta);
    input.beginFrame(time.stopped, this.replay?.events);
    this.recorder?.writeFrame(delta, input.events);
    while (time.nextFixedStep()) {
      input.beginFixedStep();
      systems.run("fixed");
    }
    input.beginUpdate();
    systems.run("update");
    if (this.scheduler && draws) systems.run("render");
    else skipPicture(context);
  }

  /** In place of `simulate`: a frame in which no time passes, and at most the render stage runs. */
  standStill(renders: boolean): void {
    this.pollWindow();
    this.lastFrameAt = 0;
    this.context.time.beginFrame(0);
    this.context.input.beginFrame(true);
    if (renders) this.systems.run("render");
  }

  /** Draws the world as it is, without advancing it. */
  redraw(): void {
    this.context.gpu.frame(() => this.systems.run("render"));
  }

  /** Runs the shutdown stage, if the startup stage has run, and frees what the game owns. */
  shutDown(): void {
    using _ = this.owned;
    if (!this.started) return;
    this.started = false;
    this.systems.run("shutdown");
  }

  [Symbol.dispose](): void {
    using _ = this.parts;
    this.shutDown();
  }

  /** Handles the window's events. */
  pollWindow(): void {
    const { window, scheduler } = this;
    if (!window) return;
    window.pump();
    this.quitting ||= window.closeRequested;
    this.fitScreen();
    if (!this.followsRefresh) return;
    // A limit that the game has set since is the game's to keep.
    this.followsRefresh = scheduler!.maxFps === this.lastCap;
    this.lastCap = window.refreshRate * CAP_ABOVE_REFRESH;
    if (this.followsRefresh) scheduler!.maxFps = this.lastCap;
  }

  private fitScreen(): void {
    const { window, pixelSize } = this;
    this.context.screen.fit(window?.pixelWidth ?? pixelSize[0], window?.pixelHeight ?? pixelSize[1]);
  }

  private measureDelta(): number {
    if (!this.window) return HEADLESS_DELTA;
    const now = performance.now();
    const delta = this.lastFrameAt === 0 ? HEADLESS_DELTA : (now - this.lastFrameAt) / 1000;
    this.lastFrameAt = now;
    return delta;
  }
}
