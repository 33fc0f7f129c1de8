import { type Accessors, accessorsOf } from "./accessors.ts";
import { Column } from "./column.ts";
import type { AnyComponent, Columns } from "./component.ts";
import { type Entity, resized, type Slots, slotOf } from "./entity.ts";
import { LazyColumn } from "./lazy-column.ts";

/** Entities that have the same components, stored side by side. Row `i` of every column belongs to `entities[i]`. */
export interface Chunk {
  /** How many rows are in use. */
  readonly count: number;
  /** The entity in each row. One that was despawned during the running loop reads 0. */
  readonly entities: ArrayLike<Entity>;
  /** For each row, a number that is larger for entities spawned later, and that never changes. */
  readonly spawnOrder: Float64Array;
  /** @internal Rises whenever rows come, go or move. */
  readonly version: number;
  /** The columns of any component that this chunk's entities have. */
  columns<C extends AnyComponent>(component: C): Columns<C> | undefined;
  /** @internal As `columns`, for a reader that changes no value of the game's. */
  peek<C extends AnyComponent>(component: C): Columns<C> | undefined;
  /** @internal Rises when the component's values or rows may have changed: whenever they were lent for writing. */
  stamp(component: AnyComponent): number;
  /** @internal Gives a `lazyF32` field its column, which is empty until then. */
  wake(component: AnyComponent, field: string): void;
}

/** Is told when an entity gains or loses a component. */
export interface Observer {
  added(entity: Entity): void;
  removed(entity: Entity): void;
}

/** What one world knows about one component. */
export class Store {
  readonly observers: Observer[] = [];
  /** Holds values that were added during a loop, until their entities' rows can move. */
  staging: Table;
  /** The staging row of each entity, for the first `indexed` rows. It is filled only when someone asks. */
  readonly stagedRows = new Map<number, number>();
  indexed = 0;
  private compiled: Accessors | undefined = undefined;

  constructor(
    public component: AnyComponent,
    readonly index: number,
  ) {
    this.staging = new Table(-1, "", [this]);
  }

  /** Compiled on first use, since the engine's queries name many components that a game never has. */
  get accessors(): Accessors {
    this.compiled ??= accessorsOf(this.component);
    return this.compiled;
  }

  /** Takes another definition. The blocks that tables have of the old one must be replaced too. */
  redefine(component: AnyComponent): void {
    this.component = component;
    this.compiled = undefined;
    this.staging = new Table(-1, "", [this]);
  }

  notify(what: keyof Observer, entity: Entity): void {
    const { observers } = this;
    for (let i = 0; i < observers.length; i++) observers[i]![what](entity);
  }
}

/** One component's columns in one table. */
export class Block {
  readonly columns: Column[];
  /** The columns' arrays by field name, as users get them. */
  readonly data: Record<string, Column["data"]> = {};
  /** Set by whatever hands out or writes the columns, and cleared when `stamp` is renewed. */
  lent = true;
  stamp = 0;
  stampedVersion = 0;

  constructor(
    readonly store: Store,
    component: AnyComponent = store.component,
  ) {
    this.columns = component.fields.map((field) => (field.lazy ? new LazyColumn(field, this.data) : new Column(field)));
    this.resize(0);
  }

  resize(capacity: number): void {
    for (const column of this.columns) {
      if (capacity > 0) column.resize(capacity);
      this.data[column.field.name] = column.data;
    }
  }

  copyRow(to: number, source: Block, from: number): void {
    this.lent = true;
    const { columns } = this;
    for (let i = 0; i < columns.length; i++) columns[i]!.copyRow(to, source.columns[i]!, from);
  }
}

/** Shared by all blocks, so that one that replaces another has the higher stamp. */
let latestStamp = 0;

/** The rows of all entities that have exactly one set of components. */
export class Table implements Chunk {
  count = 0;
  capacity = 0;
  ids = new Float64Array(0);
  spawnOrder = new Float64Array(0);
  version = 0;
  /** How many rows are vacated and wait for `compact`. */
  holeCount = 0;
  private holes = new Int32Array(0);
  readonly blocks: Block[];
  /** The same blocks, by their store's index. */
  readonly blockAt: (Block | undefined)[] = [];
  /** By store index, the table that has that one component more, or less. */
  neighbours: (Table | undefined)[] = [];
  /** Takes what is spawned during a loop: growing this table would replace columns that the loop writes to. */
  nursery: Table | undefined = undefined;
  /** For a nursery, the table it serves; otherwise this table. */
  main: Table = this;

  constructor(
    readonly index: number,
    /** The components' names, which order tables the same way in every run. */
    readonly key: string,
    readonly stores: readonly Store[],
    /** Where the capacities of a world's tables are added up. */
    private readonly ledger = { rows: 0 },
  ) {
    this.blocks = stores.map((store) => new Block(store));
    for (const block of this.blocks) {
      while (this.blockAt.length <= block.store.index) this.blockAt.push(undefined);
      this.blockAt[block.store.index] = block;
    }
  }

  get entities(): ArrayLike<Entity> {
    return this.ids as ArrayLike<number> as ArrayLike<Entity>;
  }

  columns<C extends AnyComponent>(component: C): Columns<C> | undefined {
    const block = this.blockOf(component);
    if (block) block.lent = true;
    return block?.data as Columns<C> | undefined;
  }

  peek<C extends AnyComponent>(component: C): Columns<C> | undefined {
    return this.blockOf(component)?.data as Columns<C> | undefined;
  }

  stamp(component: AnyComponent): number {
    const block = this.blockOf(component)!;
    if (block.lent || block.stampedVersion !== this.version) block.stamp = ++latestStamp;
    block.lent = false;
    block.stampedVersion = this.version;
    return block.stamp;
  }

  wake(component: AnyComponent, field: string): void {
    for (const column of this.blockOf(component)!.columns)
      if (column instanceof LazyColumn && column.field.name === field) column.wake();
  }

  private blockOf(component: AnyComponent): Block | undefined {
    const { blocks } = this;
    for (let i = 0; i < blocks.length; i++) {
      if (blocks[i]!.store.component === component) return blocks[i];
    }
    return undefined;
  }

  has(store: Store): boolean {
    return this.blockAt[store.index] !== undefined;
  }

  /** Makes room for `extra` more rows. */
  reserve(extra: number): void {
    if (this.count + extra > this.capacity) this.resize(Math.max(this.count + extra, this.capacity * 2, 8));
  }

  resize(capacity: number): void {
    this.ledger.rows += capacity - this.capacity;
    this.ids = resized(this.ids, capacity);
    this.spawnOrder = resized(this.spawnOrder, capacity);
    for (const block of this.blocks) block.resize(capacity);
    this.capacity = capacity;
  }

  /** Moves the first `count` of the listed rows of `source` to the end of this table, and leaves holes there. */
  take(source: Table, rows: Int32Array, count: number): void {
    const first = this.count;
    this.reserve(count);
    for (let i = 0; i < source.blocks.length; i++) {
      const block = source.blocks[i]!;
      const columns = this.blockAt[block.store.index]?.columns;
      if (columns) for (let k = 0; k < columns.length; k++) columns[k]!.gather(first, block.columns[k]!, rows, count);
    }
    source.reserveHoles(count);
    const { ids, spawnOrder } = this;
    const { ids: sourceIds, spawnOrder: sourceOrder, holes, holeCount } = source;
    for (let i = 0; i < count; i++) {
      const row = rows[i]!;
      ids[first + i] = sourceIds[row]!;
      spawnOrder[first + i] = sourceOrder[row]!;
      sourceIds[row] = 0;
      holes[holeCount + i] = row;
    }
    source.holeCount += count;
    this.count += count;
    this.version++;
  }

  /** Moves all rows of `source`, which has no holes, to the end of this table. */
  absorb(source: Table, slots: Slots): void {
    const { count } = source;
    const first = this.count;
    this.reserve(count);
    for (const block of source.blocks) {
      const columns = this.blockAt[block.store.index]?.columns;
      if (columns) for (let i = 0; i < columns.length; i++) columns[i]!.copyRows(first, block.columns[i]!, count);
    }
    const { ids, spawnOrder, index } = this;
    const { ids: sourceIds, spawnOrder: sourceOrder } = source;
    const { homes, targets, rows } = slots;
    for (let row = 0; row < count; row++) {
      const id = sourceIds[row]!;
      const slot = slotOf(id);
      ids[first + row] = id;
      spawnOrder[first + row] = sourceOrder[row]!;
      targets[slot] = index;
      homes[slot] = index;
      rows[slot] = first + row;
    }
    this.count += count;
    this.version++;
    source.truncate(0);
  }

  /** Marks a row as unused, and leaves every row where it is. */
  vacate(row: number): void {
    this.reserveHoles(1);
    this.holes[this.holeCount++] = row;
    this.ids[row] = 0;
  }

  private reserveHoles(extra: number): void {
    if (this.holeCount + extra > this.holes.length) this.holes = resized(this.holes, (this.holeCount + extra) * 2);
  }

  /** Fills the vacated rows with rows from the end. */
  compact(slots: Slots): void {
    const { ids, spawnOrder, blocks, holes, holeCount } = this;
    const remaining = this.count - holeCount;
    let last = this.count - 1;
    for (let i = 0; remaining > 0 && i < holeCount; i++) {
      const hole = holes[i]!;
      if (hole >= remaining) continue;
      while (ids[last] === 0) last--;
      ids[hole] = ids[last]!;
      spawnOrder[hole] = spawnOrder[last]!;
      for (let k = 0; k < blocks.length; k++) blocks[k]!.copyRow(hole, blocks[k]!, last);
      last--;
      slots.rows[slotOf(ids[hole]!)] = hole;
    }
    this.holeCount = 0;
    this.truncate(remaining);
  }

  truncate(count: number): void {
    const { blocks } = this;
    for (let i = 0; i < blocks.length; i++) {
      const { columns } = blocks[i]!;
      for (let k = 0; k < columns.length; k++) columns[k]!.release(count, this.count);
    }
    this.count = count;
    this.version++;
  }
}
