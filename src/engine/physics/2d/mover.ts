/** Moves one character's collider through Rapier's world, a straight stretch at a time. */
import type { Collider, World as RapierWorld, ShapeContact } from "@dimforge/rapier2d-compat";
import { BODY_TYPES } from "../fields.ts";
import { LEVEL, SKIN } from "../walking.ts";
import type { BodyLink } from "./bodies.ts";
import type { Colliders, Piece } from "./colliders.ts";
import { reach } from "./outlines.ts";
import type { Rapier } from "./rapier.ts";

export class Mover {
  readonly skin: number;
  /** What the last `cast` met: after which share of the move, and facing which way. */
  time = 0;
  normalX = 0;
  normalY = 0;
  /** Whether one-way colliders may stop it. */
  landing = false;
  /** A body to pass through. */
  ignored: BodyLink | undefined;
  private piece!: Piece;
  private rotation = 0;
  private feet = 0;
  private contact: ShapeContact | undefined;
  private readonly place = { x: 0, y: 0 };
  private readonly move = { x: 0, y: 0 };
  private readonly solids: number;

  constructor(
    rapier: Rapier,
    private readonly space: RapierWorld,
    private readonly colliders: Colliders,
  ) {
    this.skin = SKIN * space.lengthUnit;
    this.solids = rapier.QueryFilterFlags.EXCLUDE_SENSORS;
  }

  get x(): number {
    return this.piece.body.x;
  }

  get y(): number {
    return this.piece.body.y;
  }

  /** The y of its lowest point. */
  get bottom(): number {
    return this.y + this.feet;
  }

  begin(piece: Piece): void {
    this.piece = piece;
    this.rotation = piece.collider.rotation();
    this.feet = reach(piece.outline, piece.body.rotation, 1);
    piece.collider.translation(this.place);
  }

  /** Tells Rapier where it has got to, so that the next character meets it there. */
  end(): void {
    const { body, collider } = this.piece;
    body.rigid.setTranslation(body, true);
    collider.setTranslation(this.place);
  }

  /** Moves it, whatever is in the way. */
  shift(dx: number, dy: number): void {
    this.piece.body.x += dx;
    this.piece.body.y += dy;
    this.place.x += dx;
    this.place.y += dy;
  }

  /** What a move would meet first. */
  cast(dx: number, dy: number): Piece | undefined {
    const { place, rotation, move, solids, blocks } = this;
    const { collider, groups } = this.piece;
    move.x = dx;
    move.y = dy;
    const { shape } = collider;
    const hit = this.space.castShape(
      place,
      rotation,
      move,
      shape,
      0,
      1,
      false,
      solids,
      groups,
      collider,
      undefined,
      blocks,
    );
    if (!hit) return undefined;
    const { x, y } = hit.normal1;
    this.time = hit.time_of_impact;
    this.normalX = Math.abs(x) < LEVEL ? 0 : Math.abs(y) < LEVEL ? Math.sign(x) : x;
    this.normalY = Math.abs(y) < LEVEL ? 0 : Math.abs(x) < LEVEL ? Math.sign(y) : y;
    return this.colliders.pieces.get(hit.collider.handle);
  }

  /** Moves until it is a skin from what it meets, and leaves the share that it went in `time`. */
  advance(dx: number, dy: number): Piece | undefined {
    const met = this.cast(dx, dy);
    if (!met) {
      this.shift(dx, dy);
      return undefined;
    }
    const closing = Math.max(0, -(dx * this.normalX + dy * this.normalY));
    const room = this.time * closing - this.skin;
    this.time = room > 0 ? room / closing : 0;
    if (room > 0) this.shift(dx * this.time, dy * this.time);
    else this.shift(-room * this.normalX, -room * this.normalY);
    return met;
  }

  /** Leaves what it was put in, or what has moved into it. Dynamic bodies are Rapier's to push out. */
  escape(): void {
    const { place, rotation, solids, space, skin } = this;
    const { collider, groups } = this.piece;
    const { shape } = collider;
    for (let round = 0; round < 4; round++) {
      const other = space.intersectionWithShape(
        place,
        rotation,
        shape,
        solids,
        groups,
        collider,
        undefined,
        this.holds,
      );
      const contact = other?.contactShape(shape, place, rotation, skin, this.contact);
      if (!contact) return;
      this.contact = contact;
      const depth = skin - contact.distance;
      this.shift(contact.normal1.x * depth, contact.normal1.y * depth);
    }
  }

  private readonly blocks = ({ handle }: Collider): boolean => {
    const { body, outline, oneWay } = this.colliders.pieces.get(handle);
    if (body === this.piece.body || body === this.ignored) return false;
    if (!oneWay) return true;
    const top = body.y + reach(outline, body.rotation, -1);
    return this.landing && this.bottom <= top + Math.max(0, -body.movedY);
  };

  private readonly holds = (collider: Collider): boolean =>
    this.colliders.pieces.get(collider.handle).body.type !== BODY_TYPES.dynamic && this.blocks(collider);
}
