/** Structural changes to whole tables at a time. No loop may be running. */
import type { ComponentValue } from "./component.ts";
import type { Entity } from "./entity.ts";
import type { Storage } from "./storage.ts";
import type { Store, Table } from "./table.ts";

function fill(storage: Storage, table: Table, value: ComponentValue, first: number, end: number): void {
  const store = storage.tables.storeOf(value.component);
  const block = table.blockAt[store.index]!;
  store.accessors.write(block, first, value.values, storage.world);
  for (const column of block.columns) column.repeat(first, end);
}

function notify(store: Store, table: Table, what: "added" | "removed"): void {
  if (store.observers.length > 0)
    for (let row = 0; row < table.count; row++) store.notify(what, table.ids[row] as Entity);
}

/** Whether one written row can be copied to the others. An object may not be, as each entity needs its own. */
export function isRepeatable(value: ComponentValue): boolean {
  return value.component.fields.every((field) => field.kind !== "object" && field.readOnly === undefined);
}

export function spawnRows(storage: Storage, table: Table, values: readonly ComponentValue[], count: number): void {
  const { slots, spawned } = storage;
  const first = table.count;
  slots.reserve(count);
  table.reserve(count);
  for (const value of values) fill(storage, table, value, first, first + count);
  const { ids, spawnOrder, index } = table;
  slots.takeRows(ids, index, first, first + count);
  for (let i = 0; i < count; i++) spawnOrder[first + i] = spawned + i;
  storage.spawned += count;
  table.count += count;
  table.version++;
  if (storage.observed) for (let i = 0; i < count; i++) storage.announce(table, ids[first + i] as Entity, "added");
  storage.tables.sweep();
}

export function despawnRows(storage: Storage, tables: readonly Table[]): void {
  const { slots } = storage;
  for (const table of tables) {
    if (table.count === 0) continue;
    for (const store of table.stores) notify(store, table, "removed");
    slots.releaseRows(table.ids, table.count);
    table.truncate(0);
  }
}

export function addToRows(storage: Storage, tables: readonly Table[], value: ComponentValue): void {
  const store = storage.tables.storeOf(value.component);
  for (const table of tables) if (table.count > 0 && table.has(store)) fill(storage, table, value, 0, table.count);
  for (const table of tables) {
    if (table.count === 0 || table.has(store)) continue;
    const target = storage.tables.toggled(table, store);
    target.reserve(table.count);
    fill(storage, target, value, target.count, target.count + table.count);
    notify(store, table, "added");
    target.absorb(table, storage.slots);
  }
  storage.tables.sweep();
}

export function removeFromRows(storage: Storage, tables: readonly Table[], store: Store): void {
  for (const table of tables) {
    if (table.count === 0 || !table.has(store)) continue;
    notify(store, table, "removed");
    storage.tables.toggled(table, store).absorb(table, storage.slots);
  }
  storage.tables.sweep();
}
