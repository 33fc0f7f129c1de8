/** The order in which entities are drawn. It is kept from frame to frame, and sorted again only when it may differ. */
import { type Chunk, type Columns, type Query, query, type World } from "../ecs/index.ts";
import { Transform } from "../transform/index.ts";
import type { DrawnPoses, PoseColumns } from "../transform/poses.ts";
import type { Batch } from "./batch.ts";
import { type DrawableComponent, Hidden, type Painter, ScreenSpace } from "./drawable.ts";
import { RadixSorter } from "./radix-sort.ts";

export const LAYER_BIAS = 1 << 15;

/** One painter's part of one chunk. It doubles as the `Run` that the painter is given. */
interface Group {
  painter: Painter;
  chunk: Chunk;
  columns: Columns<DrawableComponent>;
  pose: PoseColumns;
  rows: Uint32Array;
  from: number;
  to: number;
  stamp: number;
  columnStamp: number;
  /** The index of its first row among all items. */
  base: number;
}

const floatBits = new Float32Array(1);
const intBits = new Int32Array(floatBits.buffer);

/** An unsigned number that sorts as the float does, and above 0. */
function sortableBits(value: number): number {
  floatBits[0] = value + 0;
  return intBits[0]! ^ ((intBits[0]! >> 31) | 0x80000000);
}

export class DrawOrder {
  count = 0;
  private readonly queries: Query<readonly []>[] = [];
  private readonly versions: number[] = [];
  private readonly groups: Group[] = [];
  private groupCount = 0;
  private readonly sorter = new RadixSorter();
  /** By item, each key in turn. The last stays: its layer, biased, with `ySort` in the lowest bit. */
  private keys = new Uint32Array(0);
  private sortsByY = false;
  /** Triples of group, end in the sorter's order, and layer. */
  private runs = new Int32Array(48);
  private runCount = 0;
  private nextRun = 0;
  private gathering!: Painter;

  constructor(
    private readonly painters: readonly Painter[],
    private readonly screenSpace: boolean,
  ) {}

  update(world: World, poses: DrawnPoses): void {
    let changed = false;
    this.groupCount = 0;
    this.count = 0;
    for (let i = 0; i < this.painters.length; i++) {
      this.gathering = this.painters[i]!;
      this.queries[i] ??= this.queryFor(this.gathering);
      const version = world.version(this.queries[i]!);
      changed ||= version !== this.versions[i];
      this.versions[i] = version;
      // A query's loop is compiled on first use, which a kind that the game never draws is spared.
      if (world.count(this.queries[i]!) > 0) world.eachChunk(this.queries[i]!, this.gather);
    }
    for (let i = 0; i < this.groupCount; i++) {
      const group = this.groups[i]!;
      const { chunk } = group;
      const columnStamp = chunk.stamp(group.painter.component);
      // Stamps only rise, so their sum is the same only while both are.
      const stamp = poses.stampOf(chunk) + columnStamp;
      changed ||=
        (this.sortsByY && stamp !== group.stamp) || (columnStamp !== group.columnStamp && this.layersChanged(group));
      group.pose = poses.ofChunk(chunk);
      group.stamp = stamp;
      group.columnStamp = columnStamp;
    }
    if (changed) this.sort();
  }

  rewind(): void {
    this.nextRun = 0;
  }

  /** Paints what is left up to and including a layer. */
  paintThrough(batch: Batch, layer: number): void {
    const { runs } = this;
    for (; this.nextRun < this.runCount && runs[this.nextRun * 3 + 2]! <= layer; this.nextRun++) {
      const at = this.nextRun * 3;
      const group = this.groups[runs[at]!]!;
      group.rows = this.sorter.order;
      group.from = at === 0 ? 0 : runs[at - 2]!;
      group.to = runs[at + 1]!;
      group.painter.paint(batch, group);
    }
  }

  private queryFor({ component }: Painter): Query<readonly []> {
    const visible = query().with(Transform, component).without(Hidden);
    return this.screenSpace ? visible.with(ScreenSpace) : visible.without(ScreenSpace);
  }

  private readonly gather = (chunk: Chunk): void => {
    this.groups[this.groupCount] ??= {
      painter: this.gathering,
      chunk,
      columns: undefined!,
      pose: undefined!,
      rows: this.keys,
      from: 0,
      to: 0,
      stamp: Number.NaN,
      columnStamp: 0,
      base: 0,
    };
    const group = this.groups[this.groupCount++]!;
    group.painter = this.gathering;
    group.chunk = chunk;
    group.columns = chunk.peek(this.gathering.component)!;
    group.base = this.count;
    this.count += chunk.count;
  };

  private layersChanged({ columns: { layer, ySort }, base, chunk: { count } }: Group): boolean {
    const { keys } = this;
    let difference = 0;
    for (let row = 0; row < count; row++)
      difference |= keys[base + row]! ^ (((layer[row]! + LAYER_BIAS) << 1) | ySort[row]!);
    return difference !== 0;
  }

  private sort(): void {
    const { sorter, count } = this;
    if (this.keys.length < count) this.keys = new Uint32Array(Math.ceil(count * 1.25));
    sorter.reset(count);
    const newest = this.readAges();
    sorter.sortBy(this.keys);
    if (newest >= 2 ** 32) sorter.sortBy(this.highAges());
    if (this.sortsByY) sorter.sortBy(this.heights());
    sorter.sortBy(this.layers());
    this.findRuns();
  }

  /** Returns the newest, and notes whether anything sorts by height. */
  private readAges(): number {
    const { keys } = this;
    let anyY = 0;
    let newest = 0;
    for (let i = 0; i < this.groupCount; i++) {
      const { columns, base, chunk } = this.groups[i]!;
      const { ySort } = columns;
      const { spawnOrder, count } = chunk;
      for (let row = 0; row < count; row++) {
        const age = spawnOrder[row]!;
        keys[base + row] = age;
        if (age > newest) newest = age;
        anyY |= ySort[row]!;
      }
    }
    this.sortsByY = anyY !== 0;
    return newest;
  }

  private highAges(): Uint32Array {
    for (let i = 0; i < this.groupCount; i++) {
      const { base, chunk } = this.groups[i]!;
      for (let row = 0; row < chunk.count; row++) this.keys[base + row] = chunk.spawnOrder[row]! / 2 ** 32;
    }
    return this.keys;
  }

  private heights(): Uint32Array {
    const { keys } = this;
    for (let i = 0; i < this.groupCount; i++) {
      const { columns, base, chunk, pose } = this.groups[i]!;
      const { ySort } = columns;
      const { y } = pose;
      for (let row = 0, { count } = chunk; row < count; row++)
        keys[base + row] = ySort[row] ? sortableBits(y[row]!) : 0;
    }
    return keys;
  }

  private layers(): Uint32Array {
    const { keys } = this;
    for (let i = 0; i < this.groupCount; i++) {
      const { columns, base, chunk } = this.groups[i]!;
      const { layer, ySort } = columns;
      for (let row = 0, { count } = chunk; row < count; row++)
        keys[base + row] = ((layer[row]! + LAYER_BIAS) << 1) | ySort[row]!;
    }
    return keys;
  }

  private groupOf(item: number): number {
    let low = 0;
    for (let high = this.groupCount - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.groups[middle]!.base <= item) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Cuts the order where the chunk or the layer changes, and turns its items into rows. */
  private findRuns(): void {
    const { keys, count } = this;
    const { order } = this.sorter;
    this.runCount = 0;
    for (let at = 0; at < count; ) {
      const group = this.groupOf(order[at]!);
      const layer = keys[order[at]!]! >>> 1;
      const { base, chunk } = this.groups[group]!;
      for (const end = base + chunk.count; at < count; at++) {
        const item = order[at]!;
        if (item < base || item >= end || keys[item]! >>> 1 !== layer) break;
        order[at] = item - base;
      }
      if (this.runs.length === this.runCount * 3) {
        const longer = new Int32Array(this.runs.length * 2);
        longer.set(this.runs);
        this.runs = longer;
      }
      const run = this.runCount++ * 3;
      this.runs[run] = group;
      this.runs[run + 1] = at;
      this.runs[run + 2] = layer - LAYER_BIAS;
    }
  }
}
