/** CPU time for each 10,000 meshes, with shadows, in a scene chosen by flags. The rasterizer is left out. */
import { App, type Context, flag, type Part } from "framewheel";
import { render3d } from "framewheel/3d";
import { reportCpuTime, skipDraws } from "../cpu-time.ts";
import { ONE_STEP_A_FRAME } from "../sprites/swarm.ts";
import { looksOf, move, movers, spawnCrowd, spawnView } from "./crowd.ts";
import { COLORS } from "./scene.ts";

const count = Number(process.env.BENCH_COUNT);
const scene = flag("scene", "moving", "moving, sorted, materials, churn or still");
const is =
  (name: string) =>
  (context: Context): boolean =>
    context.game.flag(scene) === name;

const SCENE_COLORS: Record<string, string[]> = {
  sorted: ["#f648", "#fd08", "#0888", "#d7d8"],
  materials: Array.from({ length: 500 }, (_, i) => `rgb(${i % 256}, ${i >> 1}, 128)`),
};
let looks: Part[] = [];

function spawn(context: Context): void {
  looks = looksOf(SCENE_COLORS[context.game.flag(scene)] ?? COLORS);
  spawnView(context, { shadows: true });
  spawnCrowd(context, count, looks);
}

/** One in a hundred goes in each frame, from anywhere in the order, and as many come. */
function churn(context: Context): void {
  const { world, random } = context;
  world.eachChunk(movers, (_at, _speed, { entities, count: rows }) => {
    for (let row = random.int(0, 99); row < rows; row += 100) world.despawn(entities[row]!);
  });
  spawnCrowd(context, count - world.count(movers), looks, random.int(1, 2 ** 30));
}

await new App({ ...ONE_STEP_A_FRAME, flags: [scene] })
  .use(render3d({ shadowSize: 64 }), skipDraws, reportCpuTime(60, 3, 10_000 / count))
  .add("startup", spawn)
  .add("fixed", move, { when: (context) => !is("still")(context) })
  .add("fixed", churn, { when: is("churn") })
  .run();
