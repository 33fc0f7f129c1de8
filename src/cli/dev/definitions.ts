/** Pairs the components, resources, events, states and actions of a new import with those that they replace. */
import { type DefinitionKind, redefinitions } from "../../engine/ecs/catalog.ts";
import { type AnyComponent, componentCatalog } from "../../engine/ecs/component.ts";
import type { Redefinition } from "../../engine/ecs/redefine.ts";
import { type Resource, resourceCatalog } from "../../engine/ecs/resource.ts";
import { gameFrames } from "./sources.ts";

interface Defined {
  readonly kind: DefinitionKind;
  readonly definition: { readonly name: string };
  /** The module whose top level made it. */
  readonly file: string;
}

export class Definitions {
  private adopted: Defined[] = [];
  private fresh: Defined[] = [];

  /** Collects the game's definitions for as long as the result is not disposed. */
  listen(): Disposable {
    this.fresh = [];
    redefinitions.listener = (kind, definition) => {
      const file = gameFrames(new Error()).at(-1)?.file;
      if (file) this.fresh.push({ kind, definition, file });
    };
    return {
      [Symbol.dispose]() {
        redefinitions.listener = undefined;
      },
    };
  }

  /** A namesake in a module that `stays` is no older version: it is a clash, and the world reports it as ever. */
  changes(stays: (file: string) => boolean): Redefinition[] {
    const candidates = new Set(this.adopted.filter(({ file }) => !stays(file)));
    return this.fresh.flatMap(({ kind, definition, file }) => {
      const namesakes = [...candidates].filter((old) => old.kind === kind && old.definition.name === definition.name);
      const old = namesakes.find((it) => it.file === file) ?? namesakes[0];
      if (!old) return [];
      candidates.delete(old);
      return [{ kind, old: old.definition, next: definition }];
    });
  }

  /** What was not defined again is remembered, since the world may still hold it when a later save brings it back. */
  accept(changes: readonly Redefinition[]): void {
    const replaced = new Set(changes.map(({ old }) => old));
    this.adopted = [...this.adopted.filter(({ definition }) => !replaced.has(definition)), ...this.fresh];
  }

  /** After a failed import, so that loading a save finds the definitions that the world has. */
  reject(): void {
    for (const { kind, definition } of this.adopted) {
      if (kind === "component") componentCatalog.add(definition as AnyComponent);
      if (kind === "resource") resourceCatalog.add(definition as Resource<unknown>);
    }
  }
}
