import { despawnRows } from "./batch.ts";
import type { Column } from "./column.ts";
import { componentCatalog } from "./component.ts";
import { decode, decodeNumber } from "./encoding.ts";
import { type Entity, GENERATION, slotOf } from "./entity.ts";
import { messageOf } from "./errors.ts";
import { ChildOf } from "./hierarchy.ts";
import { isPlainObject, withDefaults } from "./plain.ts";
import { type Resource, resourceCatalog } from "./resource.ts";
import { checkNoLoop } from "./simulated.ts";
import { type SavedChunk, type Snapshot, savedType } from "./snapshot.ts";
import { type Block, type Store, Table } from "./table.ts";
import type { World } from "./world.ts";

/** What a load did not restore. */
export interface LoadReport {
  /** Components, `Component.field`s and resources that the game no longer has, or has with another type. */
  readonly dropped: readonly string[];
}

/** A snapshot is malformed, or a hook refused a value in it. */
export class SnapshotError extends Error {
  override readonly name = "SnapshotError";
}

function need(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new SnapshotError(problem);
}

function reading<T>(what: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new SnapshotError(`${what}: ${messageOf(cause)}`, { cause });
  }
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function checkShape(snapshot: unknown): asserts snapshot is Snapshot {
  need(isPlainObject(snapshot), "it holds no world");
  const { generation, spawned, resources, chunks } = snapshot;
  need(isCount(generation) && isCount((generation + 1) * GENERATION) && isCount(spawned), "its counters are wrong");
  need(isPlainObject(resources) && Array.isArray(chunks), "its resources or entities are missing");
  const slots = new Set([0]);
  for (const chunk of chunks) {
    need(isPlainObject(chunk) && isPlainObject(chunk.components), "a chunk has no components");
    const { entities, spawnOrder } = chunk;
    need(Array.isArray(entities) && Array.isArray(spawnOrder), "a chunk has no entities");
    need(spawnOrder.length === entities.length && spawnOrder.every(isCount), "a chunk's spawn order is wrong");
    for (const id of entities) {
      need(isCount(id) && id < generation * GENERATION && !slots.has(slotOf(id)), `entity ${id} is wrong or repeated`);
      slots.add(slotOf(id));
    }
    for (const [name, fields] of Object.entries(chunk.components)) {
      need(isPlainObject(fields), `${name} has no fields`);
      for (const [field, column] of Object.entries(fields)) {
        const values = isPlainObject(column) ? column.values : undefined;
        need(Array.isArray(values) && values.length === entities.length, `${name}.${field} lacks values`);
      }
    }
  }
}

function checkHierarchy(tables: readonly Table[]): void {
  const parents = new Map<number, number | undefined>();
  for (const table of tables) {
    const column = table.columns(ChildOf)?.parent;
    for (let row = 0; row < table.count; row++) parents.set(table.ids[row]!, column?.[row]);
  }
  const walkOf = new Map<number, number>();
  for (const start of parents.keys()) {
    let link: number | undefined = start;
    for (; link !== undefined && !walkOf.has(link); link = parents.get(link)) {
      need(parents.has(link), `the parent ${link} is missing`);
      walkOf.set(link, start);
    }
    need(link === undefined || walkOf.get(link) !== start, `entity ${link} is its own ancestor`);
  }
}

/** Reads a snapshot into tables and values that the world does not see yet. */
class Loader {
  readonly dropped = new Set<string>();

  constructor(private readonly world: World) {}

  table({ entities, spawnOrder, components }: SavedChunk): Table {
    const stores = Object.keys(components).flatMap((name) => this.storeNamed(name) ?? []);
    const table = new Table(-1, "", stores);
    table.reserve(entities.length);
    table.ids.set(entities);
    table.spawnOrder.set(spawnOrder);
    table.count = entities.length;
    for (const block of table.blocks) this.fill(block, table.count, components[block.store.component.name]!);
    return table;
  }

  resources(saved: Snapshot["resources"]): Map<Resource<unknown>, unknown> {
    const values = new Map<Resource<unknown>, unknown>();
    for (const [name, data] of Object.entries(saved)) {
      const type = this.world.internals.resources.byName.get(name) ?? resourceCatalog.find(name);
      if (type === undefined || type.transient) this.dropped.add(name);
      else
        values.set(
          type,
          reading(name, () => this.value(data, type, name)),
        );
    }
    return values;
  }

  private storeNamed(name: string): Store | undefined {
    const { tables } = this.world.internals.storage;
    const component = tables.stores.get(name)?.component ?? componentCatalog.find(name);
    if (component !== undefined && !component.transient) return tables.storeOf(component);
    this.dropped.add(name);
    return undefined;
  }

  private fill(block: Block, count: number, fields: SavedChunk["components"][string]): void {
    const { component, accessors } = block.store;
    for (let row = 0; row < count; row++) accessors.write(block, row, undefined, this.world);
    for (const [name, { type, values }] of Object.entries(fields)) {
      const owner = `${component.name}.${name}`;
      const column = block.columns.find(({ field }) => field.name === name && !field.transient);
      if (column === undefined || savedType(column.field) !== type) {
        this.dropped.add(owner);
        continue;
      }
      reading(owner, () => {
        for (let row = 0; row < count; row++) this.cell(column, row, values[row], owner);
      });
    }
  }

  private cell({ field, data }: Column, row: number, saved: unknown, owner: string): void {
    if (field.array === undefined) data[row] = this.value(saved, field, owner);
    else if (field.codec?.save) data[row] = field.codec.load!(saved as string, this.world);
    else if (field.kind === "bool") data[row] = decodeNumber(saved) === 0 ? 0 : 1;
    else if (field.kind !== "vector") data[row] = decodeNumber(saved);
    else for (let i = 0; i < field.size; i++) data[row * field.size + i] = decodeNumber((saved as unknown[])[i]);
  }

  private value(
    saved: unknown,
    type: Partial<Pick<Resource<unknown>, "create" | "persistence">>,
    owner: string,
  ): unknown {
    const value = decode(saved);
    if (type.persistence) return type.persistence.load(value, this.world);
    const fallback = type.create?.();
    if (value == null || fallback == null || isPlainObject(value) || !isPlainObject(fallback)) {
      return withDefaults(value, fallback);
    }
    // It was a bare value when saved, and the game now reads fields of it.
    this.dropped.add(owner);
    return fallback;
  }
}

/** Replaces all entities, and every resource that is not transient. If it throws, the world is as it was. */
export function restoreSnapshot(world: World, snapshot: unknown): LoadReport {
  checkNoLoop(world, "loaded");
  checkShape(snapshot);
  const loader = new Loader(world);
  const loaded = snapshot.chunks.map((chunk) => loader.table(chunk));
  const values = loader.resources(snapshot.resources);
  checkHierarchy(loaded);

  const { storage, resources } = world.internals;
  const { slots, tables } = storage;
  despawnRows(storage, tables.list);
  slots.reset(
    snapshot.chunks.flatMap((chunk) => chunk.entities),
    snapshot.generation,
  );
  storage.spawned = snapshot.spawned;
  storage.observed ||= loaded.some((table) => table.columns(ChildOf) !== undefined);
  for (const source of loaded) {
    for (let row = 0; row < source.count; row++) slots.place(source.ids[row]!, slotOf(source.ids[row]!), -1, row);
    tables.tableOf(source.stores).absorb(source, slots);
  }
  for (const table of storage.observed ? tables.list : []) {
    for (let row = 0; row < table.count; row++) storage.announce(table, table.ids[row] as Entity, "added");
  }
  for (const type of resources.values.keys()) if (!type.transient && type.create) resources.values.delete(type);
  for (const [type, value] of values) resources.set(type, value);
  return { dropped: [...loader.dropped] };
}
