import { type Component, type ComponentValue, component } from "./component.ts";
import type { Entity } from "./entity.ts";
import { EcsError } from "./errors.ts";
import { entityRef, type FieldType } from "./field.ts";
import type { Storage } from "./storage.ts";
import type { Observer, Store } from "./table.ts";

const parent: FieldType<Entity, Float64Array> = {
  spec: { ...entityRef.spec, readOnly: "Use world.add(child, ChildOf({ parent })) to change it." },
};

/** Makes an entity the child of another, with which it is despawned. Add it again to change the parent. */
export const ChildOf: Component<{ readonly parent: typeof parent }> = component("ChildOf", { parent });

/** The way back from parents to their children. It follows `ChildOf`, which is what is saved. */
export class Hierarchy implements Observer {
  readonly children = new Map<Entity, Set<Entity>>();
  private readonly store: Store;

  constructor(private readonly storage: Storage) {
    this.store = storage.tables.storeOf(ChildOf);
    this.store.observers.push(this);
  }

  parentOf(child: Entity): Entity | undefined {
    const { storage, store } = this;
    if (!storage.slots.isAlive(child) || !storage.shapeOf(child).has(store)) return undefined;
    return storage.locate(child, store).data.parent![storage.locatedRow] as Entity;
  }

  /** Refuses a parent that is dead or that descends from `child`. Call it before any `ChildOf` is stored. */
  admit(values: ComponentValue["values"], child?: Entity): void {
    const parent = values?.parent as Entity;
    if (!this.storage.slots.isAlive(parent)) {
      throw new EcsError(`ChildOf needs a living parent, but got ${parent}. Check it with world.isAlive() first.`);
    }
    this.storage.observed = true;
    if (child === undefined || (child !== parent && !this.children.has(child))) return;
    for (let above: Entity | undefined = parent; above !== undefined; above = this.parentOf(above)) {
      if (above === child) {
        throw new EcsError(`Entity ${child} cannot be a child of ${parent}: it would be its own ancestor.`);
      }
    }
  }

  added(child: Entity): void {
    this.children.getOrInsertComputed(this.parentOf(child)!, () => new Set()).add(child);
  }

  removed(child: Entity): void {
    this.unlink(child, this.parentOf(child)!);
  }

  unlink(child: Entity, parent: Entity): void {
    const siblings = this.children.get(parent);
    siblings?.delete(child);
    if (siblings?.size === 0) this.children.delete(parent);
  }

  /** An entity and all below it, parents first. It does not recurse, so any depth will do. */
  family(root: Entity): Entity[] {
    const family = [root];
    for (let i = 0; i < family.length; i++) for (const child of this.children.get(family[i]!) ?? []) family.push(child);
    return family;
  }
}
