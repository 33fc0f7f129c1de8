/** What a game asks of the simulation. Answers are about the world as the last step left it. */
import type { Context } from "../../app/context.ts";
import type { Point } from "../../collision/shape.ts";
import type { AnyComponent, Entity, World } from "../../ecs/index.ts";
import { checkArguments, PhysicsError } from "../error.ts";
import type { QueryOptions } from "../pieces.ts";
import { pairsAmong } from "../touches.ts";
import { Body, CollisionStarted } from "./components.ts";
import { simulations } from "./simulation.ts";

/** Where a ray first meets a collider. */
export interface RayHit {
  readonly entity: Entity;
  readonly x: number;
  readonly y: number;
  /** The share of the ray's length before the hit, from 0 to 1. */
  readonly time: number;
  /** Pixels from the ray's start. */
  readonly distance: number;
  /** The direction in which the surface faces. Both are 0 for a ray that starts inside. */
  readonly normalX: number;
  readonly normalY: number;
}

/** The first collider on the line that goes `dx`, `dy` from a point, or `undefined`. */
export function castRay(
  world: World,
  from: Point,
  dx: number,
  dy: number,
  options: QueryOptions = {},
): RayHit | undefined {
  const simulation = simulations.of(world);
  const { x, y } = from;
  checkArguments("castRay", x + y + dx + dy);
  const ray = new simulation.rapier.Ray({ x, y }, { x: dx, y: dy });
  const sees = simulation.colliders.pieces.filter(world, options);
  const hit = simulation.space.castRayAndGetNormal(ray, 1, true, undefined, undefined, undefined, undefined, sees);
  if (!hit) return undefined;
  const { entity } = simulation.colliders.pieces.get(hit.collider.handle);
  const { timeOfImpact: time, normal } = hit;
  return {
    entity,
    x: x + dx * time,
    y: y + dy * time,
    time,
    distance: Math.hypot(dx, dy) * time,
    normalX: normal.x,
    normalY: normal.y,
  };
}

/** The entities whose colliders cover a point, or overlap a circle around it. */
export function entitiesAt(world: World, at: Point & { radius?: number }, options: QueryOptions = {}): Entity[] {
  const simulation = simulations.of(world);
  const { x, y, radius = 0 } = at;
  checkArguments("entitiesAt", x + y + radius);
  return simulation.colliders.pieces.collect(world, options, (note) => {
    if (radius > 0) simulation.space.intersectionsWithShape({ x, y }, 0, new simulation.rapier.Ball(radius), note);
    else simulation.space.intersectionsWithPoint({ x, y }, note);
  });
}

/** The entities that touch this one, or overlap it where either is a sensor. */
export function touching(world: World, entity: Entity): Entity[] {
  const others = simulations.of(world).colliders.pieces.touches.of(entity);
  return others.filter((other) => world.isAlive(other));
}

/**
 * The new collisions between an entity that has `first` and one that has `second`, as pairs in that order:
 * `for (const [hero, coin] of collisions(world, Hero, Coin))`. A system sees each once, as with any event.
 */
export function collisions(
  world: World,
  first: AnyComponent,
  second: AnyComponent,
): Iterable<readonly [Entity, Entity]> {
  return pairsAmong(world, world.read(CollisionStarted), first, second);
}

/** Changes a dynamic body's velocity by `x`, `y` over its mass, in the next step. Off-centre, `at` also spins it. */
export function applyImpulse(world: World, entity: Entity, x: number, y: number, at?: Point): void {
  if (!world.has(entity, Body)) throw new PhysicsError(`Cannot push entity ${entity}: it is gone, or has no Body.`);
  simulations.of(world).queueImpulse({ entity, x, y, at: at && { x: at.x, y: at.y } });
}

/** A system that outlines every collider, for finding mistakes: `app.add("update", drawColliders)`. */
export function drawColliders({ world, draw }: Context): void {
  const { vertices: ends } = simulations.of(world).space.debugRender();
  for (let i = 0; i < ends.length; i += 4) draw.line(ends[i]!, ends[i + 1]!, ends[i + 2]!, ends[i + 3]!, "#3dff8b");
}
