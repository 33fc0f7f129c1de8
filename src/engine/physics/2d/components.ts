import { bool, component, event, f32, i8, object, resource, str } from "../../ecs/index.ts";
import { bodyFields, characterFields, surfaceFields } from "../fields.ts";
import type { Touch } from "../touches.ts";

/** In logical pixels a second. Read it, and write it at any time. */
const velocity = { velocityX: f32, velocityY: f32 };

/** Makes an entity move by physics, with its colliders and those of its descendants. `spin` is in radians a second. */
export const Body = component("physics2d.Body", { ...velocity, spin: f32, ...bodyFields });

/**
 * Makes an entity with one collider walk: it falls, slides along walls, climbs slopes and rides platforms. Set its
 * velocity, and each step takes from it what an obstacle stopped.
 */
export const Character = component("physics2d.Character", {
  ...velocity,
  ...characterFields,
  /** The highest ledge that it walks up. */
  stepHeight: f32,
  /** While set, it falls through one-way colliders. */
  dropThrough: bool,
  /** Result: -1 or 1 if the last step ran into a wall on the left or the right. */
  wall: i8,
  /** Result: how far the ground goes down for each pixel to the right. */
  slope: f32,
});

export const colliderFields = {
  /** The shape's middle, relative to the `Transform`. */
  offsetX: f32,
  offsetY: f32,
  /** It stops only what comes down on it from above. */
  oneWay: bool,
  ...surfaceFields,
};

/** A solid box around the position. */
export const BoxCollider = component("physics2d.BoxCollider", { width: f32(32), height: f32(32), ...colliderFields });

/** A solid circle around the position. */
export const CircleCollider = component("physics2d.CircleCollider", { radius: f32(16), ...colliderFields });

/** A box of this size whose shorter sides are half circles. */
export const CapsuleCollider = component("physics2d.CapsuleCollider", {
  width: f32(16),
  height: f32(32),
  ...colliderFields,
});

/** A solid polygon, convex or not. `points` has x and y in turn; to change them, assign another array. */
export const PolygonCollider = component("physics2d.PolygonCollider", {
  points: object<readonly number[]>(() => []),
  ...colliderFields,
});

/** Makes the tiles of this entity's `Tilemap` solid. */
export const TilemapCollider = component("physics2d.TilemapCollider", {
  /** The layers that are solid, with commas between. `""`: what the map itself marks as solid. */
  layers: str,
  ...colliderFields,
});

/** In logical pixels a second, per second. It can be changed at any time, and is saved. */
export const Gravity = resource("physics2d.Gravity", () => ({ x: 0, y: 980 }));

/** Two entities have begun to touch. They come in either order. */
export const CollisionStarted = event<Touch>("physics2d.CollisionStarted");

/** Two entities no longer touch. One of them may have been despawned. */
export const CollisionEnded = event<Touch>("physics2d.CollisionEnded");
