/** The fields that bodies, colliders and characters have in any dimension. */
import { choose } from "../../vk/checks.ts";
import { bool, customField, entityRef, f32, u8, u16 } from "../ecs/index.ts";

/** The numbers are Rapier's. */
export const BODY_TYPES = { dynamic: 0, fixed: 1, kinematic: 2 };

/** Forces move a `dynamic` body, only the game moves a `kinematic` one, and a `fixed` one stays. */
export type BodyType = keyof typeof BODY_TYPES;

const TYPE_NAMES = Object.keys(BODY_TYPES) as BodyType[];

export const bodyFields = {
  type: customField<BodyType, Uint8Array>({
    column: u8,
    encode: (name) => choose("body type", BODY_TYPES, name),
    decode: (index) => TYPE_NAMES[index]!,
  }),
  gravityScale: f32(1),
  /** How quickly it slows down, and stops turning, per second. */
  damping: f32,
  spinDamping: f32,
  /** Nothing turns it. */
  lockRotation: bool,
  /** Checks its whole path in each step, so that it passes through nothing thin. */
  fast: bool,
};

export const surfaceFields = {
  /** In kilograms. A body weighs as much as its colliders. */
  mass: f32(1),
  /** Two surfaces rub by their mean. */
  friction: f32(0.5),
  /** The share of speed that a bounce keeps. The bouncier of two surfaces decides. */
  bounce: f32,
  /** It reports what overlaps it, and stops nothing. */
  sensor: bool,
  /** Bits. Two colliders meet if each one's `mask` has a bit of the other's `group`. */
  group: u16(1),
  mask: u16(0xffff),
};

export const characterFields = {
  gravityScale: f32(1),
  /** The steepest ground that it can walk on, in radians. */
  maxSlope: f32(0.87),
  /** It pushes dynamic bodies of up to this mass at its full speed, and heavier ones more slowly. */
  strength: f32(1),
  /** Result: whether it stands on something, and on what. */
  grounded: bool,
  ground: entityRef,
  /** Result: whether the last step bumped its head. */
  ceiling: bool,
};

/** Rapier's form of a group and a mask. */
export function interactionGroups(group: number, mask: number): number {
  return ((group << 16) | (mask & 0xffff)) >>> 0;
}

/** What a rigid body stands for. Scenery is a collider with no body of its own. */
export type Role = "body" | "character" | "scenery";
