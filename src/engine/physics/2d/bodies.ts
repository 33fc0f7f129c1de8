/** Carries poses and velocities between the components and Rapier's rigid bodies. */

import type { World as RapierWorld, RigidBody } from "@dimforge/rapier2d-compat";
import { ChildOf, type Chunk, type Columns, type Entity, query, type World } from "../../ecs/index.ts";
import { readPose } from "../../transform/poses.ts";
import { identityPose, type Pose, Transform } from "../../transform/transform.ts";
import { checkFinite, PhysicsError } from "../error.ts";
import { BODY_TYPES, bodyFields, type Role } from "../fields.ts";
import { FieldWatch, type Link, Links } from "../links.ts";
import { configureBody, LONGEST_MOVE } from "../space.ts";
import { Body, Character } from "./components.ts";
import { Placement } from "./placement.ts";
import type { Rapier } from "./rapier.ts";

type At = Columns<typeof Transform>;

/** A rigid body, with the world pose and the velocity that it last agreed on with its entity. */
export class BodyLink implements Link {
  seen = 0;
  settings: unknown[] = [];
  type = BODY_TYPES.fixed;
  x = 0;
  y = 0;
  rotation = 0;
  /** How far a kinematic body goes in this step. */
  movedX = 0;
  movedY = 0;
  turned = 0;
  velocityX = 0;
  velocityY = 0;
  spin = 0;
  asleep = false;

  constructor(
    readonly entity: Entity,
    readonly role: Role,
    readonly rigid: RigidBody,
  ) {}
}

const bodies = query(Transform, Body);
const characters = query(Transform).with(Character);

export class Bodies {
  readonly links = new Links<BodyLink>((link) => this.space.removeRigidBody(link.rigid));
  readonly placement: Placement;
  private readonly watch = new FieldWatch(Object.keys(bodyFields) as (keyof typeof bodyFields)[]);
  private readonly pose = identityPose();
  private readonly vector = { x: 0, y: 0 };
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

  /** The fixed body of a collider that has no other. */
  scenery(entity: Entity, at: At, row: number, isChild: boolean): BodyLink {
    return this.place(entity, "scenery", this.worldPose(entity, at, row, isChild));
  }

  /** Writes what the step did to the components. */
  receive(): void {
    this.world.eachChunk(bodies, this.receiveBodies);
  }

  /** Writes a link's pose to its entity. */
  store(link: BodyLink, at: At, row: number, isChild: boolean): void {
    const { pose } = this;
    pose.x = link.x;
    pose.y = link.y;
    pose.rotation = link.rotation;
    if (isChild) this.placement.intoParent(link.entity, pose);
    at.x[row] = pose.x;
    at.y[row] = pose.y;
    at.rotation[row] = pose.rotation;
    // Read back, so that rounding does not look like a move by the game.
    remember(link, this.worldPose(link.entity, at, row, isChild));
  }

  private readonly sendBodies = (at: At, body: Columns<typeof Body>, chunk: Chunk): void => {
    const isChild = chunk.columns(ChildOf) !== undefined;
    this.watch.open(body);
    for (let row = 0; row < chunk.count; row++) {
      const entity = chunk.entities[row]!;
      if (chunk.columns(Character)) throw new PhysicsError(`Entity ${entity} is a Body and a Character. Remove one.`);
      if (isChild) this.placement.refuseNesting(entity);
      const pose = this.worldPose(entity, at, row, isChild);
      const link = this.linkOf(entity, "body", pose);
      const configured = this.watch.differs(row, link.settings);
      if (configured) this.configure(link, body, row);
      checkFinite(body.velocityX[row]! + body.velocityY[row]! + body.spin[row]!, "velocity", entity);
      if (link.type === BODY_TYPES.kinematic) this.aim(link, pose, body, row);
      else this.moveTo(link, pose);
      if (link.type === BODY_TYPES.dynamic) this.sendVelocity(link, body, row, configured);
    }
  };

  private readonly sendCharacters = (at: At, chunk: Chunk): void => {
    const isChild = chunk.columns(ChildOf) !== undefined;
    for (let row = 0; row < chunk.count; row++) {
      const entity = chunk.entities[row]!;
      if (isChild) this.placement.refuseNesting(entity);
      this.place(entity, "character", this.worldPose(entity, at, row, isChild));
    }
  };

  private readonly receiveBodies = (at: At, body: Columns<typeof Body>, chunk: Chunk): void => {
    const { vector } = this;
    const isChild = chunk.columns(ChildOf) !== undefined;
    for (let row = 0; row < chunk.count; row++) {
      if (body.type[row] === BODY_TYPES.fixed) continue;
      const link = this.links.get(chunk.entities[row]!)!;
      if (link.type === BODY_TYPES.dynamic) {
        const { rigid, asleep } = link;
        link.asleep = rigid.isSleeping();
        if (asleep && link.asleep) continue;
        rigid.translation(vector);
        link.x = vector.x;
        link.y = vector.y;
        link.rotation = rigid.rotation();
        rigid.linvel(vector);
        body.velocityX[row] = link.velocityX = vector.x;
        body.velocityY[row] = link.velocityY = vector.y;
        body.spin[row] = link.spin = rigid.angvel();
      }
      this.store(link, at, row, isChild);
    }
  };

  private worldPose(entity: Entity, at: At, row: number, isChild: boolean): Pose {
    const pose = readPose(at, row, this.pose);
    if (isChild) this.placement.throughParents(entity, pose);
    checkFinite(pose.x + pose.y + pose.rotation + pose.scaleX + pose.scaleY, "Transform", entity);
    return pose;
  }

  private linkOf(entity: Entity, role: Role, pose: Pose): BodyLink {
    const known = this.links.get(entity);
    if (known?.role === role) return this.links.keep(known);
    const { RigidBodyDesc } = this.rapier;
    const description = role === "character" ? RigidBodyDesc.kinematicPositionBased() : RigidBodyDesc.fixed();
    const rigid = this.space.createRigidBody(description.setTranslation(pose.x, pose.y).setRotation(pose.rotation));
    const link = this.links.add(new BodyLink(entity, role, rigid));
    remember(link, pose);
    return link;
  }

  private place(entity: Entity, role: Role, pose: Pose): BodyLink {
    const link = this.linkOf(entity, role, pose);
    this.moveTo(link, pose);
    return link;
  }

  private moveTo(link: BodyLink, pose: Pose): void {
    link.movedX = link.movedY = link.turned = 0;
    if (pose.x !== link.x || pose.y !== link.y) link.rigid.setTranslation(pose, true);
    if (pose.rotation !== link.rotation) link.rigid.setRotation(pose.rotation, true);
    remember(link, pose);
  }

  private aim(link: BodyLink, pose: Pose, body: Columns<typeof Body>, row: number): void {
    const far = LONGEST_MOVE * this.space.lengthUnit;
    if (Math.abs(pose.x - link.x) > far || Math.abs(pose.y - link.y) > far) this.moveTo(link, pose);
    pose.x += body.velocityX[row]! * this.delta;
    pose.y += body.velocityY[row]! * this.delta;
    pose.rotation += body.spin[row]! * this.delta;
    link.movedX = pose.x - link.x;
    link.movedY = pose.y - link.y;
    link.turned = pose.rotation - link.rotation;
    link.rigid.setNextKinematicTranslation(pose);
    link.rigid.setNextKinematicRotation(pose.rotation);
    remember(link, pose);
  }

  private sendVelocity(link: BodyLink, body: Columns<typeof Body>, row: number, always: boolean): void {
    const { vector } = this;
    vector.x = body.velocityX[row]!;
    vector.y = body.velocityY[row]!;
    if (always || vector.x !== link.velocityX || vector.y !== link.velocityY) link.rigid.setLinvel(vector, true);
    if (always || body.spin[row] !== link.spin) link.rigid.setAngvel(body.spin[row]!, true);
    link.velocityX = vector.x;
    link.velocityY = vector.y;
  }

  private configure(link: BodyLink, body: Columns<typeof Body>, row: number): void {
    configureBody(link, body, row);
    link.settings = this.watch.copy(row);
    link.type = body.type[row]!;
  }
}

function remember(link: BodyLink, { x, y, rotation }: Pose): void {
  link.x = x;
  link.y = y;
  link.rotation = rotation;
}
