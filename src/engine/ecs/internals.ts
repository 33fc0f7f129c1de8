import { Events } from "./events.ts";
import { Hierarchy } from "./hierarchy.ts";
import { Matches } from "./matches.ts";
import { Reader } from "./reader.ts";
import { Resources } from "./resource.ts";
import type { State } from "./state.ts";
import { Storage } from "./storage.ts";
import type { Store } from "./table.ts";
import type { World } from "./world.ts";

/** The parts of a world, which the schedule and saves reach and games do not. */
export class Internals {
  readonly storage: Storage;
  readonly matches: Matches;
  readonly hierarchy: Hierarchy;
  readonly resources = new Resources();
  readonly events = new Events();
  /** The states that this world was asked to change. */
  readonly states: State[] = [];
  /** Whose turn it is to be shown events and changes. */
  reader = new Reader(false);
  private readonly reportingRemovals = new Set<Store>();

  constructor(world: World) {
    this.storage = new Storage(world);
    this.matches = new Matches(this.storage);
    this.hierarchy = new Hierarchy(this.storage);
  }

  /** From now on, each removal of the component is an event whose source is its store. */
  reportRemovals(store: Store): void {
    if (this.reportingRemovals.has(store)) return;
    this.reportingRemovals.add(store);
    store.observers.push({ added() {}, removed: (entity) => this.events.emit(store, entity) });
    this.storage.observed = true;
  }
}
