import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App } from "../engine/app/app.ts";
import type { Context } from "../engine/app/context.ts";
import { FlagValues } from "../engine/app/flags.ts";
import { firstError } from "../engine/app/report.ts";
import { Session } from "../engine/app/session.ts";
import { type World, worldHash } from "../engine/ecs/index.ts";
import type { InputFeed } from "../engine/input/index.ts";
import { Replay } from "../engine/replay/index.ts";
import { Screenshot } from "./screenshot.ts";

/** Options of `testGame`. */
export interface TestGameOptions {
  /** Default: the app's, or 0. */
  seed?: number | undefined;
  /** False runs the logic alone: no Vulkan is loaded, and the render stage does not run. Default: true. */
  graphics?: boolean | undefined;
  /** The picture's size in pixels. Default: the app's. */
  size?: readonly [width: number, height: number] | undefined;
  overlap?: number | undefined;
  /** The game's own flags, as on the command line: `["--level", "2"]`. */
  flags?: readonly string[] | undefined;
  /** A recording, which supplies the seed, the time and the input. See `playReplay`. */
  replay?: string | undefined;
  /** A folder for saves, to share between games. Default: a temporary one. */
  saves?: string | undefined;
  /** Default: `cpu` (lavapipe), so that pictures are the same on every machine. */
  gpu?: string | undefined;
}

/** Options of `game.step`. */
export interface StepOptions {
  /** False skips drawing, which is much faster. The simulation is the same; particles are dropped. Default: true. */
  draw?: boolean | undefined;
}

/** Options of `game.until`. */
export interface UntilOptions extends StepOptions {
  /** It fails after this many frames. Default: 3600, a minute of play. */
  limit?: number | undefined;
}

/** An effect or a piece of music that the game started. */
export interface PlayedSound {
  /** As the game asked for it. */
  readonly path: string;
  readonly kind: "sound" | "music";
  /** Counted from 0. The startup stage counts as frame 0. */
  readonly frame: number;
  /** As it was given, before the master, music and effects volumes. */
  readonly volume: number;
  readonly pitch: number;
  readonly pan: number;
  readonly loop: boolean;
}

/** A game that runs headless and validated, and moves only when it is stepped. Each frame is 1/60 s. */
export class TestGame implements AsyncDisposable {
  /** All that a system would receive. */
  readonly context: Context;
  readonly world: World;
  /** The effects and music played so far, oldest first. */
  readonly sounds: readonly PlayedSound[];
  private readonly feed: InputFeed;
  private readonly replayFrames: number | undefined;
  private stepped = 0;
  private stepping = false;
  private drewLast = false;

  /** @internal */
  constructor(
    private readonly session: Session,
    private readonly parts: DisposableStack,
    sounds: readonly PlayedSound[],
  ) {
    this.sounds = sounds;
    this.context = session.context;
    this.world = session.context.world;
    this.feed = session.context.input.feed;
    this.replayFrames = session.replay?.frameCount;
  }

  /** How many frames have been stepped. */
  get frames(): number {
    return this.stepped;
  }

  /** Whether the game has called `quit`. */
  get quit(): boolean {
    return this.session.quitting;
  }

  /** As `--stats` gives it. */
  get worldHash(): string {
    return worldHash(this.world);
  }

  /** Taps a key, a mouse button or a gamepad button. The next frame sees it. */
  press(...control: Parameters<InputFeed["press"]>): void {
    this.feed.press(...control);
  }

  /** Holds a control down until `release`. */
  hold(...control: Parameters<InputFeed["hold"]>): void {
    this.feed.hold(...control);
  }

  release(...control: Parameters<InputFeed["release"]>): void {
    this.feed.release(...control);
  }

  /** Enters text, for a game that has `input.textEntry` on. */
  type(text: string): void {
    this.feed.type(text);
  }

  /** Puts the pointer at a point of the screen, in logical pixels. */
  moveMouse(x: number, y: number): void {
    this.feed.moveMouse(x, y);
  }

  /** Clicks the left button at a point of the screen. */
  click(x: number, y: number): void {
    this.feed.moveMouse(x, y);
    this.feed.press("MouseLeft");
  }

  /** Sets a gamepad's stick or trigger. */
  tilt(...axis: Parameters<InputFeed["tilt"]>): void {
    this.feed.tilt(...axis);
  }

  /** Runs frames. Rejects with any system's error or validation message. */
  async step(frames = 1, { draw = true }: StepOptions = {}): Promise<void> {
    if (!(Number.isInteger(frames) && frames >= 0))
      throw new RangeError(`step() takes a whole number of frames, not ${frames}.`);
    if (this.stepping) throw new Error("The last step has not finished. Put `await` before each step() and until().");
    this.stepping = true;
    try {
      for (let i = 0; i < frames; i++) await this.advance(draw);
    } finally {
      this.stepping = false;
    }
  }

  /** Steps until `done` answers true. It is asked before each frame, so it can also play the game. */
  async until(done: () => boolean, { limit = 3600, draw }: UntilOptions = {}): Promise<void> {
    for (let frames = 0; !done(); frames++) {
      if (frames === limit) throw new Error(`After ${limit} frames, this is still false: ${done}`);
      await this.step(1, { draw });
    }
  }

  /** Plays the rest of the recording that was given as `replay`. */
  async playReplay(options?: StepOptions): Promise<void> {
    if (this.replayFrames === undefined)
      throw new Error("This game has no recording. Give testGame the option replay.");
    while (this.stepped < this.replayFrames && !this.quit) await this.step(1, options);
  }

  /** The last frame's picture, which is drawn now if it was skipped. */
  async screenshot(): Promise<Screenshot> {
    const { gpu } = this.context;
    if (!this.drewLast) this.session.redraw();
    this.drewLast = true;
    const { width, height, data } = await gpu.lastPicture();
    return new Screenshot(width, height, data);
  }

  /** Runs the shutdown stage and frees everything. Rejects if the game leaked a GPU object. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.parts.disposed) return;
    this.parts.dispose();
    const { leaked } = this.session;
    if (leaked.length === 0) return;
    const names = leaked.map((name) => `"${name}"`).join(", ");
    throw new Error(`The game never disposed ${names}. Pass each to game.own(), or dispose it in the shutdown stage.`);
  }

  private async advance(draw: boolean): Promise<void> {
    const { session } = this;
    if (this.parts.disposed) throw new Error("This game was disposed. Await each step inside the test.");
    if (this.quit) throw new Error(`The game quit after ${this.stepped} frames, so it cannot be stepped further.`);
    this.drewLast = draw && session.scheduler !== undefined;
    if (this.drewLast) session.scheduler!.frame(() => session.simulate());
    else session.simulate(false);
    this.stepped++;
    await this.context.assets.store.settle();
    this.context.assets.store.throwFailure();
  }
}

/** Starts an app for a test: its startup stage has run, and what that asked for has loaded. Use `await using`. */
export async function testGame(app: App, options: TestGameOptions = {}): Promise<TestGame> {
  if (!(app instanceof App))
    throw new TypeError("testGame takes an App. Export it from a module that does not call run().");
  try {
    using parts = new DisposableStack();
    const replay = options.replay === undefined ? undefined : new Replay(options.replay);
    const temporary = (): string =>
      parts.adopt(mkdtempSync(join(tmpdir(), "framewheel-saves-")), (it) =>
        rmSync(it, { recursive: true, force: true }),
      );
    const saves = options.saves ?? temporary();
    const session = parts.use(
      new Session(app, {
        display: options.graphics === false ? "none" : "headless",
        flags: new FlagValues(options.flags ?? [], app.options.flags || []),
        savesFolder: () => saves,
        size: options.size,
        overlap: options.overlap,
        gpu: options.gpu ?? "cpu",
        validate: true,
        seed: replay?.seed ?? options.seed,
      }),
    );
    session.replay = replay;
    const sounds: PlayedSound[] = [];
    let game: TestGame | undefined;
    session.context.audio.onPlay = ({ asset: { path }, isMusic, volume, pitch, pan, loop }) =>
      sounds.push({ path, kind: isMusic ? "music" : "sound", frame: game?.frames ?? 0, volume, pitch, pan, loop });
    await session.start();
    await session.context.assets.store.settle();
    session.context.assets.store.throwFailure();
    game = new TestGame(session, parts.move(), sounds);
    return game;
  } catch (error) {
    throw firstError(error);
  }
}
