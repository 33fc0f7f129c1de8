/**
 * Compiles the code that reads and writes one component. Each component gets source of its own, so each property
 * access in it meets one shape and one array type, and the JIT reduces `at.x` to a typed-array load. Shared code
 * would slow down with every component that a game adds. Only field names, checked to be identifiers, are pasted in.
 */
import type { AnyComponent, ComponentValue, NamedField } from "./component.ts";
import { EcsError } from "./errors.ts";
import type { Storage } from "./storage.ts";
import type { Block, Store } from "./table.ts";
import type { World } from "./world.ts";

export interface Accessors {
  /** Sets every field of a row. If it throws, it has set none. */
  write(block: Block, row: number, values: ComponentValue["values"], world: World): void;
  /** A view that a loop moves from row to row. */
  Cursor: new (
    world: World,
  ) => object;
  /** A view that follows one entity wherever its row goes. */
  Reference: new (
    world: World,
    storage: Storage,
    store: Store,
    entity: number,
  ) => object;
}

/** Evaluates `body` with the given names in scope. */
export function compile<T>(label: string, scope: Record<string, unknown>, body: string): T {
  const source = `"use strict";\n${body}\n//# sourceURL=framewheel-ecs/${encodeURIComponent(label)}`;
  return new Function(...Object.keys(scope), source)(...Object.values(scope));
}

/** Where a cursor points once its loop has ended. */
export const EXPIRED: object = new Proxy(
  {},
  {
    get(): never {
      throw new EcsError("A view from world.each() was used after its loop. Keep the entity and use world.get().");
    },
  },
);

function read({ kind, name, lazy }: NamedField, index: number): string {
  if (lazy) return `this.$block.columns[${index}].read(this.$row)`;
  const cell = `this.$data.${name}[this.$row]`;
  if (kind === "bool") return `${cell} !== 0`;
  if (kind === "entity") return `${cell} || undefined`;
  if (kind === "vector") return `this.$block.columns[${index}].vector(this.$row)`;
  if (kind === "custom") return `field${index}.codec.decode(${cell}, this.$world)`;
  return cell;
}

function encode({ kind }: NamedField, index: number, value: string, world: string): string {
  if (kind === "bool") return `(${value} ? 1 : 0)`;
  if (kind === "entity") return `(${value} ?? 0)`;
  if (kind === "vector") return `checkVector(field${index}, ${value})`;
  if (kind === "custom") return `field${index}.codec.encode(${value}, ${world})`;
  return value;
}

function initial(field: NamedField, index: number): string {
  if (field.kind === "object") return `field${index}.create()`;
  if (field.codec && field.initial === undefined) return `field${index}.codec.column.spec.initial`;
  return encode(field, index, `field${index}.initial`, "world");
}

/** `prefix` leads the names `block`, `data` and `row`. */
function assign({ kind, name, size, lazy }: NamedField, index: number, prefix: string, value: string): string {
  const [data, row] = [`${prefix}data`, `${prefix}row`];
  if (lazy) return `${prefix}block.columns[${index}].write(${row}, ${value});`;
  if (kind !== "vector") return `${data}.${name}[${row}] = ${value};`;
  return Array.from({ length: size }, (_, i) => `${data}.${name}[${row} * ${size} + ${i}] = ${value}[${i}];`).join(" ");
}

function properties(fields: readonly NamedField[], seek: string): string {
  const property = (field: NamedField, index: number): string => {
    const store = `const stored = ${encode(field, index, "value", "this.$world")};
      ${seek} ${assign(field, index, "this.$", "stored")}`;
    return `get ${field.name}() { ${seek} return ${read(field, index)}; }
      set ${field.name}(value) { ${field.readOnly ? `refuseWrite(field${index});` : store} }`;
  };
  return fields.map(property).join("\n");
}

/** A reference keeps the world in private fields, or a failing `expect` would print all of it. */
function hidden(source: string): string {
  return source.replace(/this\.\$(world|block|data|row)\b/g, "this.#$1");
}

function source(fields: readonly NamedField[]): string {
  const unknownKey = fields.map(({ name }) => `key !== "${name}"`).join(" && ") || "true";
  const prepare = (field: NamedField, i: number): string => `const given${i} = values?.${field.name};
    const stored${i} = given${i} === undefined ? ${initial(field, i)} : ${encode(field, i, `given${i}`, "world")};`;
  return `
    ${fields.map((_, index) => `const field${index} = fields[${index}];`).join("\n")}
    function write(block, row, values, world) {
      if (values !== undefined) for (const key in values) if (${unknownKey}) checkKey(key, values);
      ${fields.map(prepare).join("\n")}
      const data = block.data;
      block.lent = true;
      ${fields.map((field, index) => assign(field, index, "", `stored${index}`)).join("\n")}
    }
    class Cursor {
      constructor(world) { this.$world = world; this.$block = EXPIRED; this.$data = EXPIRED; this.$row = 0; }
      ${properties(fields, "")}
    }
    class Reference {
      #world; #storage; #store; #block = EXPIRED; #data = EXPIRED; #row = 0;
      constructor(world, storage, store, entity) {
        this.#world = world; this.#storage = storage; this.#store = store; this.$entity = entity;
      }
      $seek() {
        this.#block = this.#storage.locate(this.$entity, this.#store);
        this.#block.lent = true;
        this.#data = this.#block.data;
        this.#row = this.#storage.locatedRow;
      }
      ${hidden(properties(fields, "this.$seek();"))}
    }
    return { write, Cursor, Reference };`;
}

function build({ name, fields, id }: AnyComponent): Accessors {
  const accessors = compile<Accessors>(
    `${name}-${id}`,
    {
      fields,
      EXPIRED,
      checkKey(key: string, values: object): void {
        if (!key.startsWith("$")) {
          const known = fields.length ? `Its fields are ${fields.map((f) => f.name).join(", ")}.` : "It is a tag.";
          throw new EcsError(`${name} has no field "${key}". ${known}`);
        }
        if (Object.getPrototypeOf(values) === Object.prototype) {
          throw new EcsError(`Spreading a view does not copy its fields. Write ${name}(view), or name each field.`);
        }
      },
      checkVector(field: NamedField, value: ArrayLike<number>): ArrayLike<number> {
        if (value?.length === field.size) return value;
        throw new EcsError(`${name}.${field.name} takes ${field.size} numbers, but got ${Bun.inspect(value)}.`);
      },
      refuseWrite(field: NamedField): never {
        throw new EcsError(`${name}.${field.name} cannot be assigned. ${field.readOnly}`);
      },
    },
    source(fields),
  );
  function toJSON(this: Record<string, unknown>): object {
    return Object.fromEntries(
      fields.filter((field) => !field.transient && !field.hidden).map((field) => [field.name, this[field.name]]),
    );
  }
  for (const { prototype } of [accessors.Cursor, accessors.Reference]) {
    Object.defineProperties(prototype, { toJSON: { value: toJSON }, [Bun.inspect.custom]: { value: toJSON } });
  }
  return accessors;
}

const compiled = new WeakMap<AnyComponent, Accessors>();

export function accessorsOf(component: AnyComponent): Accessors {
  return compiled.getOrInsertComputed(component, build);
}
