import type { EventQueue, PhysicsHooks, World as RapierWorld, Vector } from "@dimforge/rapier2d-compat";
import type { World } from "../../ecs/index.ts";
import { checkFinite, PhysicsError } from "../error.ts";
import { applyImpulses, type Impulse } from "../impulses.ts";
import { type Simulation, SimulationHost } from "../plugin.ts";
import { stepSpace } from "../space.ts";
import { Bodies } from "./bodies.ts";
import { Characters } from "./characters.ts";
import { Colliders, type Piece } from "./colliders.ts";
import { CollisionEnded, CollisionStarted, Gravity } from "./components.ts";
import { reach } from "./outlines.ts";
import type { Rapier } from "./rapier.ts";

const EVENTS = { started: CollisionStarted, ended: CollisionEnded };
/** How far a body may have sunk into a one-way collider and still land on it, in metres. */
const ONE_WAY_DEPTH = 0.02;

export class Simulation2d implements Simulation {
  readonly space: RapierWorld;
  readonly colliders: Colliders;
  private readonly bodies: Bodies;
  private readonly characters: Characters;
  private readonly events: EventQueue;
  private readonly hooks: PhysicsHooks;
  private readonly impulses: Impulse<Vector>[] = [];
  private delta = 0;

  constructor(
    readonly rapier: Rapier,
    private readonly world: World,
    pixelsPerMeter: number,
  ) {
    this.space = new rapier.World({ x: 0, y: 0 });
    this.space.lengthUnit = pixelsPerMeter;
    this.events = new rapier.EventQueue(true);
    this.bodies = new Bodies(rapier, this.space, world);
    this.colliders = new Colliders(rapier, this.space, world, this.bodies);
    this.characters = new Characters(rapier, this.space, world, this.bodies, this.colliders);
    this.hooks = {
      filterContactPair: (a, b) => (this.meet(a, b) ? rapier.SolverFlags.COMPUTE_IMPULSE : null),
      filterIntersectionPair: (a, b) => this.meet(a, b),
    };
  }

  step(delta: number): void {
    const { bodies, colliders } = this;
    this.delta = delta;
    bodies.send(delta);
    colliders.send();
    bodies.links.sweep();
    applyImpulses<Vector>(this.impulses, bodies.links);
    this.advance();
    colliders.pieces.drain(this.events);
    this.characters.step(delta);
    bodies.receive();
    colliders.pieces.touches.announce(this.world, EVENTS);
  }

  queueImpulse(impulse: Impulse<Vector>): void {
    checkFinite(impulse.x + impulse.y + (impulse.at ? impulse.at.x + impulse.at.y : 0), "impulse", impulse.entity);
    this.impulses.push(impulse);
  }

  [Symbol.dispose](): void {
    this.events.free();
    this.space.free();
  }

  private advance(): void {
    const { space } = this;
    const { x, y } = this.world.resource(Gravity);
    if (!Number.isFinite(x + y)) throw new PhysicsError(`Gravity is ${x}, ${y}. Give it two finite numbers.`);
    if (x !== space.gravity.x || y !== space.gravity.y) space.forEachRigidBody((rigid) => rigid.wakeUp());
    space.gravity.x = x;
    space.gravity.y = y;
    stepSpace(space, this.delta, this.events, this.hooks);
  }

  /** Rapier asks this in the middle of its step, when it cannot be asked anything itself. */
  private meet(first: number, second: number): boolean {
    const a = this.colliders.pieces.get(first);
    const b = this.colliders.pieces.get(second);
    return a.sensor || b.sensor || (a.oneWay ? this.restsOn(b, a) : this.restsOn(a, b));
  }

  private restsOn(piece: Piece, platform: Piece): boolean {
    const { body } = piece;
    const top = platform.body.y + reach(platform.outline, platform.body.rotation, -1);
    const depth = body.y + reach(piece.outline, body.rotation, 1) - top;
    const closing = Math.max(0, body.velocityY * this.delta) + Math.abs(platform.body.movedY);
    if (depth <= ONE_WAY_DEPTH * this.space.lengthUnit + closing) return true;
    // A hard landing sinks in further, and is pushed out over several steps.
    return !piece.feeler && this.colliders.pieces.touches.has(piece.entity, platform.entity);
  }
}

export const simulations = new SimulationHost<Simulation2d>("physics2d");
