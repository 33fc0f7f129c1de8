import { EcsError } from "./errors.ts";

declare const entityBrand: unique symbol;

/** Names one entity of one world. It is never 0, and is never given out again after a despawn. */
export type Entity = number & { readonly [entityBrand]: true };

/** An id is `generation * GENERATION + slot`, which leaves 29 of a double's 53 bits for the generation. */
export const GENERATION = 2 ** 24;

/** How many entities a world can hold at once. */
export const MAX_ENTITIES = GENERATION - 1;

/** The slot in an entity's id. */
export function slotOf(entity: number): number {
  return entity & 0xffffff;
}

/** The next id of an entity's slot, which is never below `floor`. */
function successor(entity: number, floor: number): number {
  return entity < floor ? floor + slotOf(entity) : entity + GENERATION;
}

/** A copy of `array` that is `length` elements long. */
export function resized<A extends Float64Array | Int32Array>(array: A, length: number): A {
  const copy = new (array.constructor as new (length: number) => A)(length);
  copy.set(array.subarray(0, length));
  return copy;
}

/** Gives out ids, and records for each where its entity is stored. All arrays are indexed by slot. */
export class Slots {
  /** The id of the entity in the slot; for a free slot, minus the id that it gives out next. */
  ids = new Float64Array(64).fill(-1, 0, 1);
  /** The table that holds the entity's row. */
  homes = new Int32Array(64);
  rows = new Int32Array(64);
  /** The table of the components it has now. It differs from its home while a loop holds rows in place. */
  targets = new Int32Array(64);
  /** Slots below this one have been used. Slot 0 never is, so that 0 can mean "no entity". */
  end = 1;
  private free = new Int32Array(64);
  private freeCount = 0;
  /** Ids below this may have been given out before a save was loaded. */
  private floor = 0;

  isAlive(entity: number): boolean {
    const slot = slotOf(entity);
    return slot < this.end && this.ids[slot] === entity;
  }

  /** Makes sure that `take` can be called `count` times. */
  reserve(count: number): void {
    const needed = this.end + count - this.freeCount;
    if (needed > this.ids.length) this.grow(needed);
  }

  take(table: number, row: number): Entity {
    let slot: number;
    let id: number;
    if (this.freeCount > 0) {
      slot = this.free[--this.freeCount]!;
      id = -this.ids[slot]!;
    } else {
      slot = this.end++;
      id = this.floor + slot;
    }
    this.place(id, slot, table, row);
    return id as Entity;
  }

  /** Like `take`, for the rows from `first` up to `end`, whose ids it writes to `entities`. */
  takeRows(entities: Float64Array, table: number, first: number, end: number): void {
    const { ids, homes, targets, rows, free } = this;
    let { freeCount } = this;
    let row = first;
    for (; row < end && freeCount > 0; row++) {
      const slot = free[--freeCount]!;
      entities[row] = ids[slot] = -ids[slot]!;
      homes[slot] = targets[slot] = table;
      rows[slot] = row;
    }
    this.freeCount = freeCount;
    for (; row < end; row++) entities[row] = this.take(table, row);
  }

  place(id: number, slot: number, table: number, row: number): void {
    this.ids[slot] = id;
    this.homes[slot] = table;
    this.targets[slot] = table;
    this.rows[slot] = row;
  }

  release(entity: number): void {
    const slot = slotOf(entity);
    const next = successor(entity, this.floor);
    this.ids[slot] = -next;
    // A slot whose generations have run out is retired rather than wrapped.
    if (next <= Number.MAX_SAFE_INTEGER) this.free[this.freeCount++] = slot;
  }

  /** Like `release`. It goes backwards, so that the next batch takes the slots in rising order. */
  releaseRows(entities: Float64Array, count: number): void {
    const { ids, free, floor } = this;
    let { freeCount } = this;
    for (let row = count - 1; row >= 0; row--) {
      const slot = slotOf(entities[row]!);
      const next = successor(entities[row]!, floor);
      ids[slot] = -next;
      if (next <= Number.MAX_SAFE_INTEGER) free[freeCount++] = slot;
    }
    this.freeCount = freeCount;
  }

  /** A generation that no id of this world has reached. */
  unusedGeneration(): number {
    let highest = this.floor;
    for (let slot = 1; slot < this.end; slot++) highest = Math.max(highest, Math.abs(this.ids[slot]!));
    return Math.floor(highest / GENERATION) + 1;
  }

  /** Frees every slot but those of `kept`, which the caller then places. New ids start at `generation` or later. */
  reset(kept: readonly number[], generation: number): void {
    this.floor = Math.max(generation, this.unusedGeneration()) * GENERATION;
    this.end = kept.reduce((end, id) => Math.max(end, slotOf(id) + 1), 1);
    if (this.end > this.ids.length) this.grow(this.end);
    this.ids.fill(0, 1);
    for (const id of kept) this.ids[slotOf(id)] = id;
    this.freeCount = 0;
    for (let slot = this.end - 1; slot > 0; slot--) if (this.ids[slot] === 0) this.release(slot);
  }

  private grow(needed: number): void {
    if (needed > GENERATION) {
      throw new EcsError(`A world holds at most ${MAX_ENTITIES} entities. Despawn some before spawning more.`);
    }
    const length = Math.min(GENERATION, Math.max(needed, this.ids.length * 2));
    this.ids = resized(this.ids, length);
    this.homes = resized(this.homes, length);
    this.rows = resized(this.rows, length);
    this.targets = resized(this.targets, length);
    this.free = resized(this.free, length);
  }
}
