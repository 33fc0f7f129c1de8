/** Poses through parents, with nothing allocated. */

import type { Entity, World } from "../../ecs/index.ts";
import { readPose } from "../../transform/poses.ts";
import { applyParent, identityPose, type Pose, Transform } from "../../transform/transform.ts";
import { Ancestry } from "../ancestry.ts";
import { Body, Character } from "./components.ts";

export function samePose(a: Pose, b: Pose): boolean {
  return a.x === b.x && a.y === b.y && a.rotation === b.rotation && a.scaleX === b.scaleX && a.scaleY === b.scaleY;
}

export class Placement extends Ancestry {
  private readonly link = identityPose();
  private readonly above = identityPose();

  constructor(world: World) {
    super(world, { transform: Transform, body: Body, character: Character });
  }

  /** Takes an entity's own pose to world space. With `body`, an ancestor, it stops at that one's place and turn. */
  throughParents(entity: Entity, pose: Pose, body?: Entity): void {
    for (let parent = this.parentOf(entity); parent !== undefined; parent = this.parentOf(parent)) {
      if (parent === body) {
        this.applyScaleOf(body, pose);
        return;
      }
      applyParent(pose, this.read(parent, this.link));
    }
  }

  /** Takes a place and a turn in the world to the space of an entity's parent. */
  intoParent(entity: Entity, pose: Pose): void {
    const { above } = this;
    above.x = above.y = above.rotation = 0;
    above.scaleX = above.scaleY = 1;
    this.throughParents(entity, above);
    const x = pose.x - above.x;
    const y = pose.y - above.y;
    const cos = Math.cos(above.rotation);
    const sin = Math.sin(above.rotation);
    pose.x = (x * cos + y * sin) / above.scaleX;
    pose.y = (y * cos - x * sin) / above.scaleY;
    pose.rotation = (pose.rotation - above.rotation) * Math.sign(above.scaleX * above.scaleY);
  }

  private applyScaleOf(body: Entity, pose: Pose): void {
    const { above } = this;
    this.throughParents(body, this.read(body, above));
    above.x = above.y = above.rotation = 0;
    applyParent(pose, above);
  }

  private read(entity: Entity, out: Pose): Pose {
    return readPose(this.world.chunkOf(entity).peek(Transform)!, this.world.rowOf(entity), out);
  }
}
