import { announce, Catalog, checkName } from "./catalog.ts";
import { EcsError } from "./errors.ts";
import type { FieldSpec, FieldType } from "./field.ts";

/** The fields of a component, by name. */
export type Schema = Readonly<Record<string, FieldType>>;

/** Values for some of a schema's fields. */
export type Values<S extends Schema> = keyof S extends never
  ? Record<string, never>
  : { readonly [K in keyof S]?: S[K] extends FieldType<unknown, unknown, infer Input> ? Input : never };

/** What every component is, whatever its fields. */
export interface AnyComponent<S extends Schema = Schema> {
  /** Identifies the component in saves, hashes and messages. */
  readonly name: string;
  /** The fields it was defined with. */
  readonly schema: S;
  /** Whether it is left out of saves and hashes. */
  readonly transient: boolean;
  /** @internal Unique in the process. */
  readonly id: number;
  /** @internal */
  readonly fields: readonly NamedField[];
  /** Itself, so that a bare component can stand for its default value. */
  readonly component: AnyComponent;
  /** None, as a bare component stands for its defaults. */
  readonly values: undefined;
}

/** A kind of data that entities can have. Call it to make a value to spawn or add: `Velocity({ x: 120 })`. */
export interface Component<S extends Schema> extends AnyComponent<S> {
  (values?: Values<S>): ComponentValue;
}

/** A component with values for some of its fields. A bare component stands for all its defaults. */
export interface ComponentValue {
  /** The component that the values are for. */
  readonly component: AnyComponent;
  /** The fields that were given. */
  readonly values: Readonly<Record<string, unknown>> | undefined;
}

/** One entity's component, with fields that read and write the world's columns. */
export type View<C extends AnyComponent> = Fields<C> & {
  /** The fields as a plain object, without the transient ones. */
  toJSON(): Fields<C>;
};

type Fields<C extends AnyComponent> = {
  [K in keyof C["schema"]]: C["schema"][K] extends FieldType<infer Value, unknown, unknown> ? Value : never;
};

/** A component's columns in one chunk, by field. They are longer than the chunk's `count`. */
export type Columns<C extends AnyComponent> = {
  readonly [K in keyof C["schema"]]: C["schema"][K] extends FieldType<unknown, infer Column, unknown> ? Column : never;
};

/** Options of `component`. */
export interface ComponentOptions {
  /** Not part of the simulation: left out of saves and hashes. */
  transient?: boolean;
}

export interface NamedField extends FieldSpec {
  readonly name: string;
}

export const componentCatalog = new Catalog<AnyComponent>();

let nextId = 0;

/** Defines a component. With no schema it is a tag, which only marks entities. */
export function component<S extends Schema = Record<never, never>>(
  name: string,
  schema: S = {} as S,
  options: ComponentOptions = {},
): Component<S> {
  checkName("component", name);
  const fields = Object.entries(schema).map(([key, field]) => namedField(name, key, field));
  const make = (values?: Values<S>): ComponentValue => ({ component: defined, values });
  Object.defineProperty(make, "name", { value: name });
  const defined: Component<S> = Object.assign(make, {
    schema,
    transient: options.transient ?? false,
    id: nextId++,
    fields,
    component: make as Component<S>,
    values: undefined,
  });
  componentCatalog.add(announce("component", defined));
  return defined;
}

function namedField(owner: string, name: string, field: FieldType | undefined): NamedField {
  if (!/^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name) || ["constructor", "toJSON", "__proto__"].includes(name)) {
    throw new EcsError(`${owner} cannot have a field named "${name}". Use an identifier such as "speed".`);
  }
  if (field?.spec === undefined) {
    throw new EcsError(`${owner}.${name} is not a field type. Write f32, f32(1), bool, str or object(() => value).`);
  }
  return { ...field.spec, name };
}

/** Refuses what is not a component, which is most often an import that is not initialized yet. */
export function checkComponent(candidate: AnyComponent | undefined): void {
  if (typeof candidate?.id !== "number") {
    throw new EcsError(`Expected a component, such as Velocity, but got ${Bun.inspect(candidate, { depth: 1 })}.`);
  }
}

/** Marks an entity, with its descendants, as no part of the simulation: it is neither saved nor hashed. */
export const Transient = component("Transient");
