/** Walks characters, after the step, when platforms are where they will be drawn. It goes by the same rules as in 2D. */
import type { World as RapierWorld } from "@dimforge/rapier3d-compat";
import { quat, vec3 } from "gl-matrix";
import { ChildOf, type Chunk, type Columns, type Entity, query, type World } from "../../ecs/index.ts";
import { Transform3d } from "../../render3d/transform.ts";
import { checkFinite, PhysicsError } from "../error.ts";
import { BODY_TYPES } from "../fields.ts";
import type { Pieces } from "../pieces.ts";
import { CEILING, MOST_SLIDES, SKIN, STEEPEST } from "../walking.ts";
import type { Bodies, BodyLink } from "./bodies.ts";
import type { Piece } from "./colliders.ts";
import { Character } from "./components.ts";
import { Mover } from "./mover.ts";
import type { At } from "./placement.ts";
import type { Rapier } from "./rapier.ts";
import { fromVector, newVector, readRow, sum, toVector, writeRow } from "./vectors.ts";

const characters = query(Transform3d, Character);

/** Takes from a vector the part that goes into a surface. */
function clip(vector: Float32Array, normal: Float32Array): void {
  vec3.scaleAndAdd(vector, vector, normal, Math.max(0, -vec3.dot(vector, normal)));
}

/** Tilts a move so that it follows the ground, at the same speed as seen from above. */
function follow(move: Float32Array, ground: Float32Array): void {
  move[1] = ground[1]! > 0 ? -(move[0]! * ground[0]! + move[2]! * ground[2]!) / ground[1]! : 0;
}

export class Characters {
  private readonly mover: Mover;
  private readonly vector = newVector();
  private readonly velocity = new Float32Array(3);
  private readonly move = new Float32Array(3);
  private readonly wall = new Float32Array(3);
  private readonly probe = new Float32Array(3);
  private readonly start = new Float32Array(3);
  private readonly turn = new Float32Array(4);
  private delta = 0;
  // The character that is being moved.
  private fields!: Columns<typeof Character>;
  private row = 0;
  private maxSlope = 0;

  constructor(
    rapier: Rapier,
    private readonly space: RapierWorld,
    private readonly world: World,
    private readonly bodies: Bodies,
    private readonly pieces: Pieces<Piece>,
  ) {
    this.mover = new Mover(rapier, space, pieces);
  }

  step(delta: number): void {
    this.delta = delta;
    this.world.eachChunk(characters, this.walkChunk);
  }

  private readonly walkChunk = (at: At, fields: Columns<typeof Character>, chunk: Chunk): void => {
    const { mover, velocity } = this;
    const isChild = chunk.columns(ChildOf) !== undefined;
    this.fields = fields;
    for (let row = 0; row < chunk.count; row++) {
      const entity = chunk.entities[row]!;
      const link = this.bodies.links.get(entity)!;
      const walker = this.pieces.walkers.get(link);
      if (!walker) throw new PhysicsError(`The Character ${entity} has no solid collider. Add a CapsuleCollider.`);
      const speeds = sum(readRow(velocity, fields.velocity, row)) + fields.gravityScale[row]! + fields.strength[row]!;
      const limits = fields.maxSlope[row]! + fields.stepHeight[row]! + sum(fields.groundNormal, row * 3);
      checkFinite(speeds + limits, "Character", entity);
      this.row = row;
      this.maxSlope = Math.min(fields.maxSlope[row]!, STEEPEST);
      mover.begin(walker);
      this.ride(fields.ground[row] as Entity);
      mover.escape();
      this.walk();
      mover.end();
      writeRow(fields.velocity, row, velocity);
      this.bodies.store(link, at, row, isChild);
    }
  };

  /** Goes along with the moving platform underfoot. */
  private ride(ground: Entity): void {
    const { mover, bodies, move, turn } = this;
    if (!this.world.isAlive(ground)) return;
    const platform = bodies.links.get(bodies.placement.bodyAbove(ground) ?? ground);
    if (platform?.type !== BODY_TYPES.kinematic) return;
    quat.multiply(turn, platform.rotation, quat.conjugate(turn, platform.rotationBefore));
    vec3.transformQuat(move, vec3.subtract(move, mover.position, platform.positionBefore), turn);
    vec3.subtract(move, vec3.add(move, move, platform.position), mover.position);
    mover.ignored = platform;
    mover.advance(this.upwards(move[1]!));
    move[1] = 0;
    mover.advance(move);
    mover.ignored = undefined;
  }

  private walk(): void {
    const { fields, row, delta, mover, velocity, move, probe } = this;
    const fall = fields.gravityScale[row]! * delta;
    const walking = fields.grounded[row] === 1 && velocity[1]! <= 0 && this.space.gravity.y * fall < 0;
    vec3.scaleAndAdd(velocity, velocity, fromVector(probe, this.space.gravity), fall);
    vec3.scale(move, velocity, delta);
    // Along the ground, so that a slope neither slows it nor throws it off.
    if (walking) follow(move, readRow(probe, fields.groundNormal, row));
    const stride = Math.sqrt(move[0]! ** 2 + move[2]! ** 2);
    const startY = mover.position[1]!;
    fields.ceiling[row] = fields.grounded[row] = fields.ground[row] = 0;
    fields.wallNormal.fill(0, row * 3, row * 3 + 3);
    fields.groundNormal.fill(0, row * 3, row * 3 + 3);
    this.slide(walking);
    if (velocity[1]! > 0) return;
    const drop = stride * Math.tan(this.maxSlope) + Math.max(0, mover.position[1]! - startY) + fields.stepHeight[row]!;
    this.settle((walking ? drop : 0) + 8 * SKIN);
  }

  private slide(walking: boolean): void {
    const { fields, row, mover, move, velocity, wall } = this;
    const { normal } = mover;
    for (let round = 0; round < MOST_SLIDES; round++) {
      const met = mover.advance(move);
      if (!met) return;
      vec3.scale(move, move, 1 - mover.time);
      vec3.normalize(wall, vec3.set(wall, normal[0]!, 0, normal[2]!));
      if (normal[1]! >= Math.cos(this.maxSlope)) follow(move, normal);
      else if (-normal[1]! > CEILING && move[1]! > 0 && !walking) {
        fields.ceiling[row] = 1;
        velocity[1] = move[1] = 0;
      } else if (vec3.dot(move, wall) < 0) {
        if (walking && met.body.type !== BODY_TYPES.dynamic && this.stepUp()) return;
        this.runInto(met.body);
        clip(move, wall);
        if (walking) move[1] = 0;
      } else clip(move, normal);
    }
    // Wedged between steep slopes, it would otherwise gather speed for ever.
    if (velocity[1]! < 0 && move[1]! < 0 && normal[1]! > 0) velocity[1] = 0;
  }

  /** Whether the last cast met something to stand on: a gentle slope, or the edge of one. */
  private metGround(): boolean {
    const { mover } = this;
    const least = Math.cos(this.maxSlope);
    if (mover.normal[1]! >= least) return true;
    return this.fields.stepHeight[this.row]! > 0 && mover.normal[1]! > 0 && mover.levelBeyond() >= least;
  }

  /** Tries to go up, on by the rest of the move, and down onto a ledge. */
  private stepUp(): boolean {
    const { mover, move, probe, start } = this;
    const height = this.fields.stepHeight[this.row]!;
    if (height <= 0) return false;
    vec3.copy(start, mover.position);
    const sole = mover.cast(this.upwards(-height)) ? mover.touch.y : Number.NEGATIVE_INFINITY;
    mover.advance(this.upwards(height));
    const blocked = mover.advance(vec3.set(probe, move[0]!, 0, move[2]!));
    const landed = !blocked && mover.advance(this.upwards(-height - SKIN));
    if (landed && mover.touch.y <= sole + height + SKIN && this.metGround()) return true;
    mover.shift(vec3.subtract(start, start, mover.position), 1);
    return false;
  }

  /** Stops at a wall, or pushes one that gives way. */
  private runInto({ rigid, type }: BodyLink): void {
    const { fields, row, velocity, wall, probe, vector } = this;
    const speed = -vec3.dot(velocity, wall);
    if (!(speed > 0)) return;
    writeRow(fields.wallNormal, row, wall);
    if (type !== BODY_TYPES.dynamic) {
      clip(velocity, wall);
      return;
    }
    const mass = rigid.mass();
    const wanted = speed * Math.min(1, fields.strength[row]! / mass);
    const lacking = wanted + vec3.dot(fromVector(probe, rigid.linvel(vector)), wall);
    if (lacking > 0) rigid.applyImpulse(toVector(vector, vec3.scale(probe, wall, -lacking * mass)), true);
  }

  /** Stands on the ground, if there is any within `depth`. */
  private settle(depth: number): void {
    const { fields, row, mover } = this;
    const ground = this.groundWithin(depth);
    if (!ground) return;
    const gap = mover.time * depth - SKIN / mover.normal[1]!;
    // Less is noise, and would keep a character that stands still trembling.
    if (Math.abs(gap) > SKIN / 4) mover.shift(this.upwards(-gap), 1);
    fields.grounded[row] = 1;
    fields.ground[row] = ground.entity;
    const onEdge = mover.normal[1]! < Math.cos(this.maxSlope);
    writeRow(fields.groundNormal, row, onEdge ? this.upwards(1) : mover.normal);
    this.velocity[1] = 0;
  }

  private groundWithin(depth: number): Piece | undefined {
    const { mover, wall } = this;
    const met = mover.cast(this.upwards(-depth));
    if (!met || this.metGround()) return met;
    // At the foot of a steep slope, that may hide the floor by a hair.
    mover.shift(vec3.set(wall, mover.normal[0]!, 0, mover.normal[2]!), 2 * SKIN);
    const beside = mover.cast(this.upwards(-depth));
    if (beside && this.metGround()) return beside;
    mover.shift(wall, -2 * SKIN);
    return undefined;
  }

  private upwards(distance: number): Float32Array {
    vec3.set(this.probe, 0, distance, 0);
    return this.probe;
  }
}
