/** Plays clips on sprites. */
import type { Context } from "../app/context.ts";
import { AssetError, listNames } from "../assets/error.ts";
import { findFrame } from "../assets/frames.ts";
import type { Clip, ImageAsset, Picture } from "../assets/picture.ts";
import {
  bool,
  type Chunk,
  type Columns,
  type Component,
  component,
  customField,
  type Entity,
  event,
  f32,
  f64,
  hidden,
  query,
  str,
  u8,
} from "../ecs/index.ts";
import { Sprite } from "../render2d/sprite.ts";

const LOOP_CHOICES = [undefined, false, true] as const;

const fields = {
  /** The name of a clip, or of one frame. Another name starts from the beginning; `""` leaves the sprite alone. */
  clip: str,
  /** 2 is twice as fast, 0 holds still, and below 0 runs backwards. */
  speed: f32(1),
  /** Undefined: as the clip says. */
  loop: customField<boolean | undefined, Uint8Array>({
    column: u8,
    encode: (loop) => (loop === undefined ? 0 : loop ? 2 : 1),
    decode: (index) => LOOP_CHOICES[index],
  }),
  /** Seconds into the clip. Set it to 0 to play the clip again. */
  time: f64,
  /** Whether a clip that does not loop had reached its end at the last fixed step. */
  finished: bool,
};

/** `playing` is the clip that `time` belongs to. */
const AnimationWithState = component("Animation", { ...fields, playing: hidden(str) });

/** Plays a clip of the entity's `Sprite` image, by setting its `frame` at the end of each fixed step. */
export const Animation: Component<typeof fields> = AnimationWithState;

/** Sent once when a clip that does not loop reaches its end. */
export const AnimationFinished = event<{ entity: Entity; clip: string }>("AnimationFinished");

/** The number of a sheet's frame, for a `Sprite`. The name's extension is optional. The sheet must have loaded. */
export function frameNamed(image: ImageAsset, name: string): number {
  const { frames } = image.value;
  const index = findFrame(frames, name);
  if (index >= 0) return index;
  throw new AssetError(`"${image.path}" has no frame "${name}". It has: ${listNames(frames.map((it) => it.name))}.`);
}

interface Timeline extends Clip {
  /** The second at which each frame ends. */
  readonly ends: Float64Array;
}

/** Sums of fixed steps fall a hair short of a frame's end: six of 1/60 s are less than 0.1 s. */
const ROUNDING = 1e-7;
const timelines = new WeakMap<Picture, Map<string, Timeline>>();

function makeTimeline({ value: picture, path }: ImageAsset, name: string): Timeline {
  const { clips, frames } = picture;
  const clip = Object.hasOwn(clips, name)
    ? clips[name]!
    : { frames: [findFrame(frames, name)], durations: [0], loop: true };
  if (clip.frames[0]! < 0) {
    throw new AssetError(
      `"${path}" has no clip or frame "${name}". Its clips are: ${listNames(Object.keys(clips))}. Tag the frames in the sheet, or use the option clips of assets.image.`,
    );
  }
  const ends = Float64Array.from(clip.durations);
  for (let i = 1; i < ends.length; i++) ends[i]! += ends[i - 1]!;
  const timeline = { ...clip, ends };
  timelines.getOrInsert(picture, new Map()).set(name, timeline);
  return timeline;
}

function frameAt({ ends, frames }: Timeline, time: number): number {
  let low = 0;
  let high = ends.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (time + ROUNDING >= ends[middle]!) low = middle + 1;
    else high = middle;
  }
  return frames[low]!;
}

const animated = query(AnimationWithState, Sprite);

/** Runs one world's animations. */
export class Animator {
  private delta = 0;

  constructor(private readonly context: Context) {}

  /** With a `delta` of 0, it only shows the first frame of clips that are new. */
  advance(delta: number): void {
    this.delta = delta;
    this.context.world.eachChunk(animated, this.visit);
  }

  private readonly visit = (
    { clip, playing, speed, loop, time, finished }: Columns<typeof AnimationWithState>,
    { image, frame }: Columns<typeof Sprite>,
    { count, entities }: Chunk,
  ): void => {
    const { world, assets } = this.context;
    for (let row = 0; row < count; row++) {
      const name = clip[row]!;
      const starts = name !== playing[row];
      if (!starts && this.delta === 0) continue;
      if (name === "") {
        time[row] = finished[row] = 0;
        playing[row] = "";
        continue;
      }
      const asset = assets.store.byId[image[row]!] as ImageAsset | undefined;
      if (!asset?.content) continue;
      const timeline = timelines.get(asset.content)?.get(name) ?? makeTimeline(asset, name);
      const length = timeline.ends[timeline.ends.length - 1]!;
      const backwards = speed[row]! < 0;
      let now = time[row]!;
      if (starts) {
        // A time that was given with the first clip is kept, so that a crowd can be out of step.
        if (playing[row] !== "" || now === 0) now = backwards ? length - 2 * ROUNDING : 0;
        playing[row] = name;
        finished[row] = 0;
      } else now += this.delta * speed[row]!;
      const loops = LOOP_CHOICES[loop[row]!] ?? timeline.loop;
      if (!loops) now = Math.min(Math.max(now, 0), length);
      else now = length > 0 ? now - Math.floor((now + ROUNDING) / length) * length : 0;
      const ended = !loops && !starts && (backwards ? now <= ROUNDING : now + ROUNDING >= length);
      if (ended && !finished[row]) world.emit(AnimationFinished, { entity: entities[row] as Entity, clip: name });
      finished[row] = ended ? 1 : 0;
      time[row] = now;
      frame[row] = frameAt(timeline, now);
    }
  };
}
