import { EcsError } from "./errors.ts";

/**
 * The newest definition of each name in this process, so that a save can name a component or resource that its world
 * has not met yet. It holds definitions only: no world's state is in it.
 */
export class Catalog<Definition extends { readonly name: string }> {
  private readonly newest = new Map<string, Definition>();

  add(definition: Definition): Definition {
    this.newest.set(definition.name, definition);
    return definition;
  }

  find(name: string): Definition | undefined {
    return this.newest.get(name);
  }
}

export type DefinitionKind = "component" | "resource" | "event" | "state" | "action";

/** What live reload knows of definitions. Without it there is no listener and no successor. */
export const redefinitions = {
  listener: undefined as ((kind: DefinitionKind, definition: { readonly name: string }) => void) | undefined,
  successors: new WeakMap<object, object>(),
};

/** Tells live reload of a new definition, and returns that. */
export function announce<T extends { readonly name: string }>(kind: DefinitionKind, definition: T): T {
  redefinitions.listener?.(kind, definition);
  return definition;
}

/** What a definition stands for now: code from before a reload lives on in timers and callbacks. */
export function latest<T extends object>(definition: T): T {
  const successor = redefinitions.successors.get(definition) as T | undefined;
  return successor ? latest(successor) : definition;
}

/** Refuses a definition without a usable name. */
export function checkName(what: string, name: unknown): void {
  if (typeof name !== "string" || name === "") {
    throw new EcsError(`${what}() needs a name as its first argument, such as ${what}("Score", ...).`);
  }
}

/** The error for two definitions of one name in one world. */
export function nameClash(what: string, name: string): EcsError {
  return new EcsError(
    `Two different ${what}s are named "${name}". Names identify them in saves: rename one, or define it once and import it. The engine's own exports count too.`,
  );
}
