/** Calls that read the same in both builds of Rapier. */
// biome-ignore lint/suspicious/noTsIgnore: the error is there only in a game that has just the other build
// @ts-ignore
import type * as Flat from "@dimforge/rapier2d-compat";
// biome-ignore lint/suspicious/noTsIgnore: the error is there only in a game that has just the other build
// @ts-ignore
import type * as Deep from "@dimforge/rapier3d-compat";
import type { AnyComponent, Columns, Entity } from "../ecs/index.ts";
import { checkFinite } from "./error.ts";
import type { bodyFields } from "./fields.ts";

export type AnyRapier = typeof Flat | typeof Deep;
export type AnySpace = Flat.World | Deep.World;
export type AnyRigidBody = Flat.RigidBody | Deep.RigidBody;
export type AnyCollider = Flat.Collider | Deep.Collider;
export type AnyColliderDesc = Flat.ColliderDesc | Deep.ColliderDesc;

/** A kinematic body that goes further than this in a step, in metres, was put there: it hits nothing on the way. */
export const LONGEST_MOVE = 2;

/** World.step would also walk over every body and collider, to look for pieces torn off soft bodies. */
export function stepSpace(
  either: AnySpace,
  delta: number,
  events: Flat.EventQueue | Deep.EventQueue,
  hooks?: Flat.PhysicsHooks,
): void {
  const space = either as Flat.World;
  space.timestep = delta;
  space.physicsPipeline.step(
    space.gravity,
    space.integrationParameters,
    space.islands,
    space.broadPhase,
    space.narrowPhase,
    space.bodies,
    space.colliders,
    space.softBodies,
    space.impulseJoints,
    space.multibodyJoints,
    space.ccdSolver,
    events as Flat.EventQueue,
    hooks,
  );
}

export function configureBody(
  { rigid, entity }: { readonly rigid: AnyRigidBody; readonly entity: Entity },
  body: Columns<AnyComponent<typeof bodyFields>>,
  row: number,
): void {
  checkFinite(body.gravityScale[row]! + body.damping[row]! + body.spinDamping[row]!, "Body", entity);
  rigid.setBodyType(body.type[row]!, true);
  rigid.setGravityScale(body.gravityScale[row]!, true);
  rigid.setLinearDamping(body.damping[row]!);
  rigid.setAngularDamping(body.spinDamping[row]!);
  rigid.lockRotations(body.lockRotation[row] === 1, true);
  rigid.enableCcd(body.fast[row] === 1);
}
