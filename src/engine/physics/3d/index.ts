/** `framewheel/physics3d`: rigid bodies, colliders and characters, on Rapier. */
export { PhysicsError } from "../error.ts";
export type { BodyType } from "../fields.ts";
export type { QueryOptions } from "../pieces.ts";
export type { Touch } from "../touches.ts";
export {
  Body,
  BoxCollider,
  CapsuleCollider,
  Character,
  CollisionEnded,
  CollisionStarted,
  CylinderCollider,
  Gravity,
  MeshCollider,
  SphereCollider,
} from "./components.ts";
export { type Physics3dOptions, physics3d, stepPhysics3d } from "./plugin.ts";
export {
  applyImpulse,
  castRay,
  collisions,
  drawColliders,
  entitiesAt,
  type RayHit,
  type RayOptions,
  touching,
} from "./queries.ts";
