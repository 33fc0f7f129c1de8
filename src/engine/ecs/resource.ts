import { announce, Catalog, checkName, latest, nameClash } from "./catalog.ts";
import { EcsError } from "./errors.ts";
import type { Persistence } from "./field.ts";

/** Options of `resource`. */
export interface ResourceOptions<T> {
  /** Not part of the simulation: left out of saves and hashes, and untouched by a load. */
  transient?: boolean;
  /** Needed to save a value that is not plain data, such as a class instance. */
  persistence?: Persistence<T>;
}

/** A value that a world has one of, such as the score. */
export interface Resource<T> extends Readonly<ResourceOptions<T>> {
  /** Identifies the resource in saves, hashes and messages. */
  readonly name: string;
  /** Makes a world's first value. */
  readonly create: (() => T) | undefined;
}

export const resourceCatalog = new Catalog<Resource<unknown>>();

/** Defines a resource. A world calls `create` on first use; without it, the value has to be set first. */
export function resource<T>(name: string, create?: () => T, options: ResourceOptions<T> = {}): Resource<T> {
  checkName("resource", name);
  if (create !== undefined && typeof create !== "function") {
    throw new EcsError(`Each world needs its own ${name}, so pass a function: resource("${name}", () => value).`);
  }
  const defined = { ...options, name, create };
  resourceCatalog.add(announce("resource", defined));
  return defined;
}

/** One world's resources. */
export class Resources {
  readonly values = new Map<Resource<unknown>, unknown>();
  readonly byName = new Map<string, Resource<unknown>>();

  get<T>(type: Resource<T>): T {
    const value = this.values.get(type);
    if (value !== undefined || this.values.has(type)) return value as T;
    if (latest(type) !== type) return this.get(latest(type));
    if (type.create === undefined) {
      throw new EcsError(
        `The resource ${type.name} has no value. Call world.setResource() first, or give it a default.`,
      );
    }
    return this.set(type, type.create());
  }

  set<T>(given: Resource<T>, value: T): T {
    const type = latest(given);
    if (this.byName.getOrInsert(type.name, type) !== type) throw nameClash("resource", type.name);
    this.values.set(type, value);
    return value;
  }
}
