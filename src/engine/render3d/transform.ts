import { mat4, quat, vec3 } from "gl-matrix";
import { type Component, component, type Entity, float3, float4, transient, type World } from "../ecs/index.ts";

/** Three numbers: x, y and z. */
export type Vector3 = ArrayLike<number>;

/** A place in metres, a quaternion and a size. */
export interface Pose3d {
  position: Float32Array;
  rotation: Float32Array;
  scale: Float32Array;
}

const pose = { position: float3, rotation: float4([0, 0, 0, 1]), scale: float3([1, 1, 1]) };

/** NaN stands for "was not there", so a new entity has no place to slide in from. */
const history3 = transient(float3(new Float32Array(3).fill(Number.NaN)));
const history4 = transient(float4(new Float32Array(4).fill(Number.NaN)));

/** `Transform3d` with the fields that games do not see: its values before and after the last fixed step. */
export const Transform3dWithHistory = component("Transform3d", {
  ...pose,
  positionBefore: history3,
  rotationBefore: history4,
  scaleBefore: history3,
  positionAfter: history3,
  rotationAfter: history4,
  scaleAfter: history3,
});

/** Where an entity is in 3D, relative to its parent if it has one. Motion in fixed steps is drawn smoothly. */
export const Transform3d: Component<typeof pose> = Transform3dWithHistory;

/** Moves an entity with no slide from its old place. Without `to`, it does that for a move already made. */
export function teleport3d(world: World, entity: Entity, to: { [K in keyof Pose3d]?: ArrayLike<number> } = {}): void {
  const at = world.get(entity, Transform3d);
  if (at === undefined) throw new Error(`Cannot teleport entity ${entity}: it is gone, or has no Transform3d.`);
  const { position = at.position, rotation = at.rotation, scale = at.scale } = to;
  const copies = { position: Array.from(position), rotation: Array.from(rotation), scale: Array.from(scale) };
  world.add(entity, Transform3d(copies));
}

const link = mat4.create();
const linkPosition = vec3.create();
const linkRotation = quat.create();
const linkScale = vec3.create();

/** The simulation's matrix from an entity's space to the world's. A parent with no `Transform3d` ends the chain. */
export function worldMatrix(world: World, entity: Entity, out: mat4 = mat4.create()): mat4 {
  if (!world.has(entity, Transform3d))
    throw new Error(`Entity ${entity} has no pose: it is gone, or has no Transform3d.`);
  mat4.identity(out);
  for (let at: Entity | undefined = entity; world.has(at, Transform3d); at = world.parentOf(at!)) {
    // An entity that was spawned in the running loop is in no chunk yet, and only a view reaches it.
    const columns = world.chunkOf(at!).columns(Transform3d);
    const { position, rotation, scale } = columns ?? world.get(at, Transform3d)!;
    const row = columns ? world.rowOf(at!) : 0;
    for (let i = 0; i < 4; i++) linkRotation[i] = rotation[row * 4 + i]!;
    for (let i = 0; i < 3; i++) {
      linkPosition[i] = position[row * 3 + i]!;
      linkScale[i] = scale[row * 3 + i]!;
    }
    mat4.fromRotationTranslationScale(link, quat.normalize(linkRotation, linkRotation), linkPosition, linkScale);
    mat4.multiply(out, link, out);
  }
  return out;
}

/** Where the simulation has an entity in the world, through all its parents. Shear is dropped. */
export function worldPose3d(world: World, entity: Entity): Pose3d {
  const matrix = worldMatrix(world, entity);
  const found = { position: new Float32Array(3), rotation: new Float32Array(4), scale: new Float32Array(3) };
  mat4.getTranslation(found.position, matrix);
  mat4.getScaling(found.scale, matrix);
  if (mat4.determinant(matrix) < 0) found.scale[0]! *= -1;
  for (let i = 0; i < 12; i++) matrix[i]! /= found.scale[i >> 2] || 1;
  quat.normalize(found.rotation, mat4.getRotation(found.rotation, matrix));
  return found;
}

/** The rotation that rolls about z, then pitches about x, then yaws about y, in radians. */
export function euler(pitch: number, yaw: number, roll = 0, out: quat = quat.create()): quat {
  quat.rotateY(out, quat.identity(out), yaw);
  return quat.rotateZ(out, quat.rotateX(out, out, pitch), roll);
}

/** The upright rotation that points -z, the way a camera looks, from one place to another. */
export function lookAt(from: Vector3, to: Vector3, out: quat = quat.create()): quat {
  const x = from[0]! - to[0]!;
  const z = from[2]! - to[2]!;
  return euler(Math.atan2(to[1]! - from[1]!, Math.sqrt(x * x + z * z)), Math.atan2(x, z), 0, out);
}
