import { latest, nameClash } from "./catalog.ts";
import { type AnyComponent, checkComponent } from "./component.ts";
import type { Slots } from "./entity.ts";
import { Store, Table } from "./table.ts";

/** Empty tables are kept, since entities tend to come back to them, until there are this many more than used ones. */
const SPARE_TABLES = 512;
/** Unused rows are kept likewise, until there are this many for each entity that the world has held at once. */
const ROWS_PER_ENTITY = 8;
const SPARE_ROWS = 65_536;

/** One world's components, and a table for each set of them that is in use. */
export class Tables {
  /** Every table and nursery, by index. */
  readonly at: Table[] = [];
  /** The tables that queries match, oldest first. `sweep` replaces the array. */
  list: Table[] = [];
  readonly stores = new Map<string, Store>();
  /** The table with no components. */
  readonly root: Table;
  private readonly storeById: (Store | undefined)[] = [];
  private readonly byKey = new Map<string, Table>();
  private readonly freeIndices: number[] = [];
  private readonly ledger = { rows: 0 };
  private limit = SPARE_TABLES;

  constructor(private readonly slots: Slots) {
    this.root = this.tableOf([]);
  }

  storeOf(component: AnyComponent): Store {
    return this.storeById[component?.id] ?? this.register(component);
  }

  private register(given: AnyComponent): Store {
    checkComponent(given);
    const component = latest(given);
    const store = this.stores.getOrInsertComputed(component.name, () => new Store(component, this.stores.size));
    if (store.component !== component) throw nameClash("component", component.name);
    while (this.storeById.length <= given.id) this.storeById.push(undefined);
    this.storeById[given.id] = store;
    return store;
  }

  /** The table like `table`, with `store` if that lacks it and without it otherwise. */
  toggled(table: Table, store: Store): Table {
    return table.neighbours[store.index] ?? this.link(table, store);
  }

  private link(table: Table, store: Store): Table {
    const stores = table.has(store) ? table.stores.filter((other) => other !== store) : [...table.stores, store];
    const neighbour = this.tableOf(stores);
    while (table.neighbours.length <= store.index) table.neighbours.push(undefined);
    table.neighbours[store.index] = neighbour;
    return neighbour;
  }

  tableOf(stores: readonly Store[]): Table {
    const sorted = stores.toSorted((a, b) => (a.component.name < b.component.name ? -1 : 1));
    return this.byKey.getOrInsertComputed(sorted.map((store) => store.component.name).join("\0"), (key) => {
      const table = this.create(key, sorted);
      this.list.push(table);
      return table;
    });
  }

  nurseryOf(table: Table): Table {
    if (table.nursery === undefined) {
      table.nursery = this.create(table.key, table.stores);
      table.nursery.main = table;
    }
    return table.nursery;
  }

  private create(key: string, stores: readonly Store[]): Table {
    const table = new Table(this.freeIndices.pop() ?? this.at.length, key, stores, this.ledger);
    this.at[table.index] = table;
    return table;
  }

  /** Gives back unused tables and rows once they are many. No loop may be running, and no change pending. */
  sweep(): void {
    const rowLimit = this.slots.end * ROWS_PER_ENTITY + SPARE_ROWS;
    if (this.list.length > this.limit || this.ledger.rows > rowLimit) this.trim();
  }

  private trim(): void {
    const kept: Table[] = [];
    for (const table of this.list) {
      table.neighbours = [];
      if (table.nursery) this.drop(table.nursery);
      table.nursery = undefined;
      if (table.count === 0 && table !== this.root) {
        this.byKey.delete(table.key);
        this.drop(table);
        continue;
      }
      if (table.capacity > table.count * 2 + 1) table.resize(table.count * 2 + 1);
      kept.push(table);
    }
    this.list = kept;
    this.limit = kept.length * 2 + SPARE_TABLES;
  }

  private drop(table: Table): void {
    // A query that is not used again keeps the table, so let go of its memory here.
    table.resize(1);
    this.ledger.rows--;
    this.at[table.index] = this.root;
    this.freeIndices.push(table.index);
  }
}
