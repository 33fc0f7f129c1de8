/**
 * Compiles the loops of `each` and `eachChunk`. Every callback gets a loop of its own, which the JIT can inline it
 * into. One shared loop would make an indirect call per entity as soon as a game had a few systems.
 */
import * as jsc from "bun:jsc";
import { compile, EXPIRED } from "./accessors.ts";
import type { Store, Table } from "./table.ts";
import type { World } from "./world.ts";

/** The JIT cannot hoist a closure's loads and checks out of a loop, but does share them among unrolled calls. */
const UNROLL = 4;

export type Callback = (...values: never[]) => unknown;

export interface Filter {
  accepts(entity: number): boolean;
}

export type Loop = (tables: readonly Table[], callback: Callback, world: World, filter: Filter) => void;

export interface LoopTerm {
  readonly store: Store;
  readonly optional: boolean;
}

/**
 * The JIT inlines only a few calls deep. A loop that was itself inlined into its system would have none left for the
 * callback and its getters, and would run five times slower. Bun has `noInline` but does not declare it.
 */
function compileLoop(label: string, scope: Record<string, unknown>, source: string): Loop {
  const loop = compile<Loop>(label, scope, source);
  (jsc as { noInline?: (loop: Loop) => void }).noInline?.(loop);
  return loop;
}

function lines(terms: readonly LoopTerm[], line: (index: number, term: LoopTerm) => string): string {
  return terms.map((term, index) => line(index, term)).join("\n");
}

function overTables(terms: readonly LoopTerm[], body: string): string {
  return `for (let t = 0; t < tables.length; t++) {
    const table = tables[t];
    const count = table.count;
    if (count === 0) continue;
    ${lines(terms, (i, { store }) => `const block${i} = table.blockAt[${store.index}]; if (block${i}) block${i}.lent = true;`)}
    ${body}
  }`;
}

export function compileRowLoop(label: string, terms: readonly LoopTerm[], filtered: boolean): Loop {
  const visit = `${lines(terms, (i) => `view${i}.$row = row;`)}
    callback(${lines(terms, (i, { optional }) => (optional ? `block${i} && view${i},` : `view${i},`))} ids[row]);`;
  const rows = `
    ${lines(terms, (i, { optional }) => {
      const aim = `{ view${i}.$block = block${i}; view${i}.$data = block${i}.data; }`;
      return optional ? `if (block${i} !== undefined) ${aim}` : aim;
    })}
    const ids = table.ids;
    let row = 0;
    while (${!filtered} && row < count - ${UNROLL - 1}) {
      ${`if (table.holeCount !== 0) break; ${visit} row++;`.repeat(UNROLL)}
    }
    for (; row < count; row++) {
      if (ids[row] === 0 ${filtered ? "|| !filter.accepts(ids[row])" : ""}) continue;
      ${visit}
    }`;
  return compileLoop(
    label,
    { EXPIRED, ...Object.fromEntries(terms.map(({ store }, i) => [`Cursor${i}`, store.accessors.Cursor])) },
    `return function each(tables, callback, world, filter) {
      ${lines(terms, (i) => `const view${i} = new Cursor${i}(world);`)}
      ${overTables(terms, rows)}
      ${lines(terms, (i) => `view${i}.$block = view${i}.$data = EXPIRED;`)}
    };`,
  );
}

export function compileChunkLoop(label: string, terms: readonly LoopTerm[]): Loop {
  const call = `callback(${lines(terms, (i, { optional }) => `block${i}${optional ? "?" : ""}.data,`)} table);`;
  return compileLoop(label, {}, `return function eachChunk(tables, callback) { ${overTables(terms, call)} };`);
}
