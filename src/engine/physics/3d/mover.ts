/** Moves one character's collider through Rapier's world, a straight stretch at a time. */
import type { Collider, World as RapierWorld, ShapeContact } from "@dimforge/rapier3d-compat";
import { vec3 } from "gl-matrix";
import { BODY_TYPES } from "../fields.ts";
import type { Pieces } from "../pieces.ts";
import { LEVEL, SKIN } from "../walking.ts";
import type { BodyLink } from "./bodies.ts";
import type { Piece } from "./colliders.ts";
import type { Rapier } from "./rapier.ts";
import { fromVector, newRotation, newVector, toVector } from "./vectors.ts";

export class Mover {
  /** What the last `cast` met: after which share of the move, and facing which way. */
  time = 0;
  readonly normal = new Float32Array(3);
  /** A body to pass through. */
  ignored: BodyLink | undefined;
  private piece!: Piece;
  private contact: ShapeContact | undefined;
  private readonly overlapping: Collider[] = [];
  private readonly place = newVector();
  private readonly rotation = newRotation();
  private readonly vector = newVector();
  private readonly ray: InstanceType<Rapier["Ray"]>;
  private readonly solids: number;

  constructor(
    rapier: Rapier,
    private readonly space: RapierWorld,
    private readonly pieces: Pieces<Piece>,
  ) {
    this.solids = rapier.QueryFilterFlags.EXCLUDE_SENSORS;
    this.ray = new rapier.Ray(newVector(), { x: 0, y: -1, z: 0 });
  }

  get position(): Float32Array {
    return this.piece.body.position;
  }

  /** Where the last `cast` touched. */
  get touch(): Readonly<Record<"x" | "y" | "z", number>> {
    return this.ray.origin;
  }

  begin(piece: Piece): void {
    this.piece = piece;
    piece.collider.translation(this.place);
    piece.collider.rotation(this.rotation);
  }

  /** Tells Rapier where it has got to, so that the next character meets it there. */
  end(): void {
    const { body, collider } = this.piece;
    body.rigid.setTranslation(toVector(this.vector, body.position), true);
    collider.setTranslation(this.place);
  }

  /** Moves it by a share of `move`, whatever is in the way. */
  shift(move: vec3, share: number): void {
    vec3.scaleAndAdd(this.position, this.position, move, share);
    this.place.x += move[0] * share;
    this.place.y += move[1] * share;
    this.place.z += move[2] * share;
  }

  /** What a move would meet first. */
  cast(move: vec3): Piece | undefined {
    const { place, rotation, solids, blocks, normal, space } = this;
    const { collider: own, groups } = this.piece;
    const along = toVector(this.vector, move);
    const hit = space.castShape(place, rotation, along, own.shape, 0, 1, false, solids, groups, own, undefined, blocks);
    if (!hit) return undefined;
    this.time = hit.time_of_impact;
    this.ray.origin = hit.witness1;
    fromVector(normal, hit.normal1);
    for (let i = 0; i < 3; i++) if (Math.abs(normal[i]!) < LEVEL) normal[i] = 0;
    vec3.normalize(normal, normal);
    return this.pieces.get(hit.collider.handle);
  }

  /** A round foot meets an edge at a slant. This gives the upward share of the normal of the surface just beyond. */
  levelBeyond(): number {
    const { ray, normal, solids, blocks } = this;
    const { collider, groups } = this.piece;
    const { x, y, z } = ray.origin;
    ray.origin.x = x - normal[0]! * 10 * SKIN;
    ray.origin.y = y + 50 * SKIN;
    ray.origin.z = z - normal[2]! * 10 * SKIN;
    const hit = this.space.castRayAndGetNormal(ray, 100 * SKIN, true, solids, groups, collider, undefined, blocks);
    ray.origin.x = x;
    ray.origin.y = y;
    ray.origin.z = z;
    return hit?.normal.y ?? 0;
  }

  /** Moves until it is a skin from what it meets, and leaves the share that it went in `time`. */
  advance(move: vec3): Piece | undefined {
    const met = vec3.squaredLength(move) > 0 ? this.cast(move) : undefined;
    if (!met) {
      this.shift(move, 1);
      return undefined;
    }
    const closing = Math.max(0, -vec3.dot(move, this.normal));
    const room = this.time * closing - SKIN;
    this.time = room > 0 ? room / closing : 0;
    if (room > 0) this.shift(move, this.time);
    else this.shift(this.normal, -room);
    return met;
  }

  /** Leaves what it was put in, or what has moved into it. Dynamic bodies are Rapier's to push out. */
  escape(): void {
    const { place, rotation, solids, space, holds, overlapping } = this;
    const { collider, groups } = this.piece;
    const { shape } = collider;
    // All of them, since a wide floor that is only near may be reported too, and would hide the rest.
    space.intersectionsWithShape(place, rotation, shape, this.note, solids, groups, collider, undefined, holds);
    for (let other = overlapping.pop(); other; other = overlapping.pop()) {
      const contact = other.contactShape(shape, place, rotation, SKIN / 2, this.contact);
      if (!contact) continue;
      this.contact = contact;
      this.shift(fromVector(this.normal, contact.normal1), SKIN - contact.distance);
    }
  }

  private readonly note = (collider: Collider): boolean => this.overlapping.push(collider) > 0;

  private readonly blocks = ({ handle }: Collider): boolean => {
    const { body } = this.pieces.get(handle);
    return body !== this.piece.body && body !== this.ignored;
  };

  private readonly holds = (collider: Collider): boolean =>
    this.pieces.get(collider.handle).body.type !== BODY_TYPES.dynamic && this.blocks(collider);
}
