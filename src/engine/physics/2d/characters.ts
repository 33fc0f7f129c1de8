/**
 * Walks characters, after the step, when platforms are where they will be drawn. It builds on Rapier's shape casts:
 * Rapier's own controller stalls on level ground, clings to walls and stays inside what moves into it.
 */
import type { World as RapierWorld } from "@dimforge/rapier2d-compat";
import { ChildOf, type Chunk, type Columns, type Entity, query, type World } from "../../ecs/index.ts";
import { Transform } from "../../transform/index.ts";
import { checkFinite, PhysicsError } from "../error.ts";
import { BODY_TYPES } from "../fields.ts";
import { CEILING, MOST_SLIDES, STEEPEST } from "../walking.ts";
import type { Bodies, BodyLink } from "./bodies.ts";
import type { Colliders } from "./colliders.ts";
import { Character } from "./components.ts";
import { Mover } from "./mover.ts";
import type { Rapier } from "./rapier.ts";

const characters = query(Transform, Character);

export class Characters {
  private readonly mover: Mover;
  private readonly vector = { x: 0, y: 0 };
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
    private readonly colliders: Colliders,
  ) {
    this.mover = new Mover(rapier, space, colliders);
  }

  step(delta: number): void {
    this.delta = delta;
    this.world.eachChunk(characters, this.walkChunk);
  }

  private readonly walkChunk = (
    at: Columns<typeof Transform>,
    fields: Columns<typeof Character>,
    chunk: Chunk,
  ): void => {
    const { mover } = this;
    const isChild = chunk.columns(ChildOf) !== undefined;
    this.fields = fields;
    for (let row = 0; row < chunk.count; row++) {
      const entity = chunk.entities[row]!;
      const link = this.bodies.links.get(entity)!;
      const walker = this.colliders.pieces.walkers.get(link);
      if (!walker) throw new PhysicsError(`The Character ${entity} has no solid collider. Add a BoxCollider.`);
      const speeds = fields.velocityX[row]! + fields.velocityY[row]! + fields.gravityScale[row]!;
      checkFinite(speeds + fields.maxSlope[row]! + fields.stepHeight[row]! + fields.slope[row]!, "Character", entity);
      this.row = row;
      this.maxSlope = Math.min(fields.maxSlope[row]!, STEEPEST);
      mover.begin(walker);
      mover.landing = fields.dropThrough[row] === 0;
      this.ride(fields.ground[row] as Entity);
      mover.escape();
      this.walk();
      mover.end();
      this.bodies.store(link, at, row, isChild);
    }
  };

  /** Goes along with the moving platform underfoot. */
  private ride(ground: Entity): void {
    const { mover, bodies } = this;
    if (!this.world.isAlive(ground)) return;
    const platform = bodies.links.get(bodies.placement.bodyAbove(ground) ?? ground);
    if (platform?.type !== BODY_TYPES.kinematic) return;
    const x = mover.x - (platform.x - platform.movedX);
    const y = mover.bottom - (platform.y - platform.movedY);
    const cos = Math.cos(platform.turned) - 1;
    const sin = Math.sin(platform.turned);
    const dx = platform.movedX + x * cos - y * sin;
    const dy = platform.movedY + x * sin + y * cos;
    mover.ignored = platform;
    if (dy !== 0) mover.advance(0, dy);
    if (dx !== 0) mover.advance(dx, 0);
    mover.ignored = undefined;
  }

  private walk(): void {
    const { fields, row, delta, mover } = this;
    const { velocityX, velocityY } = fields;
    const { gravity } = this.space;
    const fall = fields.gravityScale[row]! * delta;
    const walking = fields.grounded[row] === 1 && velocityY[row]! >= 0 && gravity.y * fall > 0;
    velocityX[row]! += gravity.x * fall;
    velocityY[row]! += gravity.y * fall;
    const dx = velocityX[row]! * delta;
    const startY = mover.y;
    fields.wall[row] = fields.ceiling[row] = 0;
    // Along the ground, so that a slope neither slows it nor throws it off.
    this.slide(dx, walking ? dx * fields.slope[row]! : velocityY[row]! * delta, walking);
    fields.grounded[row] = fields.ground[row] = fields.slope[row] = 0;
    if (velocityY[row]! < 0) return;
    const drop = Math.abs(dx) * Math.tan(this.maxSlope) + Math.max(0, startY - mover.y) + fields.stepHeight[row]!;
    this.settle((walking ? drop : 0) + 8 * mover.skin);
  }

  private slide(x: number, y: number, walking: boolean): void {
    const { fields, row, mover } = this;
    let dx = x;
    let dy = y;
    for (let round = 0; round < MOST_SLIDES; round++) {
      const met = dx === 0 && dy === 0 ? undefined : mover.advance(dx, dy);
      if (!met) return;
      const { normalX, normalY } = mover;
      dx *= 1 - mover.time;
      dy *= 1 - mover.time;
      if (this.metGround()) dy = (-dx * normalX) / normalY;
      else if (normalY > CEILING && dy < 0 && !walking) {
        fields.ceiling[row] = 1;
        fields.velocityY[row] = dy = 0;
      } else if (dx * normalX < 0) {
        if (walking && met.body.type !== BODY_TYPES.dynamic && this.stepUp(dx)) return;
        this.runInto(met.body, Math.sign(dx));
        dx = 0;
        if (walking) return;
      } else {
        const into = dx * normalX + dy * normalY;
        dx -= into * normalX;
        dy -= into * normalY;
      }
    }
    // Wedged between two steep slopes, it would otherwise gather speed for ever.
    if (fields.velocityY[row]! > 0 && dy > 0) fields.velocityY[row] = 0;
  }

  private metGround(): boolean {
    return -this.mover.normalY >= Math.cos(this.maxSlope);
  }

  /** Tries to go up, on by `dx`, and down onto a ledge. */
  private stepUp(dx: number): boolean {
    const { mover } = this;
    const height = this.fields.stepHeight[this.row]!;
    if (height <= 0) return false;
    const { x, y } = mover;
    mover.advance(0, -height);
    const clear = !mover.advance(dx + Math.sign(dx) * 2 * mover.skin, 0);
    if (clear && mover.advance(0, height) && this.metGround()) return true;
    mover.shift(x - mover.x, y - mover.y);
    return false;
  }

  /** Stops at a wall, or pushes one that gives way. */
  private runInto({ rigid, type }: BodyLink, side: number): void {
    const { fields, row, vector } = this;
    const speed = fields.velocityX[row]!;
    if (!(speed * side > 0)) return;
    fields.wall[row] = side;
    if (type !== BODY_TYPES.dynamic) {
      fields.velocityX[row] = 0;
      return;
    }
    const mass = rigid.mass();
    const lacking = speed * Math.min(1, fields.strength[row]! / mass) - rigid.linvel(vector).x;
    if (!(lacking * side > 0)) return;
    vector.x = lacking * mass;
    vector.y = 0;
    rigid.applyImpulse(vector, true);
  }

  /** Stands on the ground, if there is any within `depth`. */
  private settle(depth: number): void {
    const { fields, row, mover } = this;
    const ground = mover.cast(0, depth);
    if (!ground || !this.metGround()) return;
    const gap = mover.time * depth + mover.skin / mover.normalY;
    // Less is noise, and would keep a character that stands still trembling.
    if (Math.abs(gap) > mover.skin / 4) mover.shift(0, gap);
    fields.grounded[row] = 1;
    fields.ground[row] = ground.entity;
    fields.slope[row] = -mover.normalX / mover.normalY;
    fields.velocityY[row] = 0;
  }
}
