/** `framewheel/physics2d`: rigid bodies, colliders and characters, on Rapier. */
export { PhysicsError } from "../error.ts";
export type { BodyType } from "../fields.ts";
export type { QueryOptions } from "../pieces.ts";
export type { Touch } from "../touches.ts";
export {
  Body,
  BoxCollider,
  CapsuleCollider,
  Character,
  CircleCollider,
  CollisionEnded,
  CollisionStarted,
  Gravity,
  PolygonCollider,
  TilemapCollider,
} from "./components.ts";
export { type Physics2dOptions, physics2d, stepPhysics2d } from "./plugin.ts";
export {
  applyImpulse,
  castRay,
  collisions,
  drawColliders,
  entitiesAt,
  type RayHit,
  touching,
} from "./queries.ts";
