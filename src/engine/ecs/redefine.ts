import { accessorsOf } from "./accessors.ts";
import { type DefinitionKind, latest, redefinitions } from "./catalog.ts";
import type { AnyComponent, NamedField } from "./component.ts";
import { isPlainObject, withDefaults } from "./plain.ts";
import type { Resource } from "./resource.ts";
import { checkNoLoop } from "./simulated.ts";
import { savedType } from "./snapshot.ts";
import type { State } from "./state.ts";
import { Block, type Store, type Table } from "./table.ts";
import type { World } from "./world.ts";

/** A definition, and the one that its module made when it was imported again. */
export interface Redefinition {
  readonly kind: DefinitionKind;
  readonly old: object;
  readonly next: object;
}

function alike(a: NamedField, b: NamedField): boolean {
  return a.name === b.name && savedType(a) === savedType(b);
}

function sameShape({ fields: a }: AnyComponent, { fields: b }: AnyComponent): boolean {
  return a.length === b.length && a.every((field, i) => alike(field, b[i]!) && field.kind === b[i]!.kind);
}

/** A world whose state was struck from the list starts again in the first. */
function mendState({ names, progress }: State, world: World): void {
  if (!world.internals.resources.values.has(progress)) return;
  const value = world.resource(progress);
  if (value.next !== null && !names.includes(value.next)) value.next = null;
  if (!names.includes(value.current)) Object.assign(value, { current: names[0], next: names[0], entered: false });
}

function converted(table: Table, old: Block, next: AnyComponent, world: World): Block {
  const block = new Block(old.store, next);
  block.resize(table.capacity);
  for (let row = 0; row < table.count; row++) accessorsOf(next).write(block, row, undefined, world);
  for (const { field, data } of block.columns) {
    const source = old.columns.find((column) => alike(column.field, field))?.data;
    for (let i = 0; source !== undefined && i < table.count * field.size; i++) {
      data[i] = field.kind === "object" ? withDefaults(source[i], data[i]) : source[i];
    }
  }
  return block;
}

/**
 * Switches a world to new definitions. Fields that remain keep their values and new ones get their defaults. From then
 * on each old definition stands for its new one, in every world.
 */
export function adoptDefinitions(world: World, changes: readonly Redefinition[]): void {
  checkNoLoop(world, "given new definitions");
  const { storage, matches, resources, states, events } = world.internals;
  const { tables } = storage;
  const successors = new Map(changes.map(({ old, next }) => [old, next]));
  const replacements = new Map<Store, AnyComponent>();
  for (const store of tables.stores.values()) {
    const next = successors.get(store.component) as AnyComponent | undefined;
    if (next) replacements.set(store, next);
  }
  // A default can throw, so everything is made before anything is replaced.
  const blocks = tables.at.flatMap((table) =>
    table.blocks
      .filter(({ store }) => replacements.has(store))
      .map((old) => ({ table, old, block: converted(table, old, replacements.get(old.store)!, world) })),
  );
  const values = [...resources.values].flatMap(([old, value]) => {
    const type = successors.get(old) as Resource<unknown> | undefined;
    if (!type) return [];
    // Only an object literal takes on new properties, and making anything else may cost GPU objects.
    return [{ old, type, value: isPlainObject(value) ? withDefaults(value, type.create?.()) : value }];
  });
  const reshaped = [...replacements].filter(([store, next]) => !sameShape(store.component, next));

  for (const [old, next] of successors) redefinitions.successors.set(old, next);
  for (const { table, old, block } of blocks) {
    table.blocks[table.blocks.indexOf(old)] = block;
    table.blockAt[old.store.index] = block;
    table.version++;
  }
  for (const [store, component] of replacements) store.redefine(component);
  for (const { old, type, value } of values) {
    resources.values.delete(old);
    resources.byName.delete(old.name);
    resources.set(type, value);
  }
  for (const { kind, old, next } of changes) {
    if (kind === "event") events.share(old, next);
    if (kind === "state") mendState(next as State, world);
  }
  states.splice(0, states.length, ...new Set(states.map(latest)));
  matches.reset(reshaped.map(([store]) => store));
}
