/** Prints the garbage of a steady frame, or the resident memory, with BENCH_COUNT moving sprites. */
import { heapStats } from "bun:jsc";
import { App, type Context } from "framewheel";
import { skipDraws } from "../cpu-time.ts";
import { movers, ONE_STEP_A_FRAME, swarm } from "../sprites/swarm.ts";

const WARM_UP = 4000;
const FRAMES = 8000;
let heapAtStart = 0;

/** Run with the collector off, so that the heap grows by what is allocated. */
function garbage({ time, game }: Context): void {
  if (time.frame === WARM_UP) heapAtStart = heapStats().heapCapacity;
  if (time.frame < WARM_UP + FRAMES) return;
  console.log((heapStats().heapCapacity - heapAtStart) / FRAMES);
  game.quit();
}

function memory({ time, game }: Context): void {
  if (time.frame < 100) return;
  Bun.gc(true);
  console.log(process.memoryUsage().rss);
  game.quit();
}

/** Changes the other fields of `Transform` that BENCH_FIELDS lists, as `move` does x and y. */
const fields = (process.env.BENCH_FIELDS?.split(",") ?? []) as ("rotation" | "scaleX" | "scaleY")[];

function changeFields({ world, time }: Context): void {
  world.eachChunk(movers, (at) => {
    for (const field of fields) at[field].fill(1 + time.elapsed);
  });
}

await new App(ONE_STEP_A_FRAME)
  .use(skipDraws, swarm({ count: Number(process.env.BENCH_COUNT), images: Number(process.env.BENCH_IMAGES ?? 1) }))
  .add("fixed", fields.length > 0 ? changeFields : [])
  .add("update", process.env.BENCH_CASE === "garbage" ? garbage : memory)
  .run();
