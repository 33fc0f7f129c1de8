/** What a game asks of the simulation. Answers are about the world as the last step left it. */
import type { Context } from "../../app/context.ts";
import type { AnyComponent, Entity, World } from "../../ecs/index.ts";
import { worldToScreen } from "../../render3d/camera.ts";
import type { Vector3 } from "../../render3d/transform.ts";
import { checkArguments, checkFinite, PhysicsError } from "../error.ts";
import type { QueryOptions } from "../pieces.ts";
import { pairsAmong } from "../touches.ts";
import { Body, CollisionStarted } from "./components.ts";
import { simulations } from "./simulation.ts";
import { fromVector, newRotation, newVector, sum, toVector } from "./vectors.ts";

/** Which colliders a ray sees, and how far. */
export interface RayOptions extends QueryOptions {
  /** In metres. Default: no limit. */
  distance?: number | undefined;
}

/** Where a ray first meets a collider. */
export interface RayHit {
  /** The one that has the collider. */
  readonly entity: Entity;
  /** In the world. */
  readonly position: Float32Array;
  /** Metres from the ray's origin. */
  readonly distance: number;
  /** The direction in which the surface faces. Zeros for a ray that starts inside. */
  readonly normal: Float32Array;
}

/** The first collider along a ray, such as `pointerRay` gives, or `undefined`. The direction may have any length. */
export function castRay(
  world: World,
  { origin, direction }: { readonly origin: Vector3; readonly direction: Vector3 },
  options: RayOptions = {},
): RayHit | undefined {
  const { rapier, space, colliders } = simulations.of(world);
  const distance = Math.min(options.distance ?? Number.POSITIVE_INFINITY, 1e30);
  checkArguments("castRay", sum(origin) + sum(direction) + distance);
  const { x, y, z } = toVector(newVector(), direction);
  const length = Math.sqrt(x * x + y * y + z * z);
  if (length === 0) throw new PhysicsError("castRay() got a direction of 0, 0, 0. To test a point, use entitiesAt().");
  const ray = new rapier.Ray(toVector(newVector(), origin), { x: x / length, y: y / length, z: z / length });
  const sees = colliders.pieces.filter(world, options);
  const hit = space.castRayAndGetNormal(ray, distance, true, undefined, undefined, undefined, undefined, sees);
  if (!hit) return undefined;
  return {
    entity: colliders.pieces.get(hit.collider.handle).entity,
    position: fromVector(new Float32Array(3), ray.pointAt(hit.timeOfImpact)),
    distance: hit.timeOfImpact,
    normal: fromVector(new Float32Array(3), hit.normal),
  };
}

/** The entities whose colliders cover a point, or overlap a ball around it. */
export function entitiesAt(
  world: World,
  { position, radius = 0 }: { readonly position: Vector3; readonly radius?: number | undefined },
  options: QueryOptions = {},
): Entity[] {
  const { rapier, space, colliders } = simulations.of(world);
  checkArguments("entitiesAt", sum(position) + radius);
  const at = toVector(newVector(), position);
  return colliders.pieces.collect(world, options, (note) => {
    if (radius > 0) space.intersectionsWithShape(at, newRotation(), new rapier.Ball(radius), note);
    else space.intersectionsWithPoint(at, note);
  });
}

/** The entities that touch this one, or overlap it where either is a sensor. */
export function touching(world: World, entity: Entity): Entity[] {
  const others = simulations.of(world).colliders.pieces.touches.of(entity);
  return others.filter((other) => world.isAlive(other));
}

/**
 * The new collisions between an entity that has `first` and one that has `second`, as pairs in that order:
 * `for (const [ball, gem] of collisions(world, Ball, Gem))`. A system sees each once, as with any event.
 */
export function collisions(
  world: World,
  first: AnyComponent,
  second: AnyComponent,
): Iterable<readonly [Entity, Entity]> {
  return pairsAmong(world, world.read(CollisionStarted), first, second);
}

/** Changes a dynamic body's velocity by `impulse` over its mass, in the next step. Off-centre, `at` also spins it. */
export function applyImpulse(world: World, entity: Entity, impulse: Vector3, at?: Vector3): void {
  if (!world.has(entity, Body)) throw new PhysicsError(`Cannot push entity ${entity}: it is gone, or has no Body.`);
  checkFinite(sum(impulse) + (at ? sum(at) : 0), "impulse", entity);
  const { impulses } = simulations.of(world);
  impulses.push({ entity, x: impulse[0]!, y: impulse[1]!, z: impulse[2]!, at: at && toVector(newVector(), at) });
}

/** A system that outlines every collider, for finding mistakes: `app.add("update", drawColliders)`. */
export function drawColliders(context: Context): void {
  const { vertices: ends } = simulations.of(context.world).space.debugRender();
  for (let i = 0; i < ends.length; i += 6) {
    const from = worldToScreen(context, ends.subarray(i, i + 3));
    const to = worldToScreen(context, ends.subarray(i + 3, i + 6));
    if (from && to) context.draw.screen.line(from.x, from.y, to.x, to.y, "#3dff8b");
  }
}
