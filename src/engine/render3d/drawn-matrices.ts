import type { mat4 } from "gl-matrix";
import { ChildOf, type Chunk, type Entity, type World } from "../ecs/index.ts";
import { type Blend, blendLinear, blendScale } from "../transform/blend.ts";
import { type DrawnChunk, DrawnTree } from "../transform/drawn-tree.ts";
import { channel } from "../transform/history.ts";
import { AFFINE, compose, multiply, type PoseColumns3d, toMat4 } from "./affine.ts";
import { type Pose3d, Transform3dWithHistory } from "./transform.ts";

type Drawn = DrawnChunk<keyof Pose3d>;

/** Along the chord, by the shorter way round. For the turn of one step that is as good as the arc. */
const blendQuaternion: Blend = (drawn, before, after, now, count, alpha) => {
  for (let i = 0; i < count; i += 4) {
    const x = now[i]!;
    const y = now[i + 1]!;
    const z = now[i + 2]!;
    const w = now[i + 3]!;
    const dot = x * before[i]! + y * before[i + 1]! + z * before[i + 2]! + w * before[i + 3]!;
    const stepped = x === after[i] && y === after[i + 1] && z === after[i + 2] && w === after[i + 3];
    if (stepped && !Number.isNaN(dot)) {
      const lag = dot < 0 ? alpha - 1 : 1 - alpha;
      drawn[i] = x * alpha + before[i]! * lag;
      drawn[i + 1] = y * alpha + before[i + 1]! * lag;
      drawn[i + 2] = z * alpha + before[i + 2]! * lag;
      drawn[i + 3] = w * alpha + before[i + 3]! * lag;
    } else {
      drawn[i] = x;
      drawn[i + 1] = y;
      drawn[i + 2] = z;
      drawn[i + 3] = w;
    }
  }
};

const CHANNELS = [
  channel(Transform3dWithHistory, "position", blendLinear),
  channel(Transform3dWithHistory, "rotation", blendQuaternion),
  channel(Transform3dWithHistory, "scale", blendScale),
];

function matricesOf(drawn: Drawn): Float32Array {
  if (drawn.matricesFrame === drawn.frame) return drawn.matrices;
  if (drawn.matrices.length < drawn.count * AFFINE) drawn.matrices = new Float32Array(drawn.pose.position.length * 4);
  drawn.matricesFrame = drawn.frame;
  compose(drawn.matrices, drawn.pose, drawn.count);
  return drawn.matrices;
}

/** Where a world's entities with a `Transform3d` are drawn. */
export class DrawnMatrices extends DrawnTree<keyof Pose3d> {
  constructor(world: World) {
    super(world, Transform3dWithHistory, CHANNELS);
  }

  /** The poses of a chunk whose entities have no parents, which take no matrices to find. Else undefined. */
  ofRoots(chunk: Chunk): PoseColumns3d | undefined {
    return chunk.peek(ChildOf) ? undefined : this.placedChunk(chunk).pose;
  }

  /** An affine world matrix for each row. */
  ofChunk(chunk: Chunk): Float32Array {
    return matricesOf(this.placedChunk(chunk));
  }

  ofEntity(entity: Entity, out: mat4): mat4 {
    const row = this.rowOf(entity);
    return toMat4(out, matricesOf(this.placedEntity(entity, row)), row * AFFINE);
  }

  protected attach(child: Drawn, row: number, parent: Drawn, parentRow: number): void {
    const matrices = matricesOf(child);
    multiply(matrices, row * AFFINE, matricesOf(parent), parentRow * AFFINE, matrices, row * AFFINE);
  }
}
