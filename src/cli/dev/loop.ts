/** Makes frames, and between them takes in what was saved. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { App, type AppOptions } from "../../engine/app/app.ts";
import { FLAGS, type FlagValues, UsageError } from "../../engine/app/flags.ts";
import { Interruption } from "../../engine/app/interruption.ts";
import { prepareOutputs, settingsFrom, startMeasuring, writeOutputs } from "../../engine/app/play.ts";
import { messageOf } from "../../engine/ecs/index.ts";
import { backbuffer } from "../../scheduler/passes/managed.ts";
import { encodePng } from "../../scheduler/png.ts";
import type { Frame } from "../../scheduler/ring/frame.ts";
import type { Pixels } from "../../scheduler/ring/readbacks.ts";
import { Window } from "../../sdl/index.ts";
import { LiveAssets } from "./assets.ts";
import { LiveGame } from "./live-game.ts";
import { describeImportProblem, describeProblem, tidy } from "./messages.ts";
import { GameModules } from "./modules.ts";
import type { Message } from "./notice.ts";
import { allFlags, chooseValidation, engineFlags } from "./options.ts";
import { Watcher } from "./watcher.ts";

export const KEYS_HELP = "F5 restarts the world, F6 pauses, F7 steps one frame, F8 takes a screenshot.";

const POLL_MS = 40;
const RETRY_MS = 400;
const SCREENSHOTS = "screenshots";
/** The options that a running world cannot take on. */
const FIXED_OPTIONS = ["size", "scaling", "pixelArt", "fixedRate", "maxDelta", "overlap", "folder"] as const;

/** Holds the window open while there is no game to run. */
const standIn = new App({ size: [960, 540] });

function windowSizeOf({ windowSize, size = [1280, 720] }: AppOptions): readonly [number, number] {
  return windowSize ?? size;
}

async function saveScreenshot(picture: Promise<Pixels>): Promise<void> {
  const path = join(SCREENSHOTS, `${new Date().toISOString().replace(/[:.]/g, "-")}.png`);
  try {
    const png = encodePng(await picture);
    mkdirSync(SCREENSHOTS, { recursive: true });
    writeFileSync(path, png);
    console.log(`Saved ${path}`);
  } catch (error) {
    console.error(`${path} was not saved: ${messageOf(error)}`);
  }
}

export class DevLoop {
  private readonly watcher = new Watcher();
  private readonly flags: FlagValues;
  private readonly modules: GameModules;
  private readonly interruption = new Interruption();
  private validate = false;
  private window: Window | undefined;
  private windowSize: readonly [number, number] | undefined;
  private game!: LiveGame;
  private assets!: LiveAssets;
  /** The newest version that has loaded. */
  private app = standIn;
  /** Why the newest code did not load, and why the game stopped. */
  private loadProblem: string | undefined;
  private runProblem: string | undefined;
  private printed: readonly string[] = [];
  private paused = false;
  private readonly wanted = { step: false, screenshot: false, restart: false, carryOn: false, retry: false };
  private saved: string[] = [];
  private polledAt = Date.now();
  private retriedAt = 0;
  private frames = 0;
  /** Whether the last frame ran the game. It counts as good once the next begins. */
  private advanced = false;
  private over = false;
  private picture: Promise<Pixels> | undefined;

  constructor(
    private readonly entry: string,
    private readonly words: readonly string[],
  ) {
    this.flags = engineFlags(words);
    this.modules = new GameModules(entry, this.watcher);
  }

  /** Returns the exit status. Throws only what no save could mend, such as a wrong flag or a lost GPU. */
  async run(): Promise<number> {
    prepareOutputs(this.flags);
    using cleanUp = new DisposableStack();
    cleanUp.defer(() => this.window?.[Symbol.dispose]());
    cleanUp.defer(() => this.game?.[Symbol.dispose]());
    for (const kind of ["uncaughtException", "unhandledRejection"]) process.on(kind, this.stopFor);
    await this.loadCode();
    this.validate = chooseValidation(this.flags);
    await this.restart();
    console.log(tidy(`Watching ${this.entry}.${this.window ? ` ${KEYS_HELP}` : ""}`));
    while (!this.over) {
      await this.takeInChanges();
      await this.play();
    }
    const { gpu, assets } = this.game.context;
    gpu.finish();
    // A short run must not pass just because it ended before a bad file was read.
    await assets.store.settle();
    assets.store.throwFailure();
    await writeOutputs(this.flags, this.game.context, await this.picture?.catch(() => undefined));
    return this.interruption.status ?? (this.problems.length > 0 ? 1 : 0);
  }

  private get problems(): string[] {
    const all = [this.loadProblem, this.runProblem, ...this.assets.problems.values()];
    return [...new Set(all.filter((problem) => problem !== undefined))];
  }

  private async play(): Promise<void> {
    const { session, context } = this.game;
    if (session.mustWaitForAssets) await context.assets.store.settle();
    try {
      await context.gpu.run({ update: this.update });
      if (this.advanced) this.game.lastGood = this.app;
    } catch (error) {
      if (context.gpu.loop.broken || !this.game.retreat()) throw error;
      this.stopFor(error);
    }
    this.advanced = false;
    this.printProblems();
  }

  private readonly update = (frame: Frame): void => {
    const { game, wanted, flags, window } = this;
    const { gpu } = game.context;
    if (this.advanced) game.lastGood = this.app;
    this.advanced = this.problems.length === 0 && (!this.paused || wanted.step);
    wanted.step = false;
    // Headless frames run flat out, which only a run with an end has use for.
    if (!window && flags.get(FLAGS.frames) === undefined) gpu.maxFps = 60;
    if (this.advanced) game.advance();
    else game.standStill();
    this.readKeys();
    this.poll();
    game.notice.show(wanted.screenshot ? undefined : this.message(), frame.width, frame.height, window?.scale ?? 1);
    if (wanted.screenshot) void saveScreenshot(gpu.read(backbuffer));
    wanted.screenshot = false;

    const last = ++this.frames >= (flags.get(FLAGS.frames) ?? Number.POSITIVE_INFINITY);
    this.over = last || game.session.quitting || this.interruption.status !== undefined;
    if (this.over && flags.get(FLAGS.screenshot)) {
      this.picture = gpu.read(backbuffer);
      this.picture.catch(() => {});
    }
    const work = this.saved.length > 0 || wanted.restart || wanted.carryOn || wanted.retry;
    if (this.over || work || game.session.mustWaitForAssets) gpu.stop();
  };

  private readKeys(): void {
    const { wanted } = this;
    const { input } = this.game.context;
    wanted.restart = input.pressed("F5");
    if (input.pressed("F6") && this.problems.length > 0) wanted.carryOn = true;
    else if (input.pressed("F6")) this.paused = !this.paused;
    if (input.repeated("F7")) wanted.step = this.paused;
    this.paused ||= input.repeated("F7");
    wanted.screenshot = input.pressed("F8");
  }

  private message(): Message | undefined {
    const { problems } = this;
    const advice = this.game.lastGood ? "Save to go on, or press F6 to go on as it is." : "Save to try again.";
    if (problems.length > 0) return { text: tidy([...problems, advice].join("\n\n")), problem: true };
    return this.paused ? { text: "Paused. F6 goes on, F7 steps.", problem: false } : undefined;
  }

  private poll(): void {
    const now = Date.now();
    if (Math.abs(now - this.polledAt) < POLL_MS) return;
    this.saved.push(...this.watcher.poll());
    for (const file of this.assets.files) this.watcher.add(file, this.polledAt);
    this.polledAt = now;
    if (Math.abs(now - this.retriedAt) < RETRY_MS) return;
    this.retriedAt = now;
    this.wanted.retry = this.assets.lacking;
    if (this.modules.completed) this.saved.push(this.entry);
  }

  private async takeInChanges(): Promise<void> {
    const { modules, assets, wanted } = this;
    const began = performance.now();
    const saved = this.saved.splice(0);
    const sources = saved.filter((file) => modules.has(file));
    const files = saved.filter((file) => assets.files.includes(file));
    const good = files.length > 0 ? await assets.reload(files) : [];
    if (wanted.retry) good.push(...(await assets.retry()));
    for (const file of sources) modules.invalidate(file);
    if (sources.length > 0) this.printed = [];
    if (sources.length > 0 && (await this.loadCode())) good.push(...sources);
    if (wanted.carryOn && this.game.lastGood) {
      this.loadProblem = undefined;
      assets.problems.clear();
    }
    const resumes = good.length > 0 || wanted.carryOn;
    if (wanted.restart || (resumes && !this.game.lastGood)) await this.restart();
    else if (resumes) this.resume();
    wanted.restart = wanted.carryOn = wanted.retry = false;
    if (good.length > 0)
      console.log(tidy(`Reloaded ${[...new Set(good)].join(", ")} in ${Math.round(performance.now() - began)} ms`));
    this.printProblems();
  }

  private async loadCode(): Promise<boolean> {
    const previous = this.app;
    try {
      this.app = await this.modules.load((changes) => this.game?.adopt(changes));
    } catch (error) {
      this.loadProblem = await describeImportProblem(error, this.entry);
      return false;
    }
    this.loadProblem = undefined;
    if (!this.game?.lastGood) return true;
    const { options, preparations } = this.app;
    if (this.window && options.title !== previous.options.title) this.window.title = options.title ?? "Framewheel";
    const changed = FIXED_OPTIONS.filter((name) => !Bun.deepEquals(options[name], previous.options[name]));
    if (changed.length > 0 && !this.wanted.restart)
      console.log(`The new ${changed.join(" and ")} will apply when F5 restarts the world.`);
    // Such as a physics plugin's: the new systems cannot do without it, and it comes before startup.
    this.wanted.restart ||= preparations.length > previous.preparations.length;
    return true;
  }

  private resume(): void {
    this.runProblem = undefined;
    this.printProblems();
    try {
      this.game.install(this.app);
    } catch (error) {
      this.game.retreat();
      this.stopFor(error);
    }
  }

  /** A new world and a new device, in the same window. */
  private async restart(): Promise<void> {
    const first = this.game === undefined;
    if (!first) {
      // A module's variables may hold the old world's entities and handles.
      this.modules.invalidateAll();
      await this.loadCode();
    }
    try {
      this.game?.[Symbol.dispose]();
    } catch (error) {
      console.error(tidy(describeProblem(error)));
    }
    this.runProblem = undefined;
    if (!first) this.printed = this.printed.filter((problem) => problem === this.loadProblem);
    this.paused = false;
    try {
      this.open(this.app);
    } catch (error) {
      if (first && error instanceof UsageError) throw error;
      // Where the fault is the machine's, this fails as well.
      this.open(standIn);
      this.stopFor(error);
    }
    try {
      await this.game.session.start();
    } catch (error) {
      this.game.blackOut();
      this.stopFor(error);
    }
    if (!first) console.log("Restarted the world");
  }

  private open(app: App): void {
    const flags = app === standIn ? this.flags : allFlags(app, this.words);
    const size = flags.get(FLAGS.size) ?? windowSizeOf(app.options);
    if (!flags.get(FLAGS.headless)) this.window ??= new Window({ ...app.options, size });
    const { window, validate } = this;
    if (window && app !== standIn) window.title = app.options.title ?? "Framewheel";
    if (app !== standIn && this.windowSize && !Bun.deepEquals(size, this.windowSize)) window?.resize(...size);
    if (app !== standIn || !this.windowSize) this.windowSize = size;
    this.game = new LiveGame(app, { ...settingsFrom(app, flags), window, validate });
    this.assets = new LiveAssets(this.game.context);
    startMeasuring(flags, this.game.context);
  }

  /** The first error is the one to show: those of a stopped game are mostly its echo. */
  private readonly stopFor = (error: unknown): void => {
    this.runProblem ??= describeProblem(error);
    this.game?.context.gpu.stop();
  };

  private printProblems(): void {
    const { problems } = this;
    for (const problem of problems) if (!this.printed.includes(problem)) console.error(tidy(problem));
    this.printed = problems;
  }
}
