/** The scene, as a game would write it. */
import { type Chunk, type Columns, type Context, component, float3, type Part, query } from "framewheel";
import { box, Camera3d, Mesh, material, Sun, Transform3d } from "framewheel/3d";
import { bounce, CAMERA, COLORS, LIMIT, SIZE, scatter, spin } from "./scene.ts";

const Velocity = component("Velocity3d", { linear: float3 });
export const movers = query(Transform3d, Velocity);

export function looksOf(colors: readonly string[]): Part[] {
  return colors.map((color) => Mesh({ geometry: box(SIZE), material: material({ color }) }));
}

export function spawnView({ world }: Context, { shadows }: { shadows: boolean }): void {
  world.spawn(Transform3d({ position: [0, 0, CAMERA.z] }), Camera3d({ fov: CAMERA.fov }), Sun({ shadows }));
}

export function spawnCrowd({ world }: Context, count: number, looks = looksOf(COLORS), seed = 1): void {
  const [places, speeds] = [scatter(count, seed), scatter(count, seed + 1)];
  for (let i = 0; i < count; i++) {
    const position = places.slice(i * 3, i * 3 + 3).map((share) => share * LIMIT);
    world.spawn(
      Transform3d({ position }),
      Velocity({ linear: speeds.subarray(i * 3, i * 3 + 3) }),
      looks[i % looks.length]!,
    );
  }
}

let delta = 0;

function moveChunk(at: Columns<typeof Transform3d>, { linear }: Columns<typeof Velocity>, chunk: Chunk): void {
  bounce(at.position, linear, chunk.count, delta);
  spin(at.rotation, chunk.count);
}

export function move({ world, time }: Context): void {
  delta = time.delta;
  world.eachChunk(movers, moveChunk);
}
