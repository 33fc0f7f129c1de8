import type { Batch } from "./batch.ts";
import type { Painter, Run } from "./drawable.ts";
import { Sprite } from "./sprite.ts";
import { alikeScale, checkFrame, onlyPlacesDiffer, writeAlikeSprites, writeSprites } from "./sprite-instances.ts";
import { ALIKE_WORDS, alikePipeline, plainSprites, Shaded, SPRITE_WORDS } from "./sprite-shader.ts";
import type { StillRun } from "./still-sprites.ts";

/** Sprites are written in stretches of this many, so that upload memory is not reserved for a whole hidden world. */
const STRETCH = 4096;
/** Shorter runs are not worth a look at their whole chunk, or a buffer of their own. */
const LONG_RUN = 256;

function writeRun(sink: Batch | StillRun, batch: Batch, run: Run<typeof Sprite>): void {
  const { rows, columns, chunk, from, to } = run;
  const shaded = chunk.peek(Shaded);
  const alike = !shaded && to - from >= Math.max(LONG_RUN, chunk.count / 8) && onlyPlacesDiffer(run);
  for (let index = from; index < to; ) {
    const row = rows[index]!;
    const id = columns.image[row]!;
    const texture = batch.textures.byId[id];
    if (!texture || texture.image === batch.target) {
      index++;
      continue;
    }
    checkFrame(texture, columns.frame[row]!, batch.context.assets.store.byId[id]!.path);
    const shader = shaded?.shader[row] ?? plainSprites;
    const end = shaded ? index + 1 : Math.min(to, index + STRETCH);
    const blend = columns.blend[row]!;
    const words = alike ? ALIKE_WORDS : SPRITE_WORDS;
    sink.use(alike ? alikePipeline(blend) : shader.pipeline(blend), words, texture.image, texture.sampler);
    if (shaded) sink.setParams(shaded.params, row * 4);
    if (alike) sink.setParams(alikeScale(run), 0);
    sink.reserve((end - index) * words);
    index = alike
      ? writeAlikeSprites(sink, run, index, end, texture)
      : writeSprites(sink, run, index, end, texture, shader === plainSprites);
  }
}

export const spritePainter: Painter<typeof Sprite> = {
  component: Sprite,
  paint(batch, run) {
    const mayKeep = run.to - run.from >= LONG_RUN && !batch.target && !run.chunk.peek(Shaded);
    const still = mayKeep ? batch.still.find(batch, run) : undefined;
    if (!still?.kept) writeRun(still ?? batch, batch, run);
    still?.draw(batch);
  },
};
