import { addToRows, despawnRows, isRepeatable, removeFromRows, spawnRows } from "./batch.ts";
import type { AnyComponent, ComponentValue, View } from "./component.ts";
import { type Entity, slotOf } from "./entity.ts";
import { EcsError } from "./errors.ts";
import type { EventType } from "./events.ts";
import { ChildOf } from "./hierarchy.ts";
import { Internals } from "./internals.ts";
import type { Callback, Loop } from "./loops.ts";
import type { Match } from "./matches.ts";
import { checkValue, merge, ownCopy, type Part, prefab } from "./prefab.ts";
import type { ColumnSets, Query, Term, Views } from "./query.ts";
import type { Resource } from "./resource.ts";
import type { State } from "./state.ts";
import type { Storage } from "./storage.ts";
import type { Chunk, Store } from "./table.ts";

/**
 * Entities with their components, resources and events.
 *
 * Anything may be spawned, despawned, added or removed inside a loop. `isAlive`, `has` and `get` show the change at
 * once, and `each` skips despawned entities. Queries otherwise show it when the outermost loop has ended.
 */
export class World {
  /** @internal */
  readonly internals: Internals = new Internals(this);
  private readonly storage: Storage = this.internals.storage;

  /** Makes an entity. Later parts override earlier ones field by field. */
  spawn(...parts: Part[]): Entity {
    const values = parts as ComponentValue[];
    const table = this.storage.tableFor(values);
    if (table === undefined) return this.spawnMerged(parts);
    for (let i = 0; i < values.length; i++) {
      if (values[i]!.component === ChildOf) this.internals.hierarchy.admit(values[i]!.values);
    }
    return this.storage.spawn(table, values);
  }

  /** Makes `count` entities from the same parts, then calls `setUp` for each. */
  spawnBatch(count: number, parts: readonly Part[], setUp?: (entity: Entity, index: number) => void): void {
    if (!Number.isInteger(count) || count < 0) {
      throw new EcsError(`spawnBatch() needs a whole number of entities, 0 or more, but got ${count}.`);
    }
    const { storage } = this;
    const recipe = prefab(...parts);
    storage.slots.reserve(count);
    let spawned: ArrayLike<number>;
    if (count > 0 && storage.depth === 0 && recipe.children.length === 0 && recipe.values.every(isRepeatable)) {
      const table = storage.tableFor(recipe.values)!;
      spawnRows(storage, table, recipe.values, count);
      if (setUp === undefined) return;
      spawned = table.ids.slice(table.count - count, table.count);
    } else spawned = Array.from({ length: count }, () => this.spawn(recipe));
    if (setUp !== undefined) for (let i = 0; i < count; i++) setUp(spawned[i] as Entity, i);
  }

  /** Removes an entity and its descendants. Returns false if it was already gone. */
  despawn(entity: Entity): boolean {
    if (!this.storage.slots.isAlive(entity)) return false;
    const { hierarchy } = this.internals;
    if (hierarchy.children.size > 0 && hierarchy.children.has(entity)) {
      for (const member of hierarchy.family(entity)) this.storage.despawn(member);
    } else this.storage.despawn(entity);
    return true;
  }

  /** Despawns every entity of a query. */
  despawnAll(query: Query): void {
    const match = this.internals.matches.of(query);
    if (this.takesWholeTables(match) && this.internals.hierarchy.children.size === 0) {
      despawnRows(this.storage, match.tables());
    } else this.visit(match, (entity) => this.despawn(entity));
  }

  /** Whether the entity exists. */
  isAlive(entity: Entity | undefined): boolean {
    return entity !== undefined && this.storage.slots.isAlive(entity);
  }

  /** Gives an entity a component. One that it already has is replaced whole, with defaults for fields not given. */
  add(entity: Entity, value: ComponentValue): void {
    const { storage } = this;
    const { component, values } = checkValue(value);
    if (!storage.slots.isAlive(entity)) throw notAlive(entity, `add ${component.name} to`);
    const store = storage.tables.storeOf(component);
    if (component === ChildOf) this.setParent(entity, store, values);
    else storage.add(entity, store, values);
  }

  /** Gives every entity of a query a component. */
  addAll(query: Query, value: ComponentValue): void {
    const match = this.internals.matches.of(query);
    if (isRepeatable(checkValue(value)) && this.takesWholeTables(match)) addToRows(this.storage, match.tables(), value);
    else this.visit(match, (entity) => this.add(entity, ownCopy(value)));
  }

  /** Takes a component from an entity. Returns false if it had none, or is gone. */
  remove(entity: Entity, component: AnyComponent): boolean {
    const { storage } = this;
    return storage.slots.isAlive(entity) && storage.remove(entity, storage.tables.storeOf(component));
  }

  /** Takes a component from every entity of a query. */
  removeAll(query: Query, component: AnyComponent): void {
    const { storage } = this;
    const match = this.internals.matches.of(query);
    if (this.takesWholeTables(match)) removeFromRows(storage, match.tables(), storage.tables.storeOf(component));
    else this.visit(match, (entity) => this.remove(entity, component));
  }

  /** Whether the entity exists and has the component. */
  has(entity: Entity | undefined, component: AnyComponent): boolean {
    return this.isAlive(entity) && this.storage.shapeOf(entity!).has(this.storage.tables.storeOf(component));
  }

  /** A view of an entity's component, if it has it. The view may be kept: it follows the entity. */
  get<C extends AnyComponent>(entity: Entity | undefined, component: C): View<C> | undefined {
    if (!this.has(entity, component)) return undefined;
    const store = this.storage.tables.storeOf(component);
    return new store.accessors.Reference(this, this.storage, store, entity!) as View<C>;
  }

  /** Calls back for each entity of a query, with a view of each component. The views last for that one call. */
  each<T extends readonly Term[]>(query: Query<T>, callback: (...values: [...Views<T>, Entity]) => void): void {
    const match = this.internals.matches.of(query);
    this.iterate(match, match.rowLoop(callback as Callback), callback as Callback);
  }

  /** Calls back for each chunk of a query, with each component's columns, for plain indexed loops. */
  eachChunk<T extends readonly Term[]>(
    query: Query<T>,
    callback: (...values: [...ColumnSets<T>, Chunk]) => void,
  ): void {
    const match = this.internals.matches.of(query);
    this.iterate(match, match.chunkLoop(callback as Callback), callback as Callback);
  }

  /** How many entities a query has. */
  count(query: Query): number {
    const match = this.internals.matches.of(query);
    if (match.probes.length > 0) return this.entities(query).length;
    const tables = match.tables();
    let count = 0;
    for (let i = 0; i < tables.length; i++) count += tables[i]!.count - tables[i]!.holeCount;
    return count;
  }

  /** A new array of a query's entities. */
  entities(query: Query): Entity[] {
    const found: Entity[] = [];
    this.visit(this.internals.matches.of(query), (entity) => found.push(entity));
    return found;
  }

  /** The views and the entity of a query that has exactly one: `const [at, paddle] = world.single(paddles)`. */
  single<T extends readonly Term[]>(query: Query<T>): [...Views<T>, Entity] {
    const found = this.entities(query);
    if (found.length !== 1) {
      throw new EcsError(`single() needs exactly one entity, but ${query} has ${found.length}. Use each() instead.`);
    }
    const views = this.internals.matches.of(query).terms.map(({ store }) => this.get(found[0], store.component));
    return [...views, found[0]] as unknown as [...Views<T>, Entity];
  }

  /** A number that stays the same for as long as a query's chunks hold the same entities in the same rows. */
  version(query: Query): number {
    return this.internals.matches.of(query).version();
  }

  /** The chunk that holds a living entity. With `rowOf`, it reaches any entity's columns without allocating. */
  chunkOf(entity: Entity): Chunk {
    if (!this.storage.slots.isAlive(entity)) throw notAlive(entity, "find the chunk of");
    return this.storage.tables.at[this.storage.slots.homes[slotOf(entity)]!]!;
  }

  /** A living entity's row in its chunk, until the next structural change. */
  rowOf(entity: Entity): number {
    if (!this.storage.slots.isAlive(entity)) throw notAlive(entity, "find the row of");
    return this.storage.slots.rows[slotOf(entity)]!;
  }

  /** The entity that this one is a `ChildOf`, if any. */
  parentOf(entity: Entity): Entity | undefined {
    return this.internals.hierarchy.parentOf(entity);
  }

  /** A new array of an entity's children, oldest first. */
  childrenOf(entity: Entity): Entity[] {
    const order = (child: Entity): number => this.chunkOf(child).spawnOrder[this.rowOf(child)]!;
    return [...(this.internals.hierarchy.children.get(entity) ?? [])].sort((a, b) => order(a) - order(b));
  }

  /** This world's value of a resource. Ask each time rather than keeping it, since a load replaces it. */
  resource<T>(type: Resource<T>): T {
    return this.internals.resources.get(type);
  }

  /** Replaces the value of a resource. */
  setResource<T>(type: Resource<T>, value: NoInfer<T>): void {
    this.internals.resources.set(type, value);
  }

  /** Sends an event. Each system that reads its kind sees it once. */
  emit<T>(
    type: EventType<T>,
    ...[payload]: undefined extends T ? [payload?: NoInfer<T>] : [payload: NoInfer<T>]
  ): void {
    this.internals.events.emit(type, payload);
  }

  /** The events that the running system has not seen in an earlier run, oldest first. */
  read<T>(type: EventType<T>): readonly T[] {
    return this.internals.events.read(type, this.internals.reader) as readonly T[];
  }

  /** The entities that lost a component or were despawned with it, read like events. Recording begins on first use. */
  removed(component: AnyComponent): readonly Entity[] {
    const store = this.storage.tables.storeOf(component);
    this.internals.reportRemovals(store);
    return this.internals.events.read(store, this.internals.reader) as readonly Entity[];
  }

  /** The state that the world is in. */
  state<Name extends string>(type: State<Name>): Name {
    return this.resource(type.progress).current;
  }

  /** Changes state when the running stage ends. Asking for the current one does nothing, unless `restart` is set. */
  setState<Name extends string>(type: State<Name>, name: NoInfer<Name>, options?: { restart?: boolean }): void {
    const progress = this.resource(type.progress);
    progress.next = type.check(name) !== progress.current || options?.restart ? name : null;
    if (!this.internals.states.includes(type)) this.internals.states.push(type);
  }

  private spawnMerged(parts: readonly Part[]): Entity {
    const { values, children } = merge(parts, true);
    const entity = this.spawn(...values);
    try {
      for (const child of children) this.spawn(child, ChildOf({ parent: entity }));
    } catch (error) {
      this.despawn(entity);
      throw error;
    }
    return entity;
  }

  private setParent(child: Entity, store: Store, values: ComponentValue["values"]): void {
    const { hierarchy } = this.internals;
    hierarchy.admit(values, child);
    const previous = hierarchy.parentOf(child);
    this.storage.add(child, store, values);
    if (previous === undefined) return;
    hierarchy.unlink(child, previous);
    hierarchy.added(child);
  }

  private takesWholeTables(match: Match): boolean {
    return this.storage.depth === 0 && match.probes.length === 0;
  }

  private visit(match: Match, callback: (entity: Entity) => unknown): void {
    this.iterate(match, visitEntities, callback);
  }

  private iterate(match: Match, loop: Loop, callback: Callback): void {
    this.storage.beginLoop();
    try {
      if (match.probes.length > 0) match.look(this.internals.reader);
      loop(match.tables(), callback, this, match);
    } finally {
      this.storage.endLoop();
    }
  }
}

const visitEntities: Loop = (tables, callback, _world, filter) => {
  for (const { ids, count } of tables) {
    for (let row = 0; row < count; row++) if (ids[row] !== 0 && filter.accepts(ids[row]!)) callback(ids[row] as never);
  }
};

function notAlive(entity: Entity, action: string): EcsError {
  return new EcsError(`Cannot ${action} entity ${entity}: it was despawned or never existed. Check world.isAlive().`);
}
