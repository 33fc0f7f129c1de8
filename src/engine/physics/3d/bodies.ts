/** Carries poses and velocities between the components and Rapier's rigid bodies. */
import type { World as RapierWorld, RigidBody } from "@dimforge/rapier3d-compat";
import { quat, vec3 } from "gl-matrix";
import { ChildOf, type Chunk, type Columns, type Entity, query, type World } from "../../ecs/index.ts";
import { type Pose3d, Transform3d } from "../../render3d/transform.ts";
import { checkFinite, PhysicsError } from "../error.ts";
import { BODY_TYPES, bodyFields, type Role } from "../fields.ts";
import { FieldWatch, type Link, Links } from "../links.ts";
import { configureBody, LONGEST_MOVE } from "../space.ts";
import { Body, Character } from "./components.ts";
import { type At, checkPose, newPose, Placement, readPose } from "./placement.ts";
import type { Rapier } from "./rapier.ts";
import { fromVector, newRotation, newVector, readRow, sum, toRotation, toVector, writeRow } from "./vectors.ts";

type Fields = Columns<typeof Body>;

/** A rigid body, with the world pose and the velocity that it last agreed on with its entity. */
export class BodyLink implements Link {
  seen = 0;
  settings: unknown[] = [];
  type = BODY_TYPES.fixed;
  asleep = false;
  readonly position = new Float32Array(3);
  readonly rotation = new Float32Array(4);
  readonly velocity = new Float32Array(3);
  readonly spin = new Float32Array(3);
  /** Where a kinematic body was when this step began. */
  readonly positionBefore = new Float32Array(3);
  readonly rotationBefore = new Float32Array(4);

  constructor(
    readonly entity: Entity,
    readonly role: Role,
    readonly rigid: RigidBody,
  ) {}
}

const bodies = query(Transform3d, Body);
const characters = query(Transform3d).with(Character);

export class Bodies {
  readonly links = new Links<BodyLink>((link) => this.space.removeRigidBody(link.rigid));
  readonly placement: Placement;
  private readonly watch = new FieldWatch(Object.keys(bodyFields) as (keyof typeof bodyFields)[]);
  private readonly pose = newPose();
  private readonly vector = newVector();
  private readonly rotation = newRotation();
  private readonly triple = new Float32Array(3);
  private readonly turn = new Float32Array(4);
  private delta = 0;

  constructor(
    private readonly rapier: Rapier,
    private readonly space: RapierWorld,
    private readonly world: World,
  ) {
    this.placement = new Placement(world);
  }

  /** Tells Rapier what the game has changed, and aims kinematic bodies at where they will be in `delta` seconds. */
  send(delta: number): void {
    this.delta = delta;
    this.world.eachChunk(bodies, this.sendBodies);
    this.world.eachChunk(characters, this.sendCharacters);
  }

  /** The body of a character, or the fixed one of a collider that has no other. */
  place(entity: Entity, role: Role, at: At, row: number, isChild: boolean): BodyLink {
    const link = this.linkOf(entity, role, this.worldPose(entity, at, row, isChild));
    this.moveTo(link, this.pose);
    return link;
  }

  /** Writes what the step did to the components. */
  receive(): void {
    this.world.eachChunk(bodies, this.receiveBodies);
  }

  /** Writes a link's pose to its entity. */
  store(link: BodyLink, at: At, row: number, isChild: boolean): void {
    const { pose } = this;
    copyPlace(pose, link);
    if (isChild) this.placement.intoParent(link.entity, pose);
    writeRow(at.position, row, pose.position);
    writeRow(at.rotation, row, pose.rotation);
    // Read back, so that rounding does not look like a move by the game.
    copyPlace(link, this.worldPose(link.entity, at, row, isChild));
  }

  private readonly sendBodies = (at: At, body: Fields, chunk: Chunk): void => {
    const isChild = chunk.columns(ChildOf) !== undefined;
    this.watch.open(body);
    for (let row = 0; row < chunk.count; row++) {
      const entity = chunk.entities[row]!;
      if (chunk.columns(Character)) throw new PhysicsError(`Entity ${entity} is a Body and a Character. Remove one.`);
      if (isChild) this.placement.refuseNesting(entity);
      const link = this.linkOf(entity, "body", this.worldPose(entity, at, row, isChild));
      const configured = this.watch.differs(row, link.settings);
      if (configured) {
        configureBody(link, body, row);
        link.settings = this.watch.copy(row);
        link.type = body.type[row]!;
      }
      checkFinite(sum(body.velocity, row * 3) + sum(body.spin, row * 3), "velocity", entity);
      if (link.type === BODY_TYPES.kinematic) this.aim(link, this.pose, body, row);
      else this.moveTo(link, this.pose);
      if (link.type === BODY_TYPES.dynamic) this.sendVelocity(link, body, row, configured);
    }
  };

  private readonly sendCharacters = (at: At, chunk: Chunk): void => {
    const isChild = chunk.columns(ChildOf) !== undefined;
    for (let row = 0; row < chunk.count; row++) {
      if (isChild) this.placement.refuseNesting(chunk.entities[row]!);
      this.place(chunk.entities[row]!, "character", at, row, isChild);
    }
  };

  private readonly receiveBodies = (at: At, body: Fields, chunk: Chunk): void => {
    const { vector, rotation } = this;
    const isChild = chunk.columns(ChildOf) !== undefined;
    for (let row = 0; row < chunk.count; row++) {
      if (body.type[row] === BODY_TYPES.fixed) continue;
      const link = this.links.get(chunk.entities[row]!)!;
      if (link.type === BODY_TYPES.dynamic) {
        const { rigid, asleep } = link;
        link.asleep = rigid.isSleeping();
        if (asleep && link.asleep) continue;
        fromVector(link.position, rigid.translation(vector));
        fromVector(link.rotation, rigid.rotation(rotation))[3] = rotation.w;
        writeRow(body.velocity, row, fromVector(link.velocity, rigid.linvel(vector)));
        writeRow(body.spin, row, fromVector(link.spin, rigid.angvel(vector)));
      }
      this.store(link, at, row, isChild);
    }
  };

  private worldPose(entity: Entity, at: At, row: number, isChild: boolean): Pose3d {
    const pose = readPose(at, row, this.pose);
    if (isChild) this.placement.throughParents(entity, pose);
    checkPose(pose, entity);
    return pose;
  }

  private linkOf(entity: Entity, role: Role, pose: Pose3d): BodyLink {
    const known = this.links.get(entity);
    if (known?.role === role) return this.links.keep(known);
    const { RigidBodyDesc } = this.rapier;
    const description = role === "character" ? RigidBodyDesc.kinematicPositionBased() : RigidBodyDesc.fixed();
    toVector(description.translation, pose.position);
    toRotation(description.rotation, pose.rotation);
    const link = this.links.add(new BodyLink(entity, role, this.space.createRigidBody(description)));
    copyPlace(link, pose);
    return link;
  }

  private moveTo(link: BodyLink, pose: Pose3d): void {
    const { position, rotation } = pose;
    if (!vec3.exactEquals(position, link.position)) link.rigid.setTranslation(toVector(this.vector, position), true);
    if (!quat.exactEquals(rotation, link.rotation)) link.rigid.setRotation(toRotation(this.rotation, rotation), true);
    copyPlace(link, pose);
  }

  private aim(link: BodyLink, pose: Pose3d, body: Fields, row: number): void {
    const { position, rotation } = pose;
    const { triple, delta } = this;
    if (vec3.squaredDistance(position, link.position) > LONGEST_MOVE ** 2) this.moveTo(link, pose);
    vec3.copy(link.positionBefore, link.position);
    quat.copy(link.rotationBefore, link.rotation);
    vec3.scaleAndAdd(position, position, readRow(triple, body.velocity, row), delta);
    const rate = vec3.length(readRow(triple, body.spin, row));
    if (rate > 0) {
      quat.setAxisAngle(this.turn, vec3.scale(triple, triple, 1 / rate), rate * delta);
      quat.normalize(rotation, quat.multiply(rotation, this.turn, rotation));
    }
    link.rigid.setNextKinematicTranslation(toVector(this.vector, position));
    link.rigid.setNextKinematicRotation(toRotation(this.rotation, rotation));
    copyPlace(link, pose);
  }

  private sendVelocity({ rigid, velocity, spin }: BodyLink, body: Fields, row: number, always: boolean): void {
    const { triple, vector } = this;
    if (!vec3.exactEquals(readRow(triple, body.velocity, row), velocity) || always)
      rigid.setLinvel(toVector(vector, vec3.copy(velocity, triple)), true);
    if (!vec3.exactEquals(readRow(triple, body.spin, row), spin) || always)
      rigid.setAngvel(toVector(vector, vec3.copy(spin, triple)), true);
  }
}

function copyPlace(to: Omit<Pose3d, "scale">, from: Omit<Pose3d, "scale">): void {
  vec3.copy(to.position, from.position);
  quat.copy(to.rotation, from.rotation);
}
