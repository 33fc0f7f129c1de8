/** Rapier's colliders and what each stands for, in any dimension. */
// biome-ignore lint/suspicious/noTsIgnore: the error is there only in a game that has just the other build
// @ts-ignore
import type * as Flat from "@dimforge/rapier2d-compat";
import type { Entity, World } from "../ecs/index.ts";
import { interactionGroups } from "./fields.ts";
import type { AnyCollider, AnyColliderDesc, AnyRapier, AnyRigidBody, AnySpace } from "./space.ts";
import { Touches } from "./touches.ts";

/** One of Rapier's colliders. */
export interface AnyPiece {
  readonly entity: Entity;
  readonly body: { readonly entity: Entity; readonly rigid: AnyRigidBody };
  readonly collider: AnyCollider;
  readonly sensor: boolean;
  readonly groups: number;
  /** A character stops just short of what it meets, so a slightly larger sensor finds what it touches. */
  readonly feeler: boolean;
}

/** Which colliders a query sees. */
export interface QueryOptions {
  /** Only those whose `group` has one of these bits. Default: all. */
  mask?: number | undefined;
  /** Not this entity's, nor those of its body. */
  except?: Entity | undefined;
  /** Sensors too. Default: false. */
  sensors?: boolean | undefined;
}

/** How much larger a feeler is, in metres. */
export const FEELER_MARGIN = 0.006;

export class Pieces<P extends AnyPiece> {
  readonly touches = new Touches();
  /** The collider that each character walks with. */
  readonly walkers = new Map<P["body"], P>();
  /** A removed piece stays until the step has reported the end of its touches. */
  private readonly byHandle = new Map<number, P>();
  private readonly removed: number[] = [];
  private readonly rapier: typeof Flat;
  private readonly space: Flat.World;

  constructor(rapier: AnyRapier, space: AnySpace) {
    // What is called here is the same in both builds.
    this.rapier = rapier as typeof Flat;
    this.space = space as Flat.World;
  }

  get size(): number {
    return this.byHandle.size;
  }

  get(handle: number): P {
    return this.byHandle.get(handle)!;
  }

  create(shape: AnyColliderDesc, surface: { friction: number; bounce: number }, facts: Omit<P, "collider">): P {
    const { ActiveCollisionTypes: Types, ActiveEvents, CoefficientCombineRule } = this.rapier;
    const senses = facts.sensor || facts.feeler;
    const description = (shape as Flat.ColliderDesc)
      .setSensor(senses)
      .setFriction(surface.friction)
      .setRestitution(surface.bounce)
      .setRestitutionCombineRule(CoefficientCombineRule.Max)
      .setCollisionGroups(facts.groups)
      .setActiveEvents(ActiveEvents.COLLISION_EVENTS)
      .setActiveCollisionTypes(senses ? Types.ALL & ~Types.FIXED_FIXED : Types.DEFAULT);
    const collider = this.space.createCollider(description, facts.body.rigid as Flat.RigidBody);
    const piece = { ...facts, collider } as AnyPiece as P;
    this.byHandle.set(collider.handle, piece);
    return piece;
  }

  remove(pieces: readonly P[]): void {
    for (const piece of pieces) {
      if (this.walkers.get(piece.body) === piece) this.walkers.delete(piece.body);
      this.removed.push(piece.collider.handle);
      // A body takes its colliders with it.
      if (piece.collider.isValid()) this.space.removeCollider(piece.collider as Flat.Collider, true);
    }
  }

  /** Takes in the touches that a step began and ended. */
  drain(events: Pick<Flat.EventQueue, "drainCollisionEvents">): void {
    events.drainCollisionEvents(this.report);
    while (this.removed.length > 0) this.byHandle.delete(this.removed.pop()!);
  }

  /** Whether a query sees a collider. */
  filter(world: World, { except, sensors = false, mask = 0xffff }: QueryOptions): (collider: AnyCollider) => boolean {
    const wanted = interactionGroups(mask, 0);
    return ({ handle }) => {
      const { entity, body, sensor, feeler, groups } = this.get(handle);
      if (feeler || (sensor && !sensors) || (groups & wanted) === 0) return false;
      return entity !== except && body.entity !== except && world.isAlive(entity);
    };
  }

  /** The entities of the colliders that `search` hands to its callback, and that a query sees. */
  collect(world: World, options: QueryOptions, search: (note: (collider: AnyCollider) => boolean) => void): Entity[] {
    const sees = this.filter(world, options);
    const found = new Set<Entity>();
    search((collider) => {
      if (sees(collider)) found.add(this.get(collider.handle).entity);
      return true;
    });
    return [...found];
  }

  private readonly report = (first: number, second: number, started: boolean): void => {
    const a = this.get(first);
    const b = this.get(second);
    if (a.body !== b.body) this.touches.report(a.entity, b.entity, a.sensor || b.sensor, started);
  };
}
