import type { EventQueue, World as RapierWorld, Vector } from "@dimforge/rapier3d-compat";
import type { Entity, World } from "../../ecs/index.ts";
import { PhysicsError } from "../error.ts";
import { type Simulation, SimulationHost } from "../plugin.ts";
import { stepSpace } from "../space.ts";
import { Bodies } from "./bodies.ts";
import { Characters } from "./characters.ts";
import { Colliders } from "./colliders.ts";
import { CollisionEnded, CollisionStarted, Gravity } from "./components.ts";
import type { Rapier } from "./rapier.ts";
import { newVector } from "./vectors.ts";

const EVENTS = { started: CollisionStarted, ended: CollisionEnded };

interface Impulse extends Vector {
  readonly entity: Entity;
  readonly at: Vector | undefined;
}

export class Simulation3d implements Simulation {
  readonly space: RapierWorld;
  readonly colliders: Colliders;
  /** They wait for the step, where a body that was just spawned has its mass. */
  readonly impulses: Impulse[] = [];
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
    this.applyImpulses();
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

  private applyImpulses(): void {
    for (let impulse = this.impulses.pop(); impulse; impulse = this.impulses.pop()) {
      const rigid = this.bodies.links.get(impulse.entity)?.rigid;
      rigid?.recomputeMassPropertiesFromColliders();
      if (impulse.at) rigid?.applyImpulseAtPoint(impulse, impulse.at, true);
      else rigid?.applyImpulse(impulse, true);
    }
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
