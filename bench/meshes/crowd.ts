/** The scene, as a game would write it. */
import { type Chunk, type Columns, type Context, component, float3, type Plugin, query } from "framewheel";
import { box, Camera3d, Mesh, material, render3d, Sun, Transform3d } from "framewheel/3d";
import { bounce, CAMERA, COLORS, LIMIT, SIZE, scatter, spin } from "./scene.ts";

const Velocity = component("Velocity3d", { linear: float3 });
const movers = query(Transform3d, Velocity);

/** Shadows are off, since the peer would have to cull twice for them. */
export function crowd(count: number): Plugin {
  let delta = 0;
  function spawn({ world }: Context): void {
    const [places, speeds] = [scatter(count, 1), scatter(count, 2)];
    const looks = COLORS.map((color) => Mesh({ geometry: box(SIZE), material: material({ color }) }));
    world.spawn(Transform3d({ position: [0, 0, CAMERA.z] }), Camera3d({ fov: CAMERA.fov }), Sun({ shadows: false }));
    for (let i = 0; i < count; i++) {
      const position = places.slice(i * 3, i * 3 + 3).map((share) => share * LIMIT);
      world.spawn(
        Transform3d({ position }),
        Velocity({ linear: speeds.subarray(i * 3, i * 3 + 3) }),
        looks[i % looks.length]!,
      );
    }
  }
  function moveChunk(at: Columns<typeof Transform3d>, { linear }: Columns<typeof Velocity>, chunk: Chunk): void {
    bounce(at.position, linear, chunk.count, delta);
    spin(at.rotation, chunk.count);
  }
  function move({ world, time }: Context): void {
    delta = time.delta;
    world.eachChunk(movers, moveChunk);
  }
  return (app) => void app.use(render3d()).add("startup", spawn).add("fixed", move);
}
