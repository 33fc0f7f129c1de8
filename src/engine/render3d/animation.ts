import { AnimationFinished } from "../animation/animation.ts";
import type { Context } from "../app/context.ts";
import { AssetError, listNames } from "../assets/error.ts";
import {
  bool,
  type Chunk,
  type Columns,
  type Component,
  component,
  type Entity,
  f32,
  f64,
  hidden,
  query,
  str,
  transient,
} from "../ecs/index.ts";
import { Model, type ModelAsset } from "./model.ts";

const fields = {
  /** Another name starts from the beginning. `""` is the model at rest. */
  clip: str,
  /** 2 is twice as fast, 0 holds still, and below 0 runs backwards. */
  speed: f32(1),
  loop: bool(true),
  /** The seconds over which one clip gives way to the next. */
  fade: f32(0.2),
  /** Seconds into the clip. Set it to 0 to play the clip again. */
  time: f64,
  /** Whether a clip that does not loop had reached its end at the last fixed step. */
  finished: bool,
};

export const Playback = component("Animation3d", {
  ...fields,
  /** The clip that `time` belongs to, and how it last looped. */
  playing: hidden(str),
  started: hidden(bool),
  looped: hidden(bool),
  /** The clip that is fading out, and its share of the pose. */
  fading: hidden(str),
  fadingTime: hidden(f64),
  fadingLoops: hidden(bool),
  fadingShare: hidden(f32),
  /** What the last step added to `time` and took from `fadingShare`, for drawing between steps. */
  timeStep: transient(f64),
  shareStep: transient(f32),
});
export type Playing = Columns<typeof Playback>;

/** Plays a clip of the entity's `Model`. `AnimationFinished` is sent when one that does not loop ends. */
export const Animation3d: Component<typeof fields> = Playback;

/** Sums of fixed steps fall a hair short of a clip's end, which is a 32-bit float besides. */
const ROUNDING = 1e-6;
const animated = query(Playback, Model);

export function within(time: number, duration: number, loops: number): number {
  if (!loops || duration === 0) return Math.min(Math.max(time, 0), duration);
  return time - Math.floor(time / duration) * duration;
}

function durationOf({ value: { clips }, path }: ModelAsset, name: string): number {
  const duration = name === "" ? 0 : clips.get(name);
  if (duration !== undefined) return duration;
  throw new AssetError(`"${path}" has no clip "${name}". Its clips are: ${listNames(clips.keys())}.`);
}

function start(state: Playing, row: number, duration: number): void {
  const { time, started, fadingShare } = state;
  // Of two clips that are still mixed, the stronger one fades out.
  if (started[row] && fadingShare[row]! <= 0.5) {
    state.fading[row] = state.playing[row]!;
    state.fadingTime[row] = time[row]!;
    state.fadingLoops[row] = state.looped[row]!;
  }
  fadingShare[row] = started[row] && state.fade[row]! > 0 ? 1 : 0;
  // A time that was given with the first clip is kept, so that a crowd can be out of step.
  if (started[row] || time[row] === 0) time[row] = state.speed[row]! < 0 ? duration : 0;
  state.playing[row] = state.clip[row]!;
  state.finished[row] = 0;
  started[row] = 1;
}

/** Moves one world's clips on. */
export class Animator3d {
  private delta = 0;

  constructor(private readonly context: Context) {}

  /** With a `delta` of 0, it only starts clips that are new. */
  advance(delta: number): void {
    this.delta = delta;
    this.context.world.eachChunk(animated, this.visit);
  }

  private readonly visit = (state: Playing, { model }: Columns<typeof Model>, { count, entities }: Chunk): void => {
    const { world, assets } = this.context;
    const { clip, time, loop, finished, fadingShare } = state;
    for (let row = 0; row < count; row++) {
      const asset = assets.store.byId[model[row]!] as ModelAsset | undefined;
      const starts = !state.started[row] || clip[row] !== state.playing[row];
      if (!asset?.content || !(starts || this.delta > 0)) continue;
      const duration = durationOf(asset, clip[row]!);
      if (starts) start(state, row, duration);
      const step = this.delta * state.speed[row]!;
      const now = within(time[row]! + step, duration, loop[row]!);
      state.timeStep[row] = loop[row] ? step : now - time[row]!;
      time[row] = now;
      state.looped[row] = loop[row]!;
      state.shareStep[row] =
        state.fade[row]! > 0 ? Math.min(fadingShare[row]!, this.delta / state.fade[row]!) : fadingShare[row]!;
      fadingShare[row]! -= state.shareStep[row]!;
      if (fadingShare[row]! > 0) state.fadingTime[row]! += step;
      const ended = !loop[row] && clip[row] !== "" && this.delta > 0 && (step < 0 ? now : duration - now) <= ROUNDING;
      if (ended && !finished[row]) world.emit(AnimationFinished, { entity: entities[row] as Entity, clip: clip[row]! });
      finished[row] = ended ? 1 : 0;
    }
  };
}
