/** The life of a simulation in an app, in any dimension. */
import type { Plugin } from "../app/app.ts";
import type { Context } from "../app/context.ts";
import { type Resource, resource, type World } from "../ecs/index.ts";
import { PhysicsError } from "./error.ts";

/** One Rapier world, kept in line with the components. */
export interface Simulation extends Disposable {
  step(delta: number): void;
}

interface Running<S> {
  readonly create: () => S;
  simulation?: S | undefined;
  life?: object;
}

/**
 * Keeps each world's simulation. The components are the whole truth, so after a load it is simply made again: what
 * happened before the load then leaves no trace in Rapier.
 */
export class SimulationHost<S extends Simulation> {
  private readonly running: Resource<Running<S> | undefined>;
  /** A load replaces every saved resource, which is how this one reveals it. */
  private readonly life: Resource<object>;

  constructor(private readonly name: string) {
    this.running = resource<Running<S> | undefined>(`${name}.Simulation`, () => undefined, { transient: true });
    this.life = resource(`${name}.Life`, () => ({}));
  }

  /** `prepare` loads Rapier, and returns the way to make a simulation. */
  plugin(prepare: (world: World) => Promise<() => S>, step: (context: Context) => void): Plugin {
    return (app) => {
      app.add("fixed", step, { phase: "last" }).prepare(async ({ world, game }) => {
        if (world.resource(this.running)) throw new PhysicsError(`${this.name}() was added twice. Remove one.`);
        const running: Running<S> = { create: await prepare(world) };
        world.setResource(this.running, running);
        game.own({ [Symbol.dispose]: () => end(running) });
      });
    };
  }

  of(world: World): S {
    const running = world.resource(this.running);
    if (!running) throw new PhysicsError(`This game has no physics. Add it with app.use(${this.name}()).`);
    const life = world.resource(this.life);
    if (running.life !== life) end(running);
    running.life = life;
    running.simulation ??= running.create();
    return running.simulation;
  }
}

function end(running: Running<Simulation>): void {
  running.simulation?.[Symbol.dispose]();
  running.simulation = undefined;
}
