import { bool, component, event, f32, float3, resource } from "../../ecs/index.ts";
import { bodyFields, characterFields, surfaceFields } from "../fields.ts";
import type { Touch } from "../touches.ts";

/** Makes an entity move by physics, with its colliders and those of its descendants. */
export const Body = component("physics3d.Body", {
  /** In metres a second. Read it, and write it at any time. */
  velocity: float3,
  /** Radians a second about the world's x, y and z. */
  spin: float3,
  ...bodyFields,
});

/**
 * Makes an entity with one collider walk: it falls, slides along walls, climbs slopes and rides platforms. Set its
 * velocity, and each step takes from it what an obstacle stopped.
 */
export const Character = component("physics3d.Character", {
  /** In metres a second. */
  velocity: float3,
  ...characterFields,
  /** The highest ledge that it walks up. */
  stepHeight: f32,
  /** Result: the way that the wall faces which the last step ran into, or zeros. */
  wallNormal: float3,
  /** Result: the way that the ground faces, or zeros. */
  groundNormal: float3,
});

export const colliderFields = {
  /** The shape's middle, relative to the `Transform3d`. */
  offset: float3,
  ...surfaceFields,
};

/** A solid box around the position. */
export const BoxCollider = component("physics3d.BoxCollider", {
  width: f32(1),
  height: f32(1),
  depth: f32(1),
  ...colliderFields,
});

/** A solid ball around the position. */
export const SphereCollider = component("physics3d.SphereCollider", { radius: f32(0.5), ...colliderFields });

/** An upright cylinder with round ends. `height` includes them. */
export const CapsuleCollider = component("physics3d.CapsuleCollider", {
  radius: f32(0.5),
  height: f32(2),
  ...colliderFields,
});

/** An upright cylinder. */
export const CylinderCollider = component("physics3d.CylinderCollider", {
  radius: f32(0.5),
  height: f32(1),
  ...colliderFields,
});

/** Makes the triangles of this entity's `Mesh` solid. */
export const MeshCollider = component("physics3d.MeshCollider", {
  /** Uses the solid hull around them, as a sensor, a dynamic body and a character always do. */
  convex: bool,
  ...colliderFields,
});

/** In metres a second, per second. It can be changed at any time, and is saved. */
export const Gravity = resource("physics3d.Gravity", () => ({ x: 0, y: -9.81, z: 0 }));

/** Two entities have begun to touch. They come in either order. */
export const CollisionStarted = event<Touch>("physics3d.CollisionStarted");

/** Two entities no longer touch. One of them may have been despawned. */
export const CollisionEnded = event<Touch>("physics3d.CollisionEnded");
