/** The same workloads, in a world and a process that have first run 200 other systems over 100 other components. */
import { bool, type Chunk, component, type Entity, f32, f64, i16, query, u32 } from "../../src/engine/ecs/index.ts";
import { world } from "./framewheel.ts";
import { times } from "./workload.ts";

const FIELDS = [f32, f64, i16, u32];
const others = times(100, (i) => component(`Other${i}`, { [`field${i}`]: FIELDS[i % FIELDS.length]!, flag: bool }));

const systems = others.flatMap((own, i) => {
  const next = others[(i + 1) % others.length]!;
  const extra = others[(i + 50) % others.length]!;
  const pair = query(own, next);
  // Each system needs source of its own, as a game's have, or they would share their inline caches.
  const row = new Function("a", `a.field${i} += 1;`) as () => void;
  const columns = new Function("a", "b", "chunk", `for (let i = 0; i < chunk.count; i++) a.field${i}[i] -= 1;`);
  world.spawnBatch(50, [own, next]);
  const churn = (entity: Entity): void => {
    if (!world.remove(entity, extra)) world.add(entity, extra({ flag: true }));
    world.despawn(world.spawn(own({ flag: true })));
  };
  return [
    () => world.each(pair, row),
    () =>
      world.eachChunk(pair, (a, b, chunk: Chunk) => {
        columns(a, b, chunk);
        churn(chunk.entities[0]!);
      }),
  ];
});

for (let frame = 0; frame < 1000; frame++) for (const system of systems) system();

export { workloads } from "./framewheel.ts";
