import type { AnyComponent, ComponentValue } from "./component.ts";
import { EcsError } from "./errors.ts";
import { copyPlain } from "./plain.ts";

/** What an entity is spawned from: a component's value, a bare component, or a prefab. */
export type Part = ComponentValue | Prefab;

/** A recipe for an entity and its children. Parts after it in `spawn` override it field by field. */
export class Prefab {
  /** @internal Use `prefab`. */
  constructor(
    /** @internal */
    readonly values: readonly ComponentValue[],
    /** @internal */
    readonly children: readonly Prefab[],
  ) {}

  /** A prefab like this one that also spawns these as its children. */
  withChildren(...children: Prefab[]): Prefab {
    return new Prefab(this.values, [...this.children, ...children]);
  }
}

/** Defines a prefab from components and other prefabs. Later parts override earlier ones field by field. */
export function prefab(...parts: Part[]): Prefab {
  return merge(parts, false);
}

/** Flattens parts to one value per component. With `instantiate`, objects that come from prefabs are copied. */
export function merge(parts: readonly Part[], instantiate: boolean): Prefab {
  const merged = new Map<AnyComponent, ComponentValue>();
  const children: Prefab[] = [];
  const include = (value: ComponentValue): void => {
    const earlier = merged.get(value.component);
    merged.set(value.component, earlier ? overlay(earlier, value) : value);
  };
  for (const part of parts) {
    if (part instanceof Prefab) {
      for (const value of part.values) include(instantiate ? ownCopy(value) : value);
      children.push(...part.children);
    } else include(checkValue(part));
  }
  return new Prefab([...merged.values()], children);
}

/** Refuses what is neither a component nor a component's value. */
export function checkValue(value: ComponentValue): ComponentValue {
  if (value?.component !== undefined) return value;
  throw new EcsError(`Expected a component, such as Velocity({ x: 1 }), but got ${Bun.inspect(value, { depth: 0 })}.`);
}

function overlay(earlier: ComponentValue, { component, values: later }: ComponentValue): ComponentValue {
  const values = { ...earlier.values, ...later };
  for (const { name } of component.fields) {
    values[name] = later?.[name] === undefined ? earlier.values?.[name] : later[name];
  }
  return { component, values };
}

/** A value whose object fields are copies, for when one value is given to many entities. */
export function ownCopy(value: ComponentValue): ComponentValue {
  const { component, values } = value;
  if (values === undefined || !component.fields.some((field) => field.kind === "object")) return value;
  const copy = { ...values };
  for (const { name, kind } of component.fields)
    copy[name] = kind === "object" ? copyPlain(values[name]) : values[name];
  return { component, values: copy };
}
