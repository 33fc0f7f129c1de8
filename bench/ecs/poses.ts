/** One fixed step that moves 100,000 entities, then their drawn positions half way through it. */
import { component, f32, query, World } from "../../src/engine/ecs/index.ts";
import { Transform } from "../../src/engine/transform/index.ts";
import { DrawnPoses } from "../../src/engine/transform/poses.ts";
import { sum, times, type Workloads } from "./workload.ts";

const COUNT = 100_000;

function move(at: Float32Array, speed: Float32Array): void {
  for (let i = 0; i < COUNT; i++) at[i]! += speed[i]!;
}

export const workloads: Workloads = {
  engine() {
    const Velocity = component("Velocity", { x: f32(1), y: f32(1) });
    const movers = query(Transform, Velocity);
    const world = new World();
    const poses = new DrawnPoses(world);
    world.spawnBatch(COUNT, [Transform, Velocity]);
    const chunk = world.chunkOf(world.entities(movers)[0]!);
    const frame = (): void => {
      poses.beforeStep();
      world.eachChunk(movers, (at, speed) => {
        move(at.x, speed.x);
        move(at.y, speed.y);
      });
      poses.afterStep();
      poses.beginFrame(0.5);
      poses.ofChunk(chunk);
    };
    return {
      steps: [frame],
      sums: () => [poses.ofChunk(chunk).x, poses.ofChunk(chunk).y].map((axis) => sum(axis, Number)),
    };
  },
  bare() {
    const column = (): Float32Array => new Float32Array(COUNT);
    const axes = times(2, () => ({ at: column(), speed: column().fill(1), before: column(), drawn: column() }));
    const frame = (): void => {
      for (const { at, speed, before, drawn } of axes) {
        before.set(at);
        move(at, speed);
        for (let i = 0; i < COUNT; i++) drawn[i] = before[i]! + (at[i]! - before[i]!) * 0.5;
      }
    };
    return { steps: [frame], sums: () => axes.map(({ drawn }) => sum(drawn, Number)) };
  },
};
