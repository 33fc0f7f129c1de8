import { onlyPlacesDiffer, writeAlikeSprites } from "./alike-sprites.ts";
import type { Batch } from "./batch.ts";
import type { Painter, Run } from "./drawable.ts";
import { Sprite } from "./sprite.ts";
import { checkFrame, type SpriteSink, STRETCH, writeSprites } from "./sprite-instances.ts";
import { plainSprites, Shaded, SPRITE_WORDS } from "./sprite-shader.ts";

/** Shorter runs are not worth a look at their whole chunk, or a buffer of their own. */
const LONG_RUN = 256;

function writeRun(sink: SpriteSink, batch: Batch, run: Run<typeof Sprite>): void {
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
    if (alike) {
      writeAlikeSprites(sink, run, texture);
      return;
    }
    const shader = shaded?.shader[row] ?? plainSprites;
    const end = shaded ? index + 1 : Math.min(to, index + STRETCH);
    sink.use(shader.pipeline(columns.blend[row]!), SPRITE_WORDS, texture.image, texture.sampler);
    if (shaded) batch.setParams(shaded.params, row * 4);
    sink.reserve((end - index) * SPRITE_WORDS);
    index = writeSprites(sink, run, index, end, texture, shader === plainSprites);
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
