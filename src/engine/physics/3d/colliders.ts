/** Keeps Rapier's colliders in line with the collider components. */
import type { Collider, World as RapierWorld } from "@dimforge/rapier3d-compat";
import { vec3 } from "gl-matrix";
import { ChildOf, type Chunk, type Columns, type Entity, query, type World } from "../../ecs/index.ts";
import type { Geometry } from "../../render3d/geometry.ts";
import { type Pose3d, Transform3d } from "../../render3d/transform.ts";
import { checkFinite } from "../error.ts";
import { BODY_TYPES, interactionGroups } from "../fields.ts";
import { FieldWatch, type Link, Links } from "../links.ts";
import { type AnyPiece, FEELER_MARGIN, Pieces } from "../pieces.ts";
import type { Bodies, BodyLink } from "./bodies.ts";
import { Body, Character } from "./components.ts";
import { COLLIDER_KINDS, type ColliderComponent, type ColliderKind } from "./kinds.ts";
import { type At, checkPose, dropPlace, newPose, readPose, samePose } from "./placement.ts";
import type { Rapier } from "./rapier.ts";
import { readRow, sum, toRotation, toVector } from "./vectors.ts";

export interface Piece extends AnyPiece {
  readonly body: BodyLink;
  readonly collider: Collider;
}

interface ColliderLink extends Link {
  readonly body: BodyLink;
  readonly loose: boolean;
  /** Relative to the body, with the offset. */
  readonly pose: Pose3d;
  readonly settings: unknown[];
  readonly source: Geometry | undefined;
  readonly pieces: Piece[];
}

export class Colliders {
  readonly pieces: Pieces<Piece>;
  private readonly senders = COLLIDER_KINDS.map((kind) => this.senderOf(kind));
  private readonly pose = newPose();
  private readonly offset = new Float32Array(3);

  constructor(
    private readonly rapier: Rapier,
    space: RapierWorld,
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
    const entities = query(kind.component).with(Transform3d);
    const links = new Links<ColliderLink>((link) => this.pieces.remove(link.pieces));
    const watch = new FieldWatch(Object.keys(kind.component.schema).filter((name) => name !== "offset"));
    const sendChunk = (columns: Columns<ColliderComponent>, chunk: Chunk): void => {
      const at = chunk.peek(Transform3d)!;
      const isChild = chunk.peek(ChildOf) !== undefined;
      const hasBody = chunk.peek(Body) !== undefined || chunk.peek(Character) !== undefined;
      watch.open(columns);
      for (let row = 0; row < chunk.count; row++) {
        const entity = chunk.entities[row]!;
        const body = this.locate(entity, at, row, isChild, hasBody);
        this.shift(readRow(this.offset, columns.offset, row));
        const source = kind.source?.(entity, this.world);
        const loose = source !== undefined && (body.type === BODY_TYPES.dynamic || body.role === "character");
        const link = links.get(entity);
        const same = link?.body === body && link.source === source && link.loose === loose;
        if (same && samePose(link.pose, this.pose) && !watch.differs(row, link.settings)) links.keep(link);
        else {
          const made = { entity, seen: 0, body, loose, source, pose: structuredClone(this.pose) };
          links.add({ ...made, settings: watch.copy(row), pieces: this.build(kind, made) });
        }
      }
    };
    return () => {
      this.world.eachChunk(entities, sendChunk);
      links.sweep();
    };
  }

  /** Finds the body that a collider belongs to, and leaves its pose relative to that in `this.pose`. */
  private locate(entity: Entity, at: At, row: number, isChild: boolean, own: boolean): BodyLink {
    const { bodies } = this;
    const pose = readPose(at, row, this.pose);
    const above = isChild && !own ? bodies.placement.bodyAbove(entity) : undefined;
    if (isChild) bodies.placement.throughParents(entity, pose, above);
    if (above !== undefined) return bodies.links.get(above)!;
    dropPlace(pose);
    return own ? bodies.links.get(entity)! : bodies.place(entity, "scenery", at, row, isChild);
  }

  private shift(offset: Float32Array): void {
    const { position, rotation, scale } = this.pose;
    vec3.add(position, position, vec3.transformQuat(offset, vec3.multiply(offset, offset, scale), rotation));
  }

  private build(
    kind: ColliderKind,
    { entity, body, loose, source, pose }: Omit<ColliderLink, "settings" | "pieces">,
  ): Piece[] {
    const settings = this.world.get(entity, kind.component)!;
    const { offset, sensor, mass, friction, bounce } = settings;
    checkFinite(sum(offset) + mass + friction + bounce, kind.component.name, entity);
    checkPose(pose, entity);
    // What has shrunk to nothing collides with nothing.
    if (pose.scale.some((factor) => Math.abs(factor) < 1e-3)) return [];
    const groups = interactionGroups(settings.group, settings.mask);
    const create = (feeler: boolean): Piece => {
      const margin = feeler ? FEELER_MARGIN : 0;
      const shape = kind.describe(settings, { rapier: this.rapier, entity, scale: pose.scale, margin, loose, source });
      toVector(shape.translation, pose.position);
      toRotation(shape.rotation, pose.rotation);
      return this.pieces.create(shape.setMass(Math.max(mass, 0)), settings, { entity, body, sensor, groups, feeler });
    };
    const piece = create(false);
    if (body.role !== "character" || sensor) return [piece];
    this.pieces.walkers.set(body, piece);
    return [piece, create(true)];
  }
}
