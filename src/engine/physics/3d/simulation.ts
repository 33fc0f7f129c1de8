import type { EventQueue, World as RapierWorld, Vector } from "@dimforge/rapier3d-compat";
import type { World } from "../../ecs/index.ts";
import { PhysicsError } from "../error.ts";
import { applyImpulses, type Impulse } from "../impulses.ts";
import { type Simulation, SimulationHost } from "../plugin.ts";
import { stepSpace } from "../space.ts";
import { Bodies } from "./bodies.ts";
import { Characters } from "./characters.ts";
import { Colliders } from "./colliders.ts";
import { CollisionEnded, CollisionStarted, Gravity } from "./components.ts";
import type { Rapier } from "./rapier.ts";
import { newVector } from "./vectors.ts";

const EVENTS = { started: CollisionStarted, ended: CollisionEnded };

export class Simulation3d implements Simulation {
  readonly space: RapierWorld;
  readonly colliders: Colliders;
  readonly impulses: Impulse<Vector>[] = [];
  private readonly bodies: Bodies;
  private readonly characters: Characters;
  private readonly events: EventQueue;

  constructor(
    readonly rapier: Rapier,
    private readonly world: World,
  ) {
    this.space = new rapier.World(newVector());
    this.events = new rapier.EventQueue(true);
    this.bodies = new Bodies(rapier, this.space, world);
    this.colliders = new Colliders(rapier, this.space, world, this.bodies);
    this.characters = new Characters(rapier, this.space, world, this.bodies, this.colliders.pieces);
  }

  step(delta: number): void {
    const { bodies, colliders } = this;
    bodies.send(delta);
    colliders.send();
    bodies.links.sweep();
    applyImpulses<Vector>(this.impulses, bodies.links);
    this.sendGravity();
    stepSpace(this.space, delta, this.events);
    colliders.pieces.drain(this.events);
    this.characters.step(delta);
    bodies.receive();
    colliders.pieces.touches.announce(this.world, EVENTS);
  }

  [Symbol.dispose](): void {
    this.events.free();
    this.space.free();
  }

  private sendGravity(): void {
    const { space } = this;
    const { x, y, z } = this.world.resource(Gravity);
    if (x === space.gravity.x && y === space.gravity.y && z === space.gravity.z) return;
    if (!Number.isFinite(x + y + z))
      throw new PhysicsError(`Gravity is ${x}, ${y}, ${z}. Give it three finite numbers.`);
    space.gravity = { x, y, z };
    space.forEachRigidBody((rigid) => rigid.wakeUp());
  }
}

export const simulations = new SimulationHost<Simulation3d>("physics3d");
