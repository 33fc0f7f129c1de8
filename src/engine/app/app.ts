import { dirname, resolve } from "node:path";
import { Pass } from "../../scheduler/passes/pass.ts";
import type { PresentMode } from "../../scheduler/present/surface-choice.ts";
import { choose, requireInteger } from "../../vk/checks.ts";
import type { Transition } from "../ecs/index.ts";
import { packColor } from "../render2d/color.ts";
import { SCALINGS, type Scaling } from "../render2d/screen.ts";
import type { TimeOptions } from "../time/time.ts";
import type { Context, RenderContext, System, SystemOptions } from "./context.ts";
import type { Flag } from "./flags.ts";
import { runFromCommandLine, runHook } from "./run.ts";
import { STAGES, type Stage } from "./stages.ts";

/** Options of `new App`. */
export interface AppOptions extends TimeOptions {
  /** The window's title, and the name of the folder for saves. Default: "Framewheel". */
  title?: string;
  /** The screen's size in logical pixels. Default: 1280x720. */
  size?: readonly [width: number, height: number];
  /** The window's first size, and the size of a headless picture. Default: `size`. */
  windowSize?: readonly [width: number, height: number];
  /** How the screen fits a window of another size. Default: `letterbox`. */
  scaling?: Scaling;
  /** A CSS colour. Default: black. */
  background?: string;
  /** Images are scaled with hard edges. Default: false. */
  pixelArt?: boolean;
  /** F11 switches it too. Default: false. */
  fullscreen?: boolean;
  /** Default: true. */
  resizable?: boolean;
  /** Frames in flight, from 1 to 4. Default: 2. */
  overlap?: number;
  /** Default: `fifo`. */
  presentMode?: PresentMode;
  /** In a window. Default: the display's rate under `fifo`, else no limit. */
  maxFps?: number;
  /** Default: false. */
  lowLatency?: boolean;
  /** Default: another in each run with a window, and 0 headless. */
  seed?: number;
  /** Where asset paths start, relative to the file that calls `new App`. Default: that file's folder. */
  folder?: string;
  /** Flags of the game's own, or `false` to leave the command line alone. */
  flags?: readonly Flag<unknown>[] | false;
}

const OPTION_NAMES: Record<keyof AppOptions, true> = {
  title: true,
  size: true,
  windowSize: true,
  scaling: true,
  background: true,
  pixelArt: true,
  fullscreen: true,
  resizable: true,
  overlap: true,
  presentMode: true,
  maxFps: true,
  lowLatency: true,
  seed: true,
  folder: true,
  flags: true,
  fixedRate: true,
  maxDelta: true,
};

/** Adds systems and passes to an app. It keeps its state in the world, since an app can run many times. */
export type Plugin = (app: App) => void;

export interface Registration {
  readonly stage: Stage | Transition;
  readonly systems: System | readonly System[];
  readonly options: SystemOptions | undefined;
}

/** Defined by `framewheel build`: where the app's folder lies among the files inside the executable. */
declare const FRAMEWHEEL_BUILT_FOLDER: string | undefined;

/** The file of the first frame of a stack trace that is not this module's. */
function callerOf({ stack = "" }: Error): string | undefined {
  const files = [...stack.matchAll(/^\s+at (?:.*? \()?((?:file:\/\/|\/|[A-Za-z]:[\\/]).*?)(?::\d+){1,2}\)?$/gm)];
  const paths = files.map(([, file]) => (file!.startsWith("file:") ? Bun.fileURLToPath(file!) : file!));
  return paths.find((path) => path !== import.meta.path);
}

/** A game: its options, systems and passes. It is only a description, so a test can run it any number of times. */
export class App {
  /** @internal */
  readonly registrations: Registration[] = [];
  /** @internal */
  readonly passes: Pass<RenderContext>[] = [];
  /** @internal */
  readonly preparations: ((context: Context) => Promise<void>)[] = [];
  private readonly plugins = new Set<Plugin>();
  private readonly birthplace = new Error();
  private foundFolder: string | undefined;

  constructor(readonly options: Readonly<AppOptions> = {}) {
    for (const side of [...(options.size ?? []), ...(options.windowSize ?? [])])
      requireInteger("Each side of an app's size", side, 1, 16384);
    for (const name of Object.keys(options)) choose("option of an app", OPTION_NAMES, name);
    choose("scaling", SCALINGS, options.scaling ?? "letterbox");
    packColor(options.background ?? "black");
  }

  /** @internal The folder that asset paths start from. */
  get folder(): string {
    if (typeof FRAMEWHEEL_BUILT_FOLDER === "string") return resolve(import.meta.dir, FRAMEWHEEL_BUILT_FOLDER);
    this.foundFolder ??= resolve(dirname(callerOf(this.birthplace) ?? Bun.main), this.options.folder ?? ".");
    return this.foundFolder;
  }

  /** Adds passes. They are recorded after the `render` stage's plain systems have run. */
  add(stage: "render", passes: Pass<RenderContext> | readonly Pass<RenderContext>[]): this;
  /** Adds a system, or several, to a stage or to a state's `enter` or `exit`. */
  add(stage: Stage | Transition, systems: System | readonly System[], options?: SystemOptions): this;
  add(stage: Stage | Transition, given: unknown, options?: SystemOptions): this {
    if (typeof stage === "string") choose("stage", STAGES, stage);
    for (const item of [given].flat()) {
      if (!(item instanceof Pass)) this.registrations.push({ stage, systems: item as System, options });
      else if (stage === "render" && !options) this.passes.push(item);
      else throw new TypeError(`Add pass "${item.name}" to the "render" stage, and give its options to pass().`);
    }
    return this;
  }

  /** Applies plugins. One that was applied before is skipped, so plugins can use each other. */
  use(...plugins: Plugin[]): this {
    for (const plugin of plugins) {
      if (this.plugins.has(plugin)) continue;
      this.plugins.add(plugin);
      plugin(this);
    }
    return this;
  }

  /** Adds work to await before the `startup` stage, such as loading WebAssembly. */
  prepare(work: (context: Context) => Promise<void>): this {
    this.preparations.push(work);
    return this;
  }

  /** Reads the command line and plays until the game ends. A failure prints its message and exits the process. */
  run(): Promise<void> {
    return (runHook.takeOver ?? runFromCommandLine)(this);
  }
}
