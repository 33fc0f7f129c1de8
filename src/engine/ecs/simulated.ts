/** Says which parts of a world are the simulation, for saves and hashes alike. */
import { Transient } from "./component.ts";
import type { Entity } from "./entity.ts";
import { EcsError } from "./errors.ts";
import type { Resource } from "./resource.ts";
import type { Block, Table } from "./table.ts";
import type { World } from "./world.ts";

export interface SimulatedTable {
  readonly table: Table;
  readonly blocks: readonly Block[];
  readonly rows: readonly number[];
}

/** Refuses work on the whole world while a loop holds changes back. */
export function checkNoLoop(world: World, action: string): void {
  if (world.internals.storage.depth > 0) {
    throw new EcsError(`A world cannot be ${action} inside world.each() or eachChunk(). Do it after the loop.`);
  }
}

export function simulatedTables(world: World): SimulatedTable[] {
  const { storage, hierarchy } = world.internals;
  const marker = storage.tables.storeOf(Transient);
  const left = new Set<number>();
  for (const table of storage.tables.list) {
    if (table.has(marker)) for (let row = 0; row < table.count; row++) left.add(table.ids[row]!);
  }
  // A set's iterator also reaches what is added on the way.
  for (const entity of left) for (const child of hierarchy.children.get(entity as Entity) ?? []) left.add(child);

  return storage.tables.list
    .map((table) => ({
      table,
      blocks: table.blocks.filter(({ store }) => !store.component.transient),
      rows: Array.from({ length: table.count }, (_, row) => row).filter((row) => !left.has(table.ids[row]!)),
    }))
    .filter(({ rows }) => rows.length > 0)
    .sort((a, b) => (a.table.key < b.table.key ? -1 : 1));
}

export function simulatedResources(world: World): [Resource<unknown>, unknown][] {
  return [...world.internals.resources.values]
    .filter(([type]) => !type.transient)
    .sort(([a], [b]) => (a.name < b.name ? -1 : 1));
}
