/** Poses through parents, with nothing allocated. */
import { quat, vec3 } from "gl-matrix";
import type { Columns, Entity, World } from "../../ecs/index.ts";
import { type Pose3d, Transform3d } from "../../render3d/transform.ts";
import { Ancestry } from "../ancestry.ts";
import { checkFinite } from "../error.ts";
import { Body, Character } from "./components.ts";
import { readRow, sum } from "./vectors.ts";

export type At = Columns<typeof Transform3d>;

export function newPose(): Pose3d {
  return { position: new Float32Array(3), rotation: Float32Array.of(0, 0, 0, 1), scale: Float32Array.of(1, 1, 1) };
}

/** As in drawing, a quaternion need not have unit length, and zeros are no turn. */
export function readPose(at: At, row: number, out: Pose3d): Pose3d {
  readRow(out.position, at.position, row);
  readRow(out.scale, at.scale, row);
  const length = quat.squaredLength(readRow(out.rotation, at.rotation, row));
  if (length === 0) quat.identity(out.rotation);
  else if (Math.abs(length - 1) > 1e-5) quat.normalize(out.rotation, out.rotation);
  return out;
}

export function checkPose({ position, rotation, scale }: Pose3d, entity: Entity): void {
  checkFinite(sum(position) + sum(rotation) + rotation[3]! + sum(scale), "Transform3d", entity);
}

export function samePose(a: Pose3d, b: Pose3d): boolean {
  return (
    vec3.exactEquals(a.position, b.position) &&
    quat.exactEquals(a.rotation, b.rotation) &&
    vec3.exactEquals(a.scale, b.scale)
  );
}

export function dropPlace(pose: Pose3d): void {
  vec3.zero(pose.position);
  quat.identity(pose.rotation);
}

/** A turn as it looks in the mirrors that a scale's signs stand for. */
function mirror(rotation: Float32Array, scale: Float32Array): void {
  const handedness = Math.sign(scale[0]! * scale[1]! * scale[2]!) || 1;
  for (let i = 0; i < 3; i++) rotation[i]! *= scale[i]! < 0 ? -handedness : handedness;
}

export class Placement extends Ancestry {
  private readonly link = newPose();
  private readonly above = newPose();
  private readonly axis = new Float32Array(3);

  constructor(world: World) {
    super(world, { transform: Transform3d, body: Body, character: Character });
  }

  /** Takes an entity's own pose to world space. With `body`, an ancestor, it stops at that one's place and turn. */
  throughParents(entity: Entity, pose: Pose3d, body?: Entity): void {
    for (let parent = this.parentOf(entity); parent !== undefined; parent = this.parentOf(parent)) {
      if (parent === body) {
        this.throughParents(body, this.read(body, this.above));
        dropPlace(this.above);
        this.applyParent(pose, this.above);
        return;
      }
      this.applyParent(pose, this.read(parent, this.link));
    }
  }

  /** Takes a place and a turn in the world to the space of an entity's parent. */
  intoParent(entity: Entity, { position, rotation }: Pose3d): void {
    const { above } = this;
    dropPlace(above);
    above.scale.fill(1);
    this.throughParents(entity, above);
    const back = quat.conjugate(above.rotation, above.rotation);
    vec3.transformQuat(position, vec3.subtract(position, position, above.position), back);
    vec3.divide(position, position, above.scale);
    quat.multiply(rotation, back, rotation);
    mirror(rotation, above.scale);
  }

  /** No shape can be sheared, so each axis only takes on the length that the parent's scale gives it. */
  private applyParent({ position, rotation, scale }: Pose3d, parent: Pose3d): void {
    const { axis } = this;
    const even = parent.scale[0] === parent.scale[1] && parent.scale[0] === parent.scale[2];
    for (let i = 0; i < 3; i++) {
      axis.fill(0)[i] = 1;
      if (!even) vec3.transformQuat(axis, axis, rotation);
      scale[i]! *= vec3.length(vec3.multiply(axis, axis, parent.scale)) * (parent.scale[i]! < 0 ? -1 : 1);
    }
    vec3.transformQuat(position, vec3.multiply(position, position, parent.scale), parent.rotation);
    vec3.add(position, position, parent.position);
    mirror(rotation, parent.scale);
    quat.multiply(rotation, parent.rotation, rotation);
  }

  private read(entity: Entity, out: Pose3d): Pose3d {
    return readPose(this.world.chunkOf(entity).peek(Transform3d)!, this.world.rowOf(entity), out);
  }
}
