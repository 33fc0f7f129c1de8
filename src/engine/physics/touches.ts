import type { AnyComponent, Entity, EventType, World } from "../ecs/index.ts";

/** Two entities whose colliders touch. */
export interface Touch {
  readonly a: Entity;
  readonly b: Entity;
  /** Whether a sensor found it, so that neither was stopped. */
  readonly sensor: boolean;
}

/** The events of one dimension's plugin. */
export interface TouchEvents {
  readonly started: EventType<Touch>;
  readonly ended: EventType<Touch>;
}

interface Pair {
  readonly touch: Touch;
  /** How many pairs of their colliders touch. */
  count: number;
  announced: boolean;
}

const NONE: readonly never[] = Object.freeze([]);

/**
 * Turns Rapier's events about colliders into events about entities. A touch that passes from one of an entity's
 * colliders to another within a step, or to a rebuilt one, goes on unbroken.
 */
export class Touches {
  private readonly pairs = new Map<Entity, Map<Entity, Pair>>();
  private readonly changed: Pair[] = [];

  report(a: Entity, b: Entity, sensor: boolean, started: boolean): void {
    let pair = this.pairs.get(a)?.get(b);
    if (pair === undefined) {
      if (!started || a === b) return;
      pair = { touch: { a, b, sensor }, count: 0, announced: false };
      this.pairs.getOrInsertComputed(a, noPairs).set(b, pair);
      this.pairs.getOrInsertComputed(b, noPairs).set(a, pair);
    }
    pair.count += started ? 1 : -1;
    this.changed.push(pair);
  }

  /** Emits what has changed since the last call. */
  announce(world: World, { started, ended }: TouchEvents): void {
    for (const pair of this.changed) {
      if (pair.announced) continue;
      pair.announced = true;
      world.emit(started, pair.touch);
    }
    for (const { touch, count } of this.changed) {
      if (count > 0 || !this.forget(touch.a, touch.b)) continue;
      this.forget(touch.b, touch.a);
      world.emit(ended, touch);
    }
    this.changed.length = 0;
  }

  has(a: Entity, b: Entity): boolean {
    return this.pairs.get(a)?.has(b) === true;
  }

  of(entity: Entity): readonly Entity[] {
    const others = this.pairs.get(entity);
    return others ? [...others.keys()] : NONE;
  }

  private forget(a: Entity, b: Entity): boolean {
    const others = this.pairs.get(a);
    if (!others?.delete(b)) return false;
    if (others.size === 0) this.pairs.delete(a);
    return true;
  }
}

function noPairs(): Map<Entity, Pair> {
  return new Map();
}

/** The touches between an entity with `first` and one with `second`, each as a pair in that order. */
export function pairsAmong(
  world: World,
  touches: readonly Touch[],
  first: AnyComponent,
  second: AnyComponent,
): Iterable<readonly [Entity, Entity]> {
  return touches.length === 0 ? NONE : matching(world, touches, first, second);
}

/** Lazy, so that an entity which the loop's body despawns is not handed out again. */
function* matching(
  world: World,
  touches: readonly Touch[],
  first: AnyComponent,
  second: AnyComponent,
): Generator<readonly [Entity, Entity]> {
  for (const { a, b } of touches) {
    if (world.has(a, first) && world.has(b, second)) yield [a, b];
    else if (world.has(b, first) && world.has(a, second)) yield [b, a];
  }
}
