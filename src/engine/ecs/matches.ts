import { slotOf } from "./entity.ts";
import { EcsError } from "./errors.ts";
import { type Callback, compileChunkLoop, compileRowLoop, type Filter, type Loop, type LoopTerm } from "./loops.ts";
import { type Clause, Query } from "./query.ts";
import type { Reader } from "./reader.ts";
import type { Storage } from "./storage.ts";
import type { Store, Table } from "./table.ts";
import { Watch } from "./watch.ts";

/** One component of an `added` or `changed` clause, and the stretch of time that counts as new. */
interface Probe {
  readonly watch: Watch;
  readonly role: Clause["role"];
  from: number;
  to: number;
}

/** One query in one world. */
export class Match implements Filter {
  readonly terms: LoopTerm[] = [];
  /** For each `added` or `changed` clause, its probes. */
  readonly probes: Probe[][] = [];
  private readonly required: Store[] = [];
  private readonly excluded: Store[] = [];
  private matched: readonly Table[] = [];
  private examinedList: readonly Table[] = [];
  private examined = 0;
  /** Keeps `version` rising when empty tables are dropped. */
  private droppedVersions = 0;
  private readonly rowLoops = new Map<string, Loop>();
  private readonly chunkLoops = new Map<string, Loop>();

  constructor(
    private readonly storage: Storage,
    private readonly query: Query,
    watchOf: (store: Store) => Watch,
  ) {
    for (const { role, components } of query.clauses) {
      const stores = components.map((component) => storage.tables.storeOf(component));
      if (role === "without") this.excluded.push(...stores);
      else if (role !== "optional") this.required.push(...stores);
      if (role === "read" || role === "optional") {
        this.terms.push(...stores.map((store) => ({ store, optional: role === "optional" })));
      }
      if (role === "added" || role === "changed") {
        this.probes.push(stores.map((store) => ({ watch: watchOf(store), role, from: 0, to: 0 })));
      }
    }
  }

  /** The matching tables. The array is never changed, so a running loop can keep it. */
  tables(): readonly Table[] {
    const { list } = this.storage.tables;
    if (list !== this.examinedList || list.length !== this.examined) this.examine(list);
    return this.matched;
  }

  private examine(list: readonly Table[]): void {
    if (list !== this.examinedList) {
      this.droppedVersions += this.matched.reduce((sum, table) => sum + table.version, 0);
      this.matched = [];
      this.examined = 0;
    }
    const fits = (table: Table): boolean =>
      this.required.every((store) => table.has(store)) && !this.excluded.some((store) => table.has(store));
    const found = list.slice(this.examined).filter(fits);
    // Ordered by name and not by age, so that a loaded world iterates as the saved one did.
    if (found.length > 0) this.matched = [...this.matched, ...found].sort((a, b) => (a.key < b.key ? -1 : 1));
    this.examinedList = list;
    this.examined = list.length;
  }

  version(): number {
    const tables = this.tables();
    let version = this.droppedVersions;
    for (let i = 0; i < tables.length; i++) version += tables[i]!.version;
    return version;
  }

  /** Works out what is new to `reader`. Call it inside a loop, before `accepts`. */
  look(reader: Reader): void {
    for (const probes of this.probes) {
      for (const probe of probes) {
        if (probe.role === "changed") probe.watch.scan(this.tables());
        const window = reader.look(probe, probe.role === "changed" ? probe.watch.scans : this.storage.loops);
        probe.from = window.from;
        probe.to = window.to;
      }
    }
  }

  accepts(entity: number): boolean {
    for (let i = 0; i < this.probes.length; i++) if (!anyNew(this.probes[i]!, slotOf(entity))) return false;
    return true;
  }

  /** Callbacks are told apart by their source text, since each run of a system makes a new closure. */
  rowLoop(callback: Callback): Loop {
    const text = callback.toString();
    let loop = this.rowLoops.get(text);
    if (loop === undefined) {
      loop = compileRowLoop(this.label(text), this.terms, this.probes.length > 0);
      this.rowLoops.set(text, loop);
    }
    return loop;
  }

  chunkLoop(callback: Callback): Loop {
    const text = callback.toString();
    let loop = this.chunkLoops.get(text);
    if (loop === undefined) {
      if (this.probes.length > 0) {
        throw new EcsError(`${this.query} picks single entities, so it has no chunks. Use world.each() with it.`);
      }
      loop = compileChunkLoop(this.label(text), this.terms);
      this.chunkLoops.set(text, loop);
    }
    return loop;
  }

  /** Drops the compiled loops, after components were given other fields. */
  reset(): void {
    this.rowLoops.clear();
    this.chunkLoops.clear();
  }

  /** Makes each loop's source unique, or the engine would share one profile among them. */
  private label(callbackText: string): string {
    return `${this.query}-${Bun.hash(callbackText).toString(36)}`;
  }
}

function anyNew(probes: readonly Probe[], slot: number): boolean {
  for (let i = 0; i < probes.length; i++) {
    const { watch, role, from, to } = probes[i]!;
    const time = role === "added" ? watch.addedAt[slot]! : watch.changedAt[slot]!;
    if (time > from && time <= to) return true;
  }
  return false;
}

/** One world's matches. Equal queries share one, so a query may be written inside a system. */
export class Matches {
  private readonly byQuery = new WeakMap<Query, Match>();
  private readonly byKey = new Map<string, Match>();
  private readonly watches = new Map<Store, Watch>();

  constructor(private readonly storage: Storage) {}

  of(query: Query): Match {
    return this.byQuery.get(query) ?? this.register(query);
  }

  /** Drops what was derived from components' definitions. All values of `reshaped` ones then count as changed. */
  reset(reshaped: readonly Store[]): void {
    for (const match of this.byKey.values()) match.reset();
    for (const store of reshaped) this.watches.get(store)?.reset();
  }

  private register(query: Query): Match {
    if (!(query instanceof Query)) {
      throw new EcsError(`Expected a query, such as query(Velocity), but got ${Bun.inspect(query, { depth: 0 })}.`);
    }
    const { tables } = this.storage;
    const key = query.clauses
      .map(({ role, components }) => role + components.map((c) => tables.storeOf(c).index))
      .join();
    const match = this.byKey.getOrInsertComputed(key, () => new Match(this.storage, query, (s) => this.watchOf(s)));
    this.byQuery.set(query, match);
    return match;
  }

  private watchOf(store: Store): Watch {
    return this.watches.getOrInsertComputed(store, () => {
      const watch = new Watch(this.storage, store);
      store.observers.push(watch);
      this.storage.observed = true;
      return watch;
    });
  }
}
