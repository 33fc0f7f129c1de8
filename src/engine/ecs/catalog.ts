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

/** Refuses a definition without a usable name. */
export function checkName(what: string, name: unknown): void {
  if (typeof name !== "string" || name === "") {
    throw new EcsError(`${what}() needs a name as its first argument, such as ${what}("Score", ...).`);
  }
}

/** The error for two definitions of one name in one world. */
export function nameClash(what: string, name: string): EcsError {
  return new EcsError(
    `Two different ${what}s are named "${name}". Names identify them in saves: rename one, or define it once and import it.`,
  );
}
