import { type Entity, resized, slotOf } from "./entity.ts";
import type { Storage } from "./storage.ts";
import { Block, type Observer, type Store, type Table } from "./table.ts";

/**
 * Dates the additions of one component and the changes to it. Changes are found by comparing with a copy, so writes
 * through columns and vectors count, and a component that no query watches pays nothing. Arrays are indexed by slot.
 */
export class Watch implements Observer {
  addedAt = new Float64Array(0);
  changedAt = new Float64Array(0);
  /** The clock of `changedAt`. */
  scans = 0;
  /** Whose values are in `copy`. */
  private copied = new Float64Array(0);
  private copy: Block;

  constructor(
    private readonly storage: Storage,
    private readonly store: Store,
  ) {
    this.copy = new Block(store);
    this.fit();
  }

  added(entity: Entity): void {
    this.fit();
    this.addedAt[slotOf(entity)] = this.storage.loops + 1;
    if (slotOf(entity) < this.copied.length) this.copied[slotOf(entity)] = 0;
  }

  removed(): void {}

  /** Drops the copy, after the component's fields changed. */
  reset(): void {
    this.copy = new Block(this.store);
    this.copied = new Float64Array(0);
  }

  /** Dates what has changed in these tables since they were last scanned. */
  scan(tables: readonly Table[]): void {
    const { length } = this.storage.slots.ids;
    if (this.copied.length < length) {
      this.copied = resized(this.copied, length);
      this.changedAt = resized(this.changedAt, length);
      this.copy.resize(length);
    }
    const { copy, copied, changedAt } = this;
    const now = ++this.scans;
    for (const table of tables) {
      const block = table.blockAt[this.store.index]!;
      for (let row = 0; row < table.count; row++) {
        const entity = table.ids[row]!;
        const slot = slotOf(entity);
        if (entity === 0 || (copied[slot] === entity && sameRow(block, row, copy, slot))) continue;
        copy.copyRow(slot, block, row);
        copied[slot] = entity;
        changedAt[slot] = now;
      }
    }
  }

  private fit(): void {
    const { length } = this.storage.slots.ids;
    if (this.addedAt.length < length) this.addedAt = resized(this.addedAt, length);
  }
}

function sameRow({ columns }: Block, row: number, other: Block, otherRow: number): boolean {
  for (let i = 0; i < columns.length; i++) {
    const column = columns[i]!;
    if (!column.field.transient && !column.equalsRow(row, other.columns[i]!, otherRow)) return false;
  }
  return true;
}
