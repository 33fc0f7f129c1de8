/** Crowds of one sprite, such as shots or a swarm, take a third of the memory and of the time of other sprites. */
import type { Chunk } from "../ecs/index.ts";
import { isUniform } from "../ecs/rows.ts";
import { ALIKE_WORDS } from "./alike-pipelines.ts";
import { premultiply } from "./color.ts";
import type { Run } from "./drawable.ts";
import { Sprite } from "./sprite.ts";
import { COLOR_BITS, type SpriteSink, STRETCH } from "./sprite-instances.ts";
import { ADD } from "./sprite-shader.ts";
import type { Texture } from "./textures.ts";

/** The params and sharedBounds of shaders/alike.vert. */
const shared = new Float32Array(8);

const checkedChunks = new WeakMap<Chunk, { stamp: number; oneLook: boolean }>();

/** Checked again only when the sprites may have been written to, which moving them does not do. */
function hasOneLook({ columns, chunk }: Run<typeof Sprite>): boolean {
  const checked = checkedChunks.get(chunk) ?? checkedChunks.getOrInsert(chunk, { stamp: 0, oneLook: false });
  const { count } = chunk;
  const stamp = chunk.stamp(Sprite);
  if (stamp === checked.stamp) return checked.oneLook;
  checked.stamp = stamp;
  checked.oneLook =
    isUniform(columns.image, count) &&
    isUniform(columns.frame, count) &&
    isUniform(columns.flipX, count) &&
    isUniform(columns.flipY, count) &&
    isUniform(columns.blend, count) &&
    isUniform(columns.opacity, count) &&
    isUniform(columns.anchorX, count) &&
    isUniform(columns.anchorY, count);
  return checked.oneLook;
}

/** Whether a chunk's sprites are all upright, and differ only in place and tint. */
export function onlyPlacesDiffer(run: Run<typeof Sprite>): boolean {
  const { rotation, scaleX, scaleY } = run.pose;
  const { count } = run.chunk;
  return (
    rotation[0] === 0 &&
    hasOneLook(run) &&
    isUniform(rotation, count) &&
    isUniform(scaleX, count) &&
    isUniform(scaleY, count)
  );
}

function describe({ columns, pose }: Run<typeof Sprite>, { metrics, picture, placement, image }: Texture): void {
  const frame = columns.frame[0]!;
  const { x, y, width, height } = picture.frames[frame]!;
  const wide = metrics[frame * 6]! * pose.scaleX[0]! * (1 - 2 * columns.flipX[0]!);
  const tall = metrics[frame * 6 + 1]! * pose.scaleY[0]! * (1 - 2 * columns.flipY[0]!);
  shared[0] = (metrics[frame * 6 + 2]! - columns.anchorX[0]!) * wide;
  shared[1] = (metrics[frame * 6 + 3]! - columns.anchorY[0]!) * tall;
  shared[2] = wide * metrics[frame * 6 + 4]!;
  shared[3] = tall * metrics[frame * 6 + 5]!;
  shared[4] = (placement.x + x + 0.5) / image.width;
  shared[5] = (placement.y + y + 0.5) / image.height;
  shared[6] = (placement.x + x + width - 0.5) / image.width;
  shared[7] = (placement.y + y + height - 0.5) / image.height;
}

function writeStretch(
  sink: SpriteSink,
  { rows, columns, pose: { x, y } }: Run<typeof Sprite>,
  from: number,
  to: number,
): void {
  const { f32, u32, view } = sink;
  const { tint } = columns;
  const left = view.left - shared[0]! - Math.max(shared[2]!, 0);
  const right = view.right - shared[0]! - Math.min(shared[2]!, 0);
  const top = view.top - shared[1]! - Math.max(shared[3]!, 0);
  const bottom = view.bottom - shared[1]! - Math.min(shared[3]!, 0);
  const opacity = columns.opacity[0]!;
  const keptBits = columns.blend[0] === ADD ? COLOR_BITS : -1;
  let at = sink.at | 0;
  for (let index = from | 0; index < to; index++) {
    const row = rows[index]! | 0;
    const placeX = x[row]!;
    const placeY = y[row]!;
    if (!(placeX >= left && placeX <= right && placeY >= top && placeY <= bottom)) continue;
    f32[at] = placeX;
    f32[at + 1] = placeY;
    u32[at + 2] = premultiply(tint[row]!, opacity) & keptBits;
    at += ALIKE_WORDS;
  }
  sink.at = at;
}

/** Writes a run in which `onlyPlacesDiffer`. */
export function writeAlikeSprites(sink: SpriteSink, run: Run<typeof Sprite>, texture: Texture): void {
  const blend = run.columns.blend[0] === ADD ? 0 : run.columns.blend[0]!;
  describe(run, texture);
  sink.useAlike(texture, blend, shared);
  for (let from = run.from; from < run.to; from += STRETCH) {
    const to = Math.min(run.to, from + STRETCH);
    sink.reserve((to - from) * ALIKE_WORDS);
    writeStretch(sink, run, from, to);
  }
}
