import type { Column } from "./column.ts";
import { encode } from "./encoding.ts";
import { slotOf } from "./entity.ts";
import type { Persistence } from "./field.ts";
import { checkNoLoop, simulatedResources, simulatedTables } from "./simulated.ts";
import type { World } from "./world.ts";

/** Feeds numbers to a hash in blocks. */
class Digest {
  private readonly hasher = new Bun.CryptoHasher("sha256");
  private readonly block = new Float64Array(1024);
  private length = 0;

  number(value: number): void {
    if (this.length === this.block.length) this.flush();
    // NaN has many bit patterns.
    this.block[this.length++] = Number.isNaN(value) ? Number.NaN : value;
  }

  text(value: string): void {
    this.number(value.length);
    this.flush();
    this.hasher.update(value);
  }

  finish(): string {
    this.flush();
    return this.hasher.digest("hex").slice(0, 16);
  }

  private flush(): void {
    this.hasher.update(this.block.subarray(0, this.length));
    this.length = 0;
  }
}

/** Unlike a save, a hash takes any value: a class instance counts by its `toJSON` or else its public fields. */
function describe(value: unknown, persistence: Persistence<unknown> | undefined, world: World): string {
  const seen = new Set<unknown>();
  const encoded = encode(persistence ? persistence.save(value, world) : value, (instance, _, encodeInner) => {
    if (instance === undefined || seen.has(instance)) return null;
    seen.add(instance);
    const { toJSON } = instance as { toJSON?: () => unknown };
    return encodeInner(toJSON ? toJSON.call(instance) : { ...instance });
  });
  return JSON.stringify(encoded);
}

/**
 * Sixteen hex digits that stand for the simulation: every component and resource that is not transient. Entities count
 * by their order of spawning, so ids, storage and whatever transient things came and went make no difference.
 */
export function worldHash(world: World): string {
  checkNoLoop(world, "hashed");
  const { slots } = world.internals.storage;
  const entities = simulatedTables(world)
    .filter(({ blocks }) => blocks.length > 0)
    .flatMap(({ table, blocks, rows }) => {
      const names = JSON.stringify(blocks.map(({ store }) => store.component.name));
      const shape = Number(Bun.hash.xxHash64(names) >> 11n);
      const columns = blocks.flatMap((block) => block.columns).filter(({ field }) => !field.transient);
      return rows.map((row) => ({ id: table.ids[row]!, order: table.spawnOrder[row]!, row, shape, columns }));
    })
    .sort((a, b) => a.order - b.order);
  const ranks = new Int32Array(slots.end);
  for (const [index, { id }] of entities.entries()) ranks[slotOf(id)] = index + 1;

  const digest = new Digest();
  const addCell = ({ field, data }: Column, row: number): void => {
    const cell = data[row] as number;
    if (field.kind === "entity") digest.number(slots.isAlive(cell) ? ranks[slotOf(cell)]! : 0);
    else if (field.codec?.save) digest.text(field.codec.save(cell, world));
    else if (field.array === undefined) digest.text(describe(cell, field.persistence, world));
    else for (let i = 0; i < field.size; i++) digest.number(data[row * field.size + i] as number);
  };
  for (const { shape, columns, row } of entities) {
    digest.number(shape);
    for (const column of columns) addCell(column, row);
  }
  for (const [{ name, create, persistence }, value] of simulatedResources(world)) {
    const text = describe(value, persistence, world);
    // Merely reading a resource creates it, which must not count as a change.
    if (create !== undefined && text === describe(create(), persistence, world)) continue;
    digest.text(name);
    digest.text(text);
  }
  return digest.finish();
}
