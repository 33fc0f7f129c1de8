import { type AnyComponent, type Columns, checkComponent, type View } from "./component.ts";

/** A component that a query hands to its callback, or `undefined` as well if it is optional. */
export type Term = AnyComponent | undefined;

type ViewOrNone<T> = T extends AnyComponent ? View<T> : undefined;
type ColumnsOrNone<T> = T extends AnyComponent ? Columns<T> : undefined;

/** The views that `world.each` passes for a query's terms. */
export type Views<T extends readonly Term[]> = { [K in keyof T]: ViewOrNone<T[K]> };

/** The columns that `world.eachChunk` passes for a query's terms. */
export type ColumnSets<T extends readonly Term[]> = { [K in keyof T]: ColumnsOrNone<T[K]> };

export interface Clause {
  readonly role: "read" | "optional" | "with" | "without" | "added" | "changed";
  readonly components: readonly AnyComponent[];
}

declare const termTypes: unique symbol;

/** Describes a set of entities. It is immutable and belongs to no world; each method returns a new query. */
export class Query<T extends readonly Term[] = readonly Term[]> {
  /** Only carries the types; it does not exist at run time. */
  declare readonly [termTypes]?: T;

  /** @internal Use `query`. */
  constructor(
    /** @internal */
    readonly clauses: readonly Clause[],
  ) {
    for (const component of clauses.at(-1)!.components) checkComponent(component);
  }

  /** Only entities that also have all of these, which are not passed to the callback. */
  with(...components: AnyComponent[]): Query<T> {
    return this.and("with", components);
  }

  /** Only entities that have none of these. */
  without(...components: AnyComponent[]): Query<T> {
    return this.and("without", components);
  }

  /** Also passes these to the callback, as `undefined` where an entity lacks them. */
  optional<C extends AnyComponent[]>(...components: C): Query<[...T, ...{ [K in keyof C]: C[K] | undefined }]> {
    return this.and("optional", components);
  }

  /** Only entities that have all of these, and gained any since the running system last used this query. */
  added(...components: [AnyComponent, ...AnyComponent[]]): Query<T> {
    return this.and("added", components);
  }

  /** Like `added`, but a field that has another value than before counts too, however it was written. */
  changed(...components: [AnyComponent, ...AnyComponent[]]): Query<T> {
    return this.and("changed", components);
  }

  /** The query as it would be written, for messages. */
  toString(): string {
    const write = ({ role, components }: Clause): string =>
      `${role === "read" ? "query" : role}(${components.map(({ name }) => name).join(", ")})`;
    return this.clauses.map(write).join(".");
  }

  private and<U extends readonly Term[]>(role: Clause["role"], components: readonly AnyComponent[]): Query<U> {
    return new Query([...this.clauses, { role, components }]);
  }
}

/** The entities that have all of these components. Callbacks get them in this order. */
export function query<C extends AnyComponent[]>(...components: C): Query<C> {
  return new Query([{ role: "read", components }]);
}
