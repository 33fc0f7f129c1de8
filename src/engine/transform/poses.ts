import { ChildOf, type Chunk, type Columns, type Entity, query, type World } from "../ecs/index.ts";
import { type Blend, blendAngle, blendLinear, blendScale } from "./blend.ts";
import { applyParent, identityPose, type Pose, TransformWithHistory } from "./transform.ts";

/** A pose for each row of a chunk. The arrays are for reading, and last until the next `beginFrame`. */
export type PoseColumns = { readonly [K in keyof Pose]: Float32Array };

type History = Columns<typeof TransformWithHistory>;

interface Channel {
  readonly now: keyof Pose;
  readonly before: keyof History;
  readonly after: keyof History;
  readonly blend: Blend;
}

function channel(now: keyof Pose, blend: Blend): Channel {
  return { now, before: `${now}Before`, after: `${now}After`, blend };
}

const CHANNELS: readonly Channel[] = [
  channel("x", blendLinear),
  channel("y", blendLinear),
  channel("rotation", blendAngle),
  channel("scaleX", blendScale),
  channel("scaleY", blendScale),
];

const transforms = query(TransformWithHistory);
const EMPTY = new Float32Array(0);

/** What is drawn for one chunk. */
class DrawnChunk {
  frame = -1;
  /** Each is either the `Transform`'s own column or one of `buffers`. */
  readonly pose: Record<keyof Pose, Float32Array> = {
    x: EMPTY,
    y: EMPTY,
    rotation: EMPTY,
    scaleX: EMPTY,
    scaleY: EMPTY,
  };
  readonly buffers: Float32Array[] = CHANNELS.map(() => EMPTY);
  /** Set for a chunk of children. */
  parents: Float64Array | undefined = undefined;
  /** For each child, 1 once its pose is in world space. */
  placed = new Uint8Array(0);
}

const bytesCache = new WeakMap<Float32Array, Buffer>();

function bytesOf(column: Float32Array): Buffer {
  return bytesCache.getOrInsertComputed(column, viewBytes);
}

function viewBytes(column: Float32Array): Buffer {
  return Buffer.from(column.buffer, column.byteOffset, column.byteLength);
}

/** Columns are longer than their chunks, and these native calls take a length without making a subarray. */
function copyRows(to: Float32Array, from: Float32Array, count: number): void {
  if (count < 64) for (let i = 0; i < count; i++) to[i] = from[i]!;
  else bytesOf(from).copy(bytesOf(to), 0, 0, count * 4);
}

function sameRows(a: Float32Array, b: Float32Array, count: number): boolean {
  return bytesOf(a).compare(bytesOf(b), 0, count * 4, 0, count * 4) === 0;
}

function keepBefore(history: History, { count }: Chunk): void {
  for (let i = 0; i < CHANNELS.length; i++) copyRows(history[CHANNELS[i]!.before], history[CHANNELS[i]!.now], count);
}

function keepAfter(history: History, { count }: Chunk): void {
  for (let i = 0; i < CHANNELS.length; i++) copyRows(history[CHANNELS[i]!.after], history[CHANNELS[i]!.now], count);
}

function readPose(pose: Pose, columns: PoseColumns, row: number): Pose {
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

/**
 * Works out where a world's entities are drawn: between their last two fixed steps, and through their parents.
 * Call `beforeStep` and `afterStep` around each fixed step and `beginFrame` before drawing, then read `ofChunk`.
 */
export class DrawnPoses {
  private alpha = 1;
  private frame = 0;
  private readonly chunks = new WeakMap<Chunk, DrawnChunk>();
  private readonly waitingChunks: DrawnChunk[] = [];
  private readonly waitingRows: number[] = [];
  private lastChunk: Chunk | undefined = undefined;
  private lastDrawn: DrawnChunk | undefined = undefined;
  private readonly child = identityPose();
  private readonly parent = identityPose();

  constructor(private readonly world: World) {}

  /** Keeps the poses that a fixed step starts from. */
  beforeStep(): void {
    this.world.eachChunk(transforms, keepBefore);
  }

  /** Keeps the poses that a fixed step ended with, by which later moves are told apart from its own. */
  afterStep(): void {
    this.world.eachChunk(transforms, keepAfter);
  }

  /**
   * Begins a picture `alpha` (0 to 1) of the way through the last step. Poses are worked out on first use and kept,
   * so call it again after changing the world.
   */
  beginFrame(alpha: number): void {
    this.alpha = alpha;
    this.frame++;
    this.lastChunk = undefined;
  }

  /** The drawn world pose of each row of a chunk whose entities have a `Transform`. */
  ofChunk(chunk: Chunk): PoseColumns {
    const drawn = this.blended(chunk);
    if (drawn === undefined) throw new Error("This chunk's entities have no Transform. Add it to the query.");
    if (drawn.parents !== undefined) for (let row = 0; row < chunk.count; row++) this.place(drawn, row);
    return drawn.pose;
  }

  /** The drawn world pose of one entity with a `Transform`, written to `out`. */
  ofEntity(entity: Entity, out: Pose = identityPose()): Pose {
    const drawn = this.blended(this.world.chunkOf(entity));
    if (drawn === undefined) throw new Error(`Entity ${entity} has no pose. Give it a Transform.`);
    const row = this.world.rowOf(entity);
    if (drawn.parents !== undefined) this.place(drawn, row);
    return readPose(out, drawn.pose, row);
  }

  private blended(chunk: Chunk): DrawnChunk | undefined {
    let drawn = this.chunks.get(chunk);
    if (drawn?.frame === this.frame) return drawn;
    const history = chunk.columns(TransformWithHistory);
    if (history === undefined) return undefined;
    if (drawn === undefined) {
      drawn = new DrawnChunk();
      this.chunks.set(chunk, drawn);
    }
    const { count } = chunk;
    drawn.frame = this.frame;
    drawn.parents = chunk.columns(ChildOf)?.parent;
    if (drawn.parents !== undefined) {
      if (drawn.placed.length < count) drawn.placed = new Uint8Array(drawn.parents.length);
      drawn.placed.fill(0, 0, count);
    }
    for (let i = 0; i < CHANNELS.length; i++) {
      const { now, before, after, blend } = CHANNELS[i]!;
      // Most games leave most columns alone, and those are drawn straight from the Transform.
      if (drawn.parents === undefined && (this.alpha === 1 || sameRows(history[before], history[after], count))) {
        drawn.pose[now] = history[now];
        continue;
      }
      if (drawn.buffers[i]!.length < count) drawn.buffers[i] = new Float32Array(history[now].length);
      drawn.pose[now] = drawn.buffers[i]!;
      blend(drawn.pose[now], history[before], history[after], history[now], count, this.alpha);
    }
    return drawn;
  }

  /** Brings a child into world space, after its ancestors. It keeps a stack of its own, so any depth will do. */
  private place(start: DrawnChunk, startRow: number): void {
    const { world, waitingChunks, waitingRows } = this;
    let drawn = start;
    let row = startRow;
    while (drawn.placed[row] === 0) {
      const parent = drawn.parents![row] as Entity;
      const above = this.blendedOf(parent);
      if (above !== undefined) {
        const aboveRow = world.rowOf(parent);
        if (above.parents !== undefined && above.placed[aboveRow] === 0) {
          waitingChunks.push(drawn);
          waitingRows.push(row);
          drawn = above;
          row = aboveRow;
          continue;
        }
        applyParent(readPose(this.child, drawn.pose, row), readPose(this.parent, above.pose, aboveRow));
        writePose(drawn.pose, row, this.child);
      }
      drawn.placed[row] = 1;
      if (waitingChunks.length === 0) return;
      drawn = waitingChunks.pop()!;
      row = waitingRows.pop()!;
    }
  }

  /** Neighbouring children tend to have their parents in one chunk, so the last one is remembered. */
  private blendedOf(entity: Entity): DrawnChunk | undefined {
    if (!this.world.isAlive(entity)) return undefined;
    const chunk = this.world.chunkOf(entity);
    if (chunk !== this.lastChunk) {
      this.lastChunk = chunk;
      this.lastDrawn = this.blended(chunk);
    }
    return this.lastDrawn;
  }
}
