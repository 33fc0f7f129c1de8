import { accessorsOf } from "./accessors.ts";
import { type AnyComponent, componentCatalog, type NamedField } from "./component.ts";
import { withDefaults } from "./plain.ts";
import { resourceCatalog } from "./resource.ts";
import { checkNoLoop } from "./simulated.ts";
import { savedType } from "./snapshot.ts";
import { Block, type Store, type Table } from "./table.ts";
import type { World } from "./world.ts";

function converted(table: Table, old: Block, next: AnyComponent, world: World): Block {
  const block = new Block(old.store, next);
  block.resize(table.capacity);
  for (let row = 0; row < table.count; row++) accessorsOf(next).write(block, row, undefined, world);
  const alike = (a: NamedField, b: NamedField): boolean => a.name === b.name && savedType(a) === savedType(b);
  for (const { field, data } of block.columns) {
    const source = old.columns.find((column) => alike(column.field, field))?.data;
    for (let i = 0; source !== undefined && i < table.count * field.size; i++) {
      data[i] = field.kind === "object" ? withDefaults(source[i], data[i]) : source[i];
    }
  }
  return block;
}

/**
 * After modules were imported again, switches a world to the newest definition of each component and resource name.
 * Fields that remain keep their values and new ones get their defaults. The older definitions no longer work with it.
 */
export function adoptDefinitions(world: World): void {
  checkNoLoop(world, "given new definitions");
  const { storage, matches, resources, states } = world.internals;
  const { tables } = storage;
  const replacements = new Map<Store, AnyComponent>();
  for (const store of tables.stores.values()) {
    const newest = componentCatalog.find(store.component.name)!;
    if (newest !== store.component) replacements.set(store, newest);
  }
  // A default can throw, so everything is made before anything is replaced.
  const blocks = tables.at.flatMap((table) =>
    table.blocks
      .filter(({ store }) => replacements.has(store))
      .map((old) => ({ table, old, block: converted(table, old, replacements.get(old.store)!, world) })),
  );
  const values = [...resources.values].flatMap(([old, value]) => {
    const type = resourceCatalog.find(old.name)!;
    return type === old ? [] : [{ old, type, value: withDefaults(value, type.create?.()) }];
  });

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
  states.splice(0, states.length, ...states.filter(({ progress }) => resources.values.has(progress)));
  tables.forgetDefinitions();
  matches.reset();
}
