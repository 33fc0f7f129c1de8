import type { Chunk, Entity, World } from "../ecs/index.ts";
import { blendAngle, blendLinear, blendScale } from "./blend.ts";
import { type DrawnChunk, DrawnTree } from "./drawn-tree.ts";
import { type Channel, channel } from "./history.ts";
import { applyParent, identityPose, type Pose, TransformWithHistory } from "./transform.ts";

/** A pose for each row of a chunk. The arrays are for reading, and last until the next `beginFrame`. */
export type PoseColumns = { readonly [K in keyof Pose]: Float32Array };

const CHANNELS: readonly Channel<keyof Pose>[] = [
  channel(TransformWithHistory, "x", blendLinear),
  channel(TransformWithHistory, "y", blendLinear),
  channel(TransformWithHistory, "rotation", blendAngle),
  channel(TransformWithHistory, "scaleX", blendScale),
  channel(TransformWithHistory, "scaleY", blendScale),
];

export function readPose(columns: PoseColumns, row: number, pose: Pose): Pose {
  pose.x = columns.x[row]!;
  pose.y = columns.y[row]!;
  pose.rotation = columns.rotation[row]!;
  pose.scaleX = columns.scaleX[row]!;
  pose.scaleY = columns.scaleY[row]!;
  return pose;
}

function writePose(columns: PoseColumns, row: number, pose: Pose): void {
  columns.x[row] = pose.x;
  columns.y[row] = pose.y;
  columns.rotation[row] = pose.rotation;
  columns.scaleX[row] = pose.scaleX;
  columns.scaleY[row] = pose.scaleY;
}

/** Where a world's entities with a `Transform` are drawn. */
export class DrawnPoses extends DrawnTree<keyof Pose> {
  /** Is told of each step too. No system of a plugin can be sure to run before and after all others, as these do. */
  companion: { beforeStep(): void; afterStep(): void } | undefined = undefined;
  private readonly child = identityPose();
  private readonly parent = identityPose();

  constructor(world: World) {
    super(world, TransformWithHistory, CHANNELS);
  }

  override beforeStep(): void {
    super.beforeStep();
    this.companion?.beforeStep();
  }

  override afterStep(): void {
    super.afterStep();
    this.companion?.afterStep();
  }

  /** The drawn world pose of each row of a chunk whose entities have a `Transform`. */
  ofChunk(chunk: Chunk): PoseColumns {
    return this.placedChunk(chunk).pose;
  }

  /** Equal from frame to frame while the chunk's drawn poses are. Otherwise NaN, or another number. */
  stampOf(chunk: Chunk): number {
    return this.placedChunk(chunk).stamp;
  }

  /** The drawn world pose of one entity with a `Transform`, written to `out`. */
  ofEntity(entity: Entity, out: Pose = identityPose()): Pose {
    const row = this.rowOf(entity);
    return readPose(this.placedEntity(entity, row).pose, row, out);
  }

  protected attach(
    child: DrawnChunk<keyof Pose>,
    row: number,
    parent: DrawnChunk<keyof Pose>,
    parentRow: number,
  ): void {
    applyParent(readPose(child.pose, row, this.child), readPose(parent.pose, parentRow, this.parent));
    writePose(child.pose, row, this.child);
  }
}
