import type { Plugin } from "../../app/app.ts";
import type { Context } from "../../app/context.ts";
import { Gravity } from "./components.ts";
import { loadRapier } from "./rapier.ts";
import { Simulation3d, simulations } from "./simulation.ts";

/** Options of `physics3d`. */
export interface Physics3dOptions {
  /** The first value of `Gravity`, in metres a second, per second. Default: 0, -9.81, 0. */
  gravity?: readonly [x: number, y: number, z: number] | undefined;
}

/** The system that moves 3D bodies and characters. It is in the `last` phase of the fixed stage. */
export function stepPhysics3d({ world, time }: Context): void {
  simulations.of(world).step(time.delta);
}

/** The plugin: `app.use(physics3d())`. Rapier is loaded when the game starts. */
export function physics3d({ gravity }: Physics3dOptions = {}): Plugin {
  return simulations.plugin(async (world) => {
    const rapier = await loadRapier();
    if (gravity) world.setResource(Gravity, { x: gravity[0], y: gravity[1], z: gravity[2] });
    return () => new Simulation3d(rapier, world);
  }, stepPhysics3d);
}
