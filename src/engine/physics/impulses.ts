import type { Entity } from "../ecs/index.ts";

/** A push on an entity's body, at its centre or at a point. `V` is a vector of either dimension. */
export type Impulse<V> = V & { readonly entity: Entity; readonly at: V | undefined };

interface Pushable<V> {
  recomputeMassPropertiesFromColliders(): void;
  applyImpulse(impulse: V, wake: boolean): void;
  applyImpulseAtPoint(impulse: V, at: V, wake: boolean): void;
}

/** Empties a queue. Impulses wait in one for the step, where a body that was just spawned has its mass. */
export function applyImpulses<V>(
  queue: Impulse<V>[],
  links: { get(entity: Entity): { readonly rigid: Pushable<V> } | undefined },
): void {
  for (let impulse = queue.pop(); impulse; impulse = queue.pop()) {
    const rigid = links.get(impulse.entity)?.rigid;
    rigid?.recomputeMassPropertiesFromColliders();
    if (impulse.at) rigid?.applyImpulseAtPoint(impulse, impulse.at, true);
    else rigid?.applyImpulse(impulse, true);
  }
}
