import type { Column } from "./column.ts";
import { encodeNumber, encodeStrictly, type Json } from "./encoding.ts";
import { EcsError, messageOf } from "./errors.ts";
import type { FieldSpec, Persistence } from "./field.ts";
import { checkNoLoop, simulatedResources, simulatedTables } from "./simulated.ts";
import type { World } from "./world.ts";

/** One field of the entities of one chunk. */
export interface SavedColumn {
  /** What the values are. A field whose type has since changed to another of these starts from its default. */
  type: string;
  values: Json[];
}

export interface SavedChunk {
  entities: number[];
  spawnOrder: number[];
  components: Record<string, Record<string, SavedColumn>>;
}

/** A world's simulation as data that JSON can hold. */
export interface Snapshot {
  /** Above that of every id that the world had given out, so that references to despawned entities stay dead. */
  generation: number;
  spawned: number;
  resources: Record<string, Json>;
  chunks: SavedChunk[];
}

/** Numbers of every width, and booleans, are one type: each loads as any other. */
export function savedType({ kind, size, codec }: FieldSpec): string {
  if (kind === "custom") return codec?.save ? "key" : "code";
  if (kind === "vector") return `float${size}`;
  return kind === "bool" ? "number" : kind;
}

function saveValue(value: unknown, persistence: Persistence<unknown> | undefined, owner: string, world: World): Json {
  try {
    return encodeStrictly(persistence ? persistence.save(value, world) : value);
  } catch (cause) {
    throw new EcsError(`${owner} cannot be saved: ${messageOf(cause)}. Give it a persistence, or mark it transient.`, {
      cause,
    });
  }
}

function saveCell({ field, data }: Column, row: number, owner: string, world: World): Json {
  if (field.array === undefined) return saveValue(data[row], field.persistence, owner, world);
  if (field.codec?.save) return field.codec.save(data[row] as number, world);
  if (field.kind !== "vector") return encodeNumber(data[row] as number);
  return Array.from({ length: field.size }, (_, i) => encodeNumber(data[row * field.size + i] as number));
}

/** Copies everything in a world that is not transient. */
export function takeSnapshot(world: World): Snapshot {
  checkNoLoop(world, "saved");
  const { storage } = world.internals;
  const chunks = simulatedTables(world).map(({ table, blocks, rows }): SavedChunk => {
    const components = blocks.map(({ store: { component }, columns }) => {
      const fields = columns
        .filter(({ field }) => !field.transient)
        .map((column): [string, SavedColumn] => {
          const owner = `${component.name}.${column.field.name}`;
          const values = rows.map((row) => saveCell(column, row, owner, world));
          return [column.field.name, { type: savedType(column.field), values }];
        });
      return [component.name, Object.fromEntries(fields)];
    });
    return {
      entities: rows.map((row) => table.ids[row]!),
      spawnOrder: rows.map((row) => table.spawnOrder[row]!),
      components: Object.fromEntries(components),
    };
  });
  const resources = simulatedResources(world).map(([{ name, persistence }, value]) => [
    name,
    saveValue(value, persistence, `The resource ${name}`, world),
  ]);
  return {
    generation: storage.slots.unusedGeneration(),
    spawned: storage.spawned,
    resources: Object.fromEntries(resources),
    chunks,
  };
}
