/** Keeps Rapier's colliders in line with the collider components. */

import type { Collider, World as RapierWorld } from "@dimforge/rapier2d-compat";
import { ChildOf, type Chunk, type Columns, type Entity, query, type World } from "../../ecs/index.ts";
import { readPose } from "../../transform/poses.ts";
import { identityPose, type Pose, Transform } from "../../transform/transform.ts";
import { checkFinite } from "../error.ts";
import { interactionGroups } from "../fields.ts";
import { FieldWatch, type Link, Links } from "../links.ts";
import { type AnyPiece, FEELER_MARGIN, Pieces } from "../pieces.ts";
import type { Bodies, BodyLink } from "./bodies.ts";
import { Body, Character } from "./components.ts";
import { COLLIDER_KINDS, type ColliderComponent, type ColliderKind } from "./kinds.ts";
import { describeOutline, type Outline, placeOutline } from "./outlines.ts";
import { samePose } from "./placement.ts";
import type { Rapier } from "./rapier.ts";

export interface Piece extends AnyPiece {
  readonly body: BodyLink;
  readonly collider: Collider;
  /** Relative to the body. */
  readonly outline: Outline;
  readonly oneWay: boolean;
}

interface ColliderLink extends Link {
  readonly body: BodyLink;
  readonly pose: Pose;
  readonly settings: unknown[];
  readonly source: unknown;
  readonly pieces: Piece[];
}

export class Colliders {
  readonly pieces: Pieces<Piece>;
  private readonly senders = COLLIDER_KINDS.map((kind) => this.senderOf(kind));
  private readonly pose = identityPose();

  constructor(
    private readonly rapier: Rapier,
    private readonly space: RapierWorld,
    private readonly world: World,
    private readonly bodies: Bodies,
  ) {
    this.pieces = new Pieces(rapier, space);
  }

  send(): void {
    for (let i = 0; i < this.senders.length; i++) this.senders[i]!();
  }

  private senderOf(kind: ColliderKind): () => void {
    // Transforms are only peeked at, so that the renderer can tell that scenery stands still.
    const entities = query(kind.component).with(Transform);
    const links = new Links<ColliderLink>((link) => this.pieces.remove(link.pieces));
    const watch = new FieldWatch(Object.keys(kind.component.schema));
    const sendChunk = (columns: Columns<ColliderComponent>, chunk: Chunk): void => {
      const at = chunk.peek(Transform)!;
      const isChild = chunk.peek(ChildOf) !== undefined;
      const hasBody = chunk.peek(Body) !== undefined || chunk.peek(Character) !== undefined;
      watch.open(columns);
      for (let row = 0; row < chunk.count; row++) {
        const entity = chunk.entities[row]!;
        const body = this.locate(entity, at, row, isChild, hasBody);
        const source = kind.source?.(entity, this.world);
        const link = links.get(entity);
        const inPlace = link?.body === body && link.source === source && samePose(link.pose, this.pose);
        if (inPlace && !watch.differs(row, link.settings)) links.keep(link);
        else {
          const pieces = this.build(kind, entity, body);
          links.add({ entity, seen: 0, body, pose: { ...this.pose }, settings: watch.copy(row), source, pieces });
        }
      }
    };
    return () => {
      this.world.eachChunk(entities, sendChunk);
      links.sweep();
    };
  }

  /** Finds the body that a collider belongs to, and leaves its pose relative to that in `this.pose`. */
  private locate(entity: Entity, at: Columns<typeof Transform>, row: number, isChild: boolean, own: boolean): BodyLink {
    const { bodies } = this;
    const pose = readPose(at, row, this.pose);
    const above = isChild && !own ? bodies.placement.bodyAbove(entity) : undefined;
    if (isChild) bodies.placement.throughParents(entity, pose, above);
    if (above !== undefined) return bodies.links.get(above)!;
    pose.x = pose.y = pose.rotation = 0;
    return own ? bodies.links.get(entity)! : bodies.scenery(entity, at, row, isChild);
  }

  private build(kind: ColliderKind, entity: Entity, body: BodyLink): Piece[] {
    const { pose, rapier } = this;
    const Hooks = rapier.ActiveHooks;
    const settings = this.world.get(entity, kind.component)!;
    const { offsetX, offsetY, sensor, mass, friction, bounce } = settings;
    checkFinite(pose.x + pose.y + pose.rotation + pose.scaleX + pose.scaleY, "Transform", entity);
    checkFinite(offsetX + offsetY + mass + friction + bounce, kind.component.name, entity);
    const groups = interactionGroups(settings.group, settings.mask);
    const pieces: Piece[] = [];
    // What has shrunk to nothing collides with nothing.
    if (Math.abs(pose.scaleX) < 1e-3 || Math.abs(pose.scaleY) < 1e-3) return pieces;
    const outlines = kind.outlines(settings, entity, this.world);
    for (const given of outlines) {
      const outline = placeOutline(given, offsetX, offsetY, pose);
      const facts = { entity, body, outline, sensor, groups, oneWay: settings.oneWay || given.oneWay === true };
      const hooks = facts.oneWay ? Hooks.FILTER_CONTACT_PAIRS | Hooks.FILTER_INTERSECTION_PAIRS : Hooks.NONE;
      const description = describeOutline(rapier, outline).setMass(Math.max(mass, 0) / outlines.length);
      pieces.push(this.pieces.create(description.setActiveHooks(hooks), settings, { ...facts, feeler: false }));
      if (body.role !== "character" || sensor) continue;
      this.pieces.walkers.set(body, pieces.at(-1)!);
      const larger = describeOutline(rapier, outline, FEELER_MARGIN * this.space.lengthUnit);
      pieces.push(this.pieces.create(larger.setActiveHooks(hooks), settings, { ...facts, feeler: true }));
    }
    return pieces;
  }
}
