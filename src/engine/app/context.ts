import type { Pass, PassContext, PassOptions } from "../../scheduler/passes/pass.ts";
import { pass as schedulerPass } from "../../scheduler/passes/pass.ts";
import type { FrameScheduler } from "../../scheduler/scheduler.ts";
import type { Window } from "../../sdl/index.ts";
import type { Assets } from "../assets/assets.ts";
import type { Audio } from "../audio/audio.ts";
import type { World } from "../ecs/index.ts";
import type { ScheduledOptions } from "../ecs/schedule.ts";
import type { Input } from "../input/input.ts";
import type { Draw } from "../render2d/draw.ts";
import type { Particles } from "../render2d/particles.ts";
import type { Screen } from "../render2d/screen.ts";
import type { Saves } from "../save/index.ts";
import type { Random } from "../time/index.ts";
import type { Time } from "../time/time.ts";
import type { Flag } from "./flags.ts";

/** The running game as a whole. */
export interface Game {
  /** Undefined when headless. */
  readonly window: Window | undefined;
  /** False in a logic-only test, where there is no `gpu` and the render stage does not run. */
  readonly graphics: boolean;
  /** Ends the game after this frame. The shutdown stage then runs. */
  quit(): void;
  /** The value of one of the app's own flags. */
  flag<T>(flag: Flag<T>): T;
  /** Disposes something when the game ends, after the shutdown stage and before the GPU goes. Returns it. */
  own<T extends Disposable>(thing: T): T;
}

/** What every system receives. Take the parts that it needs: `function move({ world, time }: Context)`. */
export interface Context {
  readonly world: World;
  readonly time: Time;
  readonly input: Input;
  /** Seeded, and saved with the world. */
  readonly random: Random;
  readonly assets: Assets;
  readonly audio: Audio;
  /** Shapes and images that last until the calling stage runs again. */
  readonly draw: Draw;
  readonly particles: Particles;
  readonly screen: Screen;
  readonly saves: Saves;
  readonly game: Game;
  /** The frame scheduler, with the device and the timings. */
  readonly gpu: FrameScheduler<Context>;
}

/** A plain function that does one job. Its name appears in errors and timings. */
export type System = (context: Context) => void;

/** Decides whether a system runs this time. */
export type Condition = (context: Context) => boolean;

/** How a system is run. */
export type SystemOptions = ScheduledOptions<Context>;

/** What a pass in an app receives. */
export type RenderContext = PassContext & Context;

/** Describes a pass for the `render` stage: a system that says which GPU resources it uses, and how. */
export function pass(options: PassOptions<RenderContext>): Pass<RenderContext> {
  return schedulerPass(options);
}
