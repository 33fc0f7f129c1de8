import type { ComponentValue } from "./component.ts";
import { type Entity, resized, Slots, slotOf } from "./entity.ts";
import { EcsError } from "./errors.ts";
import type { Block, Store, Table } from "./table.ts";
import { Tables } from "./tables.ts";
import type { World } from "./world.ts";

/**
 * Makes structural changes. Each takes effect at once for whoever asks about the entity, but while a loop runs no row
 * that a query can see is moved and no such column is replaced: `settle` does that when the outermost loop ends.
 */
export class Storage {
  readonly slots = new Slots();
  readonly tables = new Tables(this.slots);
  /** How many loops are running. */
  depth = 0;
  /** How many outermost loops have begun: the clock by which additions are dated. */
  loops = 0;
  /** The next spawn order. */
  spawned = 0;
  /** Whether any component has an observer. */
  observed = false;
  /** The row of what `locate` last found. */
  locatedRow = 0;
  private unsettled = false;
  private moving = new Int32Array(64);
  private movingCount = 0;
  private readonly holed: Table[] = [];
  private readonly nurseries: Table[] = [];
  private readonly staged: Store[] = [];

  constructor(readonly world: World) {}

  beginLoop(): void {
    if (this.depth++ === 0) this.loops++;
  }

  endLoop(): void {
    if (--this.depth === 0 && this.unsettled) this.settle();
  }

  /** The table of the components that a living entity has now. */
  shapeOf(entity: number): Table {
    return this.tables.at[this.slots.targets[slotOf(entity)]!]!;
  }

  /** The table for a list of values, or undefined if it holds a prefab or a component twice. */
  tableFor(values: readonly Partial<ComponentValue>[]): Table | undefined {
    const { tables } = this;
    let table = tables.root;
    for (let i = 0; i < values.length; i++) {
      const component = values[i]?.component;
      if (component === undefined) return undefined;
      const store = tables.storeOf(component);
      if (table.has(store)) return undefined;
      table = tables.toggled(table, store);
    }
    return table;
  }

  spawn(table: Table, values: readonly ComponentValue[]): Entity {
    const home = this.depth === 0 ? table : this.tables.nurseryOf(table);
    const row = home.count;
    home.reserve(1);
    this.slots.reserve(1);
    // Values come first, so that one that is refused leaves no half-made entity.
    for (let i = 0; i < values.length; i++) {
      const value = values[i]!;
      const store = this.tables.storeOf(value.component);
      store.accessors.write(home.blockAt[store.index]!, row, value.values, this.world);
    }
    const entity = this.slots.take(home.index, row);
    home.ids[row] = entity;
    home.spawnOrder[row] = this.spawned++;
    home.count = row + 1;
    home.version++;
    if (home === table) this.tables.sweep();
    else if (row === 0) {
      this.nurseries.push(home);
      this.unsettled = true;
    }
    if (this.observed) this.announce(table, entity, "added");
    return entity;
  }

  /** Despawns a living entity. */
  despawn(entity: Entity): void {
    const { slots } = this;
    const slot = slotOf(entity);
    if (this.observed) this.announce(this.shapeOf(entity), entity, "removed");
    this.vacate(this.tables.at[slots.homes[slot]!]!, slots.rows[slot]!);
    slots.targets[slot] = slots.homes[slot]!;
    slots.release(entity);
    this.changed();
  }

  /** Adds a component to a living entity, or replaces the one it has. */
  add(entity: Entity, store: Store, values: ComponentValue["values"]): void {
    const { homes, targets, rows } = this.slots;
    const slot = slotOf(entity);
    const home = this.tables.at[homes[slot]!]!;
    const shape = targets[slot] === home.index ? home : this.tables.at[targets[slot]!]!;
    const block = home.blockAt[store.index];
    if (block !== undefined) store.accessors.write(block, rows[slot]!, values, this.world);
    else this.stage(entity, store, values);
    if (shape === home ? block !== undefined : shape.has(store)) return;
    this.retarget(slot, shape, store);
    if (this.observed) store.notify("added", entity);
    this.changed();
  }

  /** Removes a component from a living entity, and says whether it had it. */
  remove(entity: Entity, store: Store): boolean {
    const shape = this.shapeOf(entity);
    if (!shape.has(store)) return false;
    if (this.observed) store.notify("removed", entity);
    this.retarget(slotOf(entity), shape, store);
    this.changed();
    return true;
  }

  /** Finds the block that holds an entity's component, and leaves the row in `locatedRow`. */
  locate(entity: number, store: Store): Block {
    const { slots } = this;
    if (!slots.isAlive(entity) || !this.shapeOf(entity).has(store)) throw this.lost(entity, store);
    const slot = slotOf(entity);
    this.locatedRow = slots.rows[slot]!;
    return this.tables.at[slots.homes[slot]!]!.blockAt[store.index] ?? this.locateStaged(entity, store);
  }

  announce(table: Table, entity: Entity, what: "added" | "removed"): void {
    const { stores } = table;
    for (let i = 0; i < stores.length; i++) stores[i]!.notify(what, entity);
  }

  private lost(entity: number, store: Store): EcsError {
    const why = this.slots.isAlive(entity) ? "the component was removed" : "the entity was despawned";
    return new EcsError(`The ${store.component.name} of entity ${entity} was used after ${why}. Read it before that.`);
  }

  private locateStaged(entity: number, store: Store): Block {
    const staging = store.staging;
    for (; store.indexed < staging.count; store.indexed++) {
      store.stagedRows.set(staging.ids[store.indexed]!, store.indexed);
    }
    this.locatedRow = store.stagedRows.get(entity)!;
    return staging.blocks[0]!;
  }

  private stage(entity: Entity, store: Store, values: ComponentValue["values"]): void {
    const { staging } = store;
    const row = staging.count;
    staging.reserve(1);
    store.accessors.write(staging.blocks[0]!, row, values, this.world);
    staging.ids[row] = entity;
    staging.count = row + 1;
    if (row === 0) this.staged.push(store);
  }

  private retarget(slot: number, shape: Table, store: Store): void {
    this.slots.targets[slot] = this.tables.toggled(shape, store).index;
    if (this.movingCount === this.moving.length) this.moving = resized(this.moving, this.movingCount * 2);
    this.moving[this.movingCount++] = slot;
  }

  private vacate(table: Table, row: number): void {
    if (table.holeCount === 0) this.holed.push(table);
    table.vacate(row);
  }

  private changed(): void {
    if (this.depth === 0) this.settle();
    else this.unsettled = true;
  }

  private settle(): void {
    const { slots, holed, nurseries, staged } = this;
    this.moveRows();
    while (holed.length > 0) holed.pop()!.compact(slots);
    while (nurseries.length > 0) {
      const nursery = nurseries.pop()!;
      nursery.main.absorb(nursery, slots);
    }
    while (staged.length > 0) this.unstage(staged.pop()!);
    this.unsettled = false;
    this.tables.sweep();
  }

  /** Entities that go from one table to another tend to come in runs, which are copied column by column. */
  private moveRows(): void {
    const { homes, targets, rows } = this.slots;
    const { moving, movingCount } = this;
    for (let i = 0; i < movingCount; ) {
      const from = homes[moving[i]!]!;
      const to = targets[moving[i]!]!;
      if (from === to) {
        i++;
        continue;
      }
      const source = this.tables.at[from]!;
      const target = this.tables.at[to]!;
      const first = target.count;
      let count = 0;
      // The front of the list is done with, and is reused for the rows that the run leaves.
      for (; i < movingCount; i++) {
        const slot = moving[i]!;
        if (homes[slot] !== from || targets[slot] !== to) break;
        moving[count] = rows[slot]!;
        homes[slot] = to;
        rows[slot] = first + count++;
      }
      if (source.holeCount === 0) this.holed.push(source);
      target.take(source, moving, count);
    }
    this.movingCount = 0;
  }

  /** Copies staged values to the rows that their entities have moved to, again in runs. */
  private unstage(store: Store): void {
    const { ids, homes, rows } = this.slots;
    const staging = store.staging;
    const { ids: entities, count } = staging;
    const { columns } = staging.blocks[0]!;
    if (this.moving.length < count) this.moving = resized(this.moving, count);
    const { moving } = this;
    for (let first = 0; first < count; ) {
      const home = homes[slotOf(entities[first]!)]!;
      let end = first;
      for (; end < count; end++) {
        const slot = slotOf(entities[end]!);
        if (ids[slot] !== entities[end] || homes[slot] !== home) break;
        moving[end] = rows[slot]!;
      }
      const block = end > first ? this.tables.at[home]!.blockAt[store.index] : undefined;
      if (block) block.lent = true;
      if (block) for (let i = 0; i < columns.length; i++) block.columns[i]!.scatter(moving, columns[i]!, first, end);
      first = Math.max(end, first + 1);
    }
    staging.truncate(0);
    if (store.indexed > 0) store.stagedRows.clear();
    store.indexed = 0;
  }
}
