import type { AnyComponent, Entity, World } from "../ecs/index.ts";
import { PhysicsError } from "./error.ts";

/** Finds the bodies among an entity's ancestors, given one dimension's components. */
export class Ancestry {
  constructor(
    protected readonly world: World,
    private readonly components: Readonly<Record<"transform" | "body" | "character", AnyComponent>>,
  ) {}

  /** The nearest ancestor that has a `Body` or is a `Character`. */
  bodyAbove(entity: Entity): Entity | undefined {
    const { body, character } = this.components;
    let parent = this.parentOf(entity);
    while (parent !== undefined && !this.world.has(parent, body) && !this.world.has(parent, character)) {
      parent = this.parentOf(parent);
    }
    return parent;
  }

  refuseNesting(entity: Entity): void {
    const above = this.bodyAbove(entity);
    if (above === undefined) return;
    throw new PhysicsError(
      `Entity ${entity} and its ancestor ${above} both move by physics. Give the child only a collider, or no parent.`,
    );
  }

  /** As in drawing, a parent without a transform ends the chain. */
  protected parentOf(entity: Entity): Entity | undefined {
    const parent = this.world.parentOf(entity);
    return this.world.has(parent, this.components.transform) ? parent : undefined;
  }
}
