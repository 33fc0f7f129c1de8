/** What 2D and 3D transforms share: history around fixed steps, blending, and the walk through parents. */
import { type AnyComponent, ChildOf, type Chunk, type Entity, type Query, query, type World } from "../ecs/index.ts";
import { copyRows, isUniform, sameRows } from "../ecs/rows.ts";
import { type Channel, forgetNewRows, type History, isAsleep, wake } from "./history.ts";

const EMPTY = new Float32Array(0);
/** A chunk that keeps moving may no longer hold any ancestor, which only listing them again can show. */
const FRAMES_TO_RELIST = 128;

/** What is drawn for one chunk. */
export class DrawnChunk<Name extends string> {
  frame = -1;
  /** The same for as long as what is drawn is; NaN while it is on the move. */
  stamp = Number.NaN;
  /** The transform's stamp when each half of its history was last copied. */
  readonly kept = { before: 0, after: 0 };
  /** A bit for each channel whose two halves of history are known to be equal, while the rows are of `version`. */
  steady = 0;
  version = -1;
  /** Each is either the transform's own column or one of `buffers`. */
  readonly pose: Record<Name, Float32Array>;
  readonly buffers: Float32Array[];
  count = 0;
  /** For 3D, whose parents can shear: a matrix for each row, and the frame that they were made for. */
  matrices = EMPTY;
  matricesFrame = -1;
  /** Set for a chunk of children. */
  parents: Float64Array | undefined = undefined;
  /** For each child, 1 once it is in world space. */
  placed = new Uint8Array(0);
  /** For children: this chunk and all that their ancestors are in, as last listed, and the sum of those ones' stamps. */
  readonly family: Chunk[] = [];
  familyStamp = Number.NaN;
  familyListed = false;

  constructor(channels: readonly Channel<Name>[]) {
    this.pose = Object.fromEntries(channels.map(({ now }) => [now, EMPTY])) as Record<Name, Float32Array<ArrayBuffer>>;
    this.buffers = channels.map(() => EMPTY);
  }
}

/**
 * Works out where a world's entities are drawn: between their last two fixed steps, and through their parents.
 * Call `beforeStep` and `afterStep` around each fixed step and `beginFrame` before drawing.
 */
export abstract class DrawnTree<Name extends string> {
  private alpha = 1;
  private frame = 0;
  private readonly transforms: Query<readonly []>;
  private readonly chunks = new WeakMap<Chunk, DrawnChunk<Name>>();
  private readonly waitingChunks: DrawnChunk<Name>[] = [];
  private readonly waitingRows: number[] = [];
  private lastChunk: Chunk | undefined = undefined;
  private lastDrawn: DrawnChunk<Name> | undefined = undefined;

  constructor(
    private readonly world: World,
    private readonly transform: AnyComponent,
    private readonly channels: readonly Channel<Name>[],
  ) {
    this.transforms = query().with(transform);
  }

  /** Keeps the poses that a fixed step starts from. */
  beforeStep(): void {
    this.world.eachChunk(this.transforms, this.keepBefore);
  }

  /** Keeps the poses that a fixed step ended with, by which later moves are told apart from its own. */
  afterStep(): void {
    this.world.eachChunk(this.transforms, this.keepAfter);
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

  /** A number that stays the same while a chunk and its ancestors stand still. It takes no poses to find. */
  restingStamp(chunk: Chunk): number {
    if (!chunk.peek(ChildOf)) return this.ownStamp(chunk);
    const drawn = this.stateOf(chunk);
    const stamp = this.sumOfStamps(drawn.family);
    // Listing visits every row, so it waits for a frame in which those last listed have not changed.
    const same = stamp === drawn.familyStamp;
    drawn.familyStamp = stamp;
    if (same && drawn.familyListed) return stamp;
    drawn.familyListed = same;
    if (same || this.frame % FRAMES_TO_RELIST === 0) {
      this.listFamily(chunk, drawn.family);
      drawn.familyStamp = this.sumOfStamps(drawn.family);
    }
    return Number.NaN;
  }

  /** Turns a row from its parent's space into the world's. */
  protected abstract attach(child: DrawnChunk<Name>, row: number, parent: DrawnChunk<Name>, parentRow: number): void;

  protected placedChunk(chunk: Chunk): DrawnChunk<Name> {
    const drawn = this.blended(chunk);
    if (drawn === undefined)
      throw new Error(`This chunk's entities have no ${this.transform.name}. Add it to the query.`);
    if (drawn.parents !== undefined) for (let row = 0; row < chunk.count; row++) this.place(drawn, row);
    return drawn;
  }

  /** Only this entity's row is sure to be in world space. */
  protected placedEntity(entity: Entity, row: number): DrawnChunk<Name> {
    const drawn = this.blended(this.world.chunkOf(entity));
    if (drawn === undefined) throw new Error(`Entity ${entity} has no pose. Give it a ${this.transform.name}.`);
    if (drawn.parents !== undefined) this.place(drawn, row);
    return drawn;
  }

  protected rowOf(entity: Entity): number {
    return this.world.rowOf(entity);
  }

  private readonly keepBefore = (chunk: Chunk): void => this.keep(chunk, "before");
  private readonly keepAfter = (chunk: Chunk): void => this.keep(chunk, "after");

  private keep(chunk: Chunk, when: "before" | "after"): void {
    const drawn = this.stateOf(chunk);
    const { kept } = drawn;
    const stamp = chunk.stamp(this.transform);
    if (kept[when] === stamp) return;
    kept[when] = stamp;
    const history = chunk.peek(this.transform) as History;
    const other = when === "before" ? "after" : "before";
    const wasSteady = drawn.version === chunk.version ? drawn.steady : 0;
    drawn.version = chunk.version;
    drawn.steady = 0;
    // Most games leave most columns alone, and those cost one comparison for each step.
    for (let i = 0; i < this.channels.length; i++) {
      const channel = this.channels[i]!;
      const now = history[channel.now]!;
      const length = chunk.count * channel.size;
      if (
        isAsleep(history, channel) &&
        (kept[other] === stamp || (now[0] === channel.rest && isUniform(now, length)))
      ) {
        drawn.steady |= 1 << i;
        continue;
      }
      wake(chunk, this.transform, history, channel);
      if (kept[other] === stamp || sameRows(now, history[channel[other]]!, length)) drawn.steady |= 1 << i;
      else if (when === "after" && channel.rest !== undefined)
        forgetNewRows(history[channel.before]!, history[this.channels[0]!.before]!, length);
      if (!(wasSteady & drawn.steady & (1 << i))) copyRows(history[channel[when]]!, now, length);
    }
  }

  private isAtRest({ kept }: DrawnChunk<Name>, stamp: number): boolean {
    return this.alpha === 1 || (kept.before === stamp && kept.after === stamp);
  }

  /** NaN on the move, and for a chunk without transforms, which has no stamp to tell when a parent gains one. */
  private ownStamp(chunk: Chunk): number {
    if (!chunk.peek(this.transform)) return Number.NaN;
    const stamp = chunk.stamp(this.transform);
    if (chunk.count > 0 && !this.isAtRest(this.stateOf(chunk), stamp)) return Number.NaN;
    return chunk.peek(ChildOf) ? stamp + chunk.stamp(ChildOf) : stamp;
  }

  private sumOfStamps(chunks: readonly Chunk[]): number {
    let sum = 0;
    for (let i = 0; i < chunks.length; i++) sum += this.ownStamp(chunks[i]!);
    return sum;
  }

  private listFamily(chunk: Chunk, family: Chunk[]): void {
    family.length = 0;
    family.push(chunk);
    for (let i = 0; i < family.length; i++) {
      const parents = family[i]!.peek(ChildOf)?.parent;
      for (let row = 0; parents && row < family[i]!.count; row++) {
        const parent = parents[row] as Entity;
        if (this.world.isAlive(parent) && !family.includes(this.world.chunkOf(parent)))
          family.push(this.world.chunkOf(parent));
      }
    }
  }

  private stateOf(chunk: Chunk): DrawnChunk<Name> {
    return this.chunks.get(chunk) ?? this.chunks.getOrInsert(chunk, new DrawnChunk(this.channels));
  }

  private blended(chunk: Chunk): DrawnChunk<Name> | undefined {
    const known = this.chunks.get(chunk);
    if (known?.frame === this.frame) return known;
    const history = chunk.peek(this.transform) as History | undefined;
    if (history === undefined) return undefined;
    const drawn = known ?? this.stateOf(chunk);
    const { count } = chunk;
    drawn.frame = this.frame;
    drawn.count = count;
    drawn.parents = chunk.peek(ChildOf)?.parent;
    const stamp = chunk.stamp(this.transform);
    const atRest = drawn.parents === undefined && this.isAtRest(drawn, stamp);
    if (atRest && drawn.stamp === stamp) return drawn;
    drawn.stamp = atRest ? stamp : Number.NaN;
    if (drawn.parents !== undefined) {
      if (drawn.placed.length < count) drawn.placed = new Uint8Array(drawn.parents.length);
      drawn.placed.fill(0, 0, count);
    }
    for (let i = 0; i < this.channels.length; i++) {
      const channel = this.channels[i]!;
      const { now, before, after, size, blend } = channel;
      const length = count * size;
      const asleep = isAsleep(history, channel);
      if (!asleep) wake(chunk, this.transform, history, channel);
      const steady =
        asleep ||
        (drawn.version === chunk.version
          ? drawn.steady & (1 << i)
          : sameRows(history[before]!, history[after]!, length));
      if (atRest || (drawn.parents === undefined && steady)) {
        drawn.pose[now] = history[now]!;
        continue;
      }
      if (drawn.buffers[i]!.length < length) drawn.buffers[i] = new Float32Array(history[now]!.length);
      drawn.pose[now] = drawn.buffers[i]!;
      // While the two are equal, reading one array spares the memory traffic of the other.
      const ended = history[drawn.kept.after === stamp ? now : after]!;
      if (steady) copyRows(drawn.pose[now], history[now]!, length);
      else blend(drawn.pose[now], history[before]!, ended, history[now]!, length, this.alpha);
    }
    return drawn;
  }

  /** Brings a child into world space, after its ancestors. It keeps a stack of its own, so any depth will do. */
  private place(start: DrawnChunk<Name>, startRow: number): void {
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
        this.attach(drawn, row, above, aboveRow);
      }
      drawn.placed[row] = 1;
      if (waitingChunks.length === 0) return;
      drawn = waitingChunks.pop()!;
      row = waitingRows.pop()!;
    }
  }

  /** Neighbouring children tend to have their parents in one chunk, so the last one is remembered. */
  private blendedOf(entity: Entity): DrawnChunk<Name> | undefined {
    if (!this.world.isAlive(entity)) return undefined;
    const chunk = this.world.chunkOf(entity);
    if (chunk !== this.lastChunk) {
      this.lastChunk = chunk;
      this.lastDrawn = this.blended(chunk);
    }
    return this.lastDrawn;
  }
}
