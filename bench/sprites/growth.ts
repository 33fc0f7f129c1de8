/** CPU time for each 10,000 sprites, in a scene chosen by flags. The rasterizer is left out: it only takes long. */
import { App, type Context, flag } from "framewheel";
import { reportCpuTime, skipDraws } from "../cpu-time.ts";
import { move, movers, ONE_STEP_A_FRAME, spawnSprites } from "./swarm.ts";

const count = Number(process.env.BENCH_COUNT);
const scene = flag("scene", "moving", "moving, sorted, textures, churn or still");
const is =
  (name: string) =>
  (context: Context): boolean =>
    context.game.flag(scene) === name;

function spawn(context: Context, sprites = count): void {
  spawnSprites(context, { count: sprites, ySort: is("sorted")(context), images: is("textures")(context) ? 500 : 1 });
}

/** One in a hundred goes in each frame, from anywhere in the order, and as many come. */
function churn(context: Context): void {
  const { world, random } = context;
  world.eachChunk(movers, (_at, _speed, { entities, count: rows }) => {
    for (let row = random.int(0, 99); row < rows; row += 100) world.despawn(entities[row]!);
  });
  spawn(context, count - world.count(movers));
}

await new App({ ...ONE_STEP_A_FRAME, flags: [scene] })
  .use(skipDraws, reportCpuTime(60, 3, 10_000 / count))
  .add("startup", (context) => spawn(context))
  .add("fixed", move, { when: (context) => !is("still")(context) })
  .add("fixed", churn, { when: is("churn") })
  .run();
