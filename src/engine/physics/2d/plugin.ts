import type { Plugin } from "../../app/app.ts";
import type { Context } from "../../app/context.ts";
import { PhysicsError } from "../error.ts";
import { Gravity } from "./components.ts";
import { loadRapier } from "./rapier.ts";
import { Simulation2d, simulations } from "./simulation.ts";

/** Options of `physics2d`. */
export interface Physics2dOptions {
  /** The first value of `Gravity`, in logical pixels a second, per second. Default: 0, 980. */
  gravity?: readonly [x: number, y: number] | undefined;
  /** About the size of a typical body. It sets tolerances, such as how slow counts as asleep. Default: 50. */
  pixelsPerMeter?: number | undefined;
}

/** The system that moves bodies and characters. It is in the `last` phase of the fixed stage. */
export function stepPhysics2d({ world, time }: Context): void {
  simulations.of(world).step(time.delta);
}

/** The plugin: `app.use(physics2d())`. Rapier is loaded when the game starts. */
export function physics2d({ gravity, pixelsPerMeter = 50 }: Physics2dOptions = {}): Plugin {
  if (!(pixelsPerMeter > 0 && Number.isFinite(pixelsPerMeter))) {
    throw new PhysicsError(`pixelsPerMeter is ${pixelsPerMeter}. Give the size of a typical body, such as 50.`);
  }
  return simulations.plugin(async (world) => {
    const rapier = await loadRapier();
    if (gravity) world.setResource(Gravity, { x: gravity[0], y: gravity[1] });
    return () => new Simulation2d(rapier, world, pixelsPerMeter);
  }, stepPhysics2d);
}
