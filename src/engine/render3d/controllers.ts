/** Components that move a camera. They run at the end of each fixed step, so it is drawn in step with its subject. */
import { mat4, quat, vec3 } from "gl-matrix";
import type { Context } from "../app/context.ts";
import {
  bool,
  type Chunk,
  type Columns,
  type Component,
  component,
  type Entity,
  entityRef,
  f32,
  float2,
  float3,
  hidden,
  query,
} from "../ecs/index.ts";
import { euler, lookAt, Transform3d, worldMatrix } from "./transform.ts";

const orbitFields = {
  /** The point that it looks at: in the world, or from the entity `follow` where there is one. */
  target: float3,
  follow: entityRef,
  distance: f32(8),
  /** Radians about y. At 0 it looks along -z. */
  yaw: f32(0.5),
  /** Radians above the level. */
  pitch: f32(0.45),
  /** Dragging with the left button turns it, and the wheel changes its distance. */
  mouse: bool(true),
  /** The least and the most. */
  distanceLimits: float2([0.5, 500]),
  pitchLimits: float2([-1.5, 1.5]),
};

const followFields = {
  follow: entityRef,
  /** Where it stays, from the entity and along the world's axes. */
  offset: float3([0, 4, 8]),
  /** The point that it looks at, from the entity. */
  target: float3,
  /** Turns `offset` and `target` with the entity's heading, to stay behind it. */
  turn: bool,
  /** The seconds in which it covers half of the way. 0 sticks to it. */
  lag: f32(0.15),
};

/** `placed` is false until it has first moved its entity. */
const Orbit = component("OrbitCamera", { ...orbitFields, placed: hidden(bool) });
const Follow = component("FollowCamera", { ...followFields, placed: hidden(bool) });

/** Sets the entity's `Transform3d` to circle a point. The entity should have no parent. */
export const OrbitCamera: Component<typeof orbitFields> = Orbit;

/** Sets the entity's `Transform3d` to trail another entity and look at it. The entity should have no parent. */
export const FollowCamera: Component<typeof followFields> = Follow;

const RADIANS_PER_DRAG = 0.006;
const ZOOM_PER_NOTCH = 0.88;
const orbiting = query(Transform3d, Orbit);
const following = query(Transform3d, Follow);

function clamp(value: number, limits: Float32Array, row: number): number {
  return Math.min(Math.max(value, limits[row * 2]!), limits[row * 2 + 1]!);
}

function read(out: vec3, column: Float32Array, row: number): vec3 {
  return vec3.set(out, column[row * 3]!, column[row * 3 + 1]!, column[row * 3 + 2]!);
}

export class Controllers {
  private stepping = false;
  private readonly subject = mat4.create();
  private readonly eye = vec3.create();
  private readonly focus = vec3.create();
  private readonly rotation = quat.create();

  constructor(private readonly context: Context) {}

  /** Outside a step, it only places the cameras that are new. */
  move(stepping: boolean): void {
    this.stepping = stepping;
    this.context.world.eachChunk(orbiting, this.orbit);
    this.context.world.eachChunk(following, this.follow);
  }

  private readonly orbit = (at: Columns<typeof Transform3d>, orbit: Columns<typeof Orbit>, { count }: Chunk): void => {
    const { eye, focus, rotation, subject } = this;
    const { input } = this.context;
    const { yaw, pitch, distance } = orbit;
    for (let row = 0; row < count; row++) {
      if (orbit.placed[row] && !this.stepping) continue;
      if (orbit.follow[row] === 0) mat4.identity(subject);
      else if (!this.findSubject(orbit.follow[row] as Entity)) continue;
      if (this.stepping && orbit.mouse[row]) {
        const drag = input.down("MouseLeft") ? RADIANS_PER_DRAG : 0;
        yaw[row]! -= input.mouse.deltaX * drag;
        pitch[row] = clamp(pitch[row]! + input.mouse.deltaY * drag, orbit.pitchLimits, row);
        distance[row] = clamp(distance[row]! * ZOOM_PER_NOTCH ** input.mouse.wheelY, orbit.distanceLimits, row);
      }
      euler(-pitch[row]!, yaw[row]!, 0, rotation);
      vec3.add(focus, read(focus, orbit.target, row), mat4.getTranslation(eye, subject));
      vec3.add(eye, focus, vec3.transformQuat(eye, vec3.set(eye, 0, 0, distance[row]!), rotation));
      this.place(at, row);
      orbit.placed[row] = 1;
    }
  };

  private readonly follow = (
    at: Columns<typeof Transform3d>,
    follow: Columns<typeof Follow>,
    { count }: Chunk,
  ): void => {
    const { eye, focus, subject } = this;
    for (let row = 0; row < count; row++) {
      if ((follow.placed[row] && !this.stepping) || !this.findSubject(follow.follow[row] as Entity)) continue;
      const heading = follow.turn[row] ? Math.atan2(subject[8], subject[10]) : 0;
      euler(0, heading, 0, this.rotation);
      vec3.transformQuat(eye, read(eye, follow.offset, row), this.rotation);
      vec3.transformQuat(focus, read(focus, follow.target, row), this.rotation);
      const lag = follow.placed[row] ? follow.lag[row]! : 0;
      const left = lag > 0 ? 0.5 ** (this.context.time.delta / lag) : 0;
      for (let axis = 0; axis < 3; axis++) {
        const goal = eye[axis]! + subject[12 + axis]!;
        eye[axis] = goal + (at.position[row * 3 + axis]! - goal) * left;
        focus[axis]! += subject[12 + axis]!;
      }
      lookAt(eye, focus, this.rotation);
      this.place(at, row);
      follow.placed[row] = 1;
    }
  };

  private findSubject(entity: Entity): boolean {
    const { world } = this.context;
    if (!world.has(entity, Transform3d)) return false;
    worldMatrix(world, entity, this.subject);
    return true;
  }

  private place({ position, rotation }: Columns<typeof Transform3d>, row: number): void {
    position.set(this.eye, row * 3);
    rotation.set(this.rotation, row * 4);
  }
}
