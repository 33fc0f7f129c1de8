/** The 3D camera, and the way between the screen and the world. */
import { mat4, vec3 } from "gl-matrix";
import { ExpectedError } from "../../vk/checks.ts";
import type { Context } from "../app/context.ts";
import { bool, type Columns, component, f32, query } from "../ecs/index.ts";
import { Newest } from "./newest.ts";
import { Transform3d, type Vector3, worldMatrix } from "./transform.ts";

/** Looks along the -z of its `Transform3d`. The newest one is the screen's; with none, nothing is drawn in 3D. */
export const Camera3d = component("Camera3d", {
  /** The angle from the picture's top to its bottom, in radians. */
  fov: f32(Math.PI / 4),
  /** Shows `height` metres from top to bottom at any distance, in place of `fov`. */
  orthographic: bool,
  height: f32(10),
  /** The nearest and farthest metres that it shows. */
  near: f32(0.1),
  far: f32(1000),
  /** Multiplies all light. */
  exposure: f32(1),
  /** How much of the light beyond white spreads as a glow. */
  bloom: f32(0.25),
  /** Rolls bright colours off by Khronos PBR Neutral. False clips them. */
  toneMapping: bool(true),
});

export const cameras = query(Camera3d).with(Transform3d);

/** What a camera sees. At a depth `d`, half of the picture's height is `base + spread * d` metres. */
export class Lens {
  /** From the camera's space to the world's, without scale. */
  readonly toWorld = mat4.create();
  near = 0;
  far = 0;
  base = 0;
  spread = 0;
  aspect = 1;

  /** `toWorld` has to be filled in first. */
  aim(camera: Columns<typeof Camera3d>, row: number, aspect: number): this {
    const fov = camera.fov[row]!;
    const flat = camera.orthographic[row] === 1;
    this.near = camera.near[row]!;
    this.far = camera.far[row]!;
    this.base = flat ? camera.height[row]! / 2 : 0;
    this.spread = flat ? 0 : Math.tan(fov / 2);
    this.aspect = aspect;
    if (flat ? !(this.base > 0) : !(fov > 0 && fov < Math.PI)) {
      const [name, range] = flat ? (["height", "above 0"] as const) : (["fov", "in radians, between 0 and π"] as const);
      throw new RangeError(`A Camera3d's ${name} must be ${range}, not ${camera[name][row]}.`);
    }
    if (!(this.far > this.near && Number.isFinite(this.far) && (flat || this.near > 0)))
      throw new RangeError(`A Camera3d needs 0 < near < far < Infinity, and has ${this.near} and ${this.far}.`);
    const m = this.toWorld;
    for (let at = 0; at < 12; at += 4) {
      const length = Math.sqrt(m[at]! ** 2 + m[at + 1]! ** 2 + m[at + 2]! ** 2) || 1;
      for (let i = at; i < at + 3; i++) m[i]! /= length;
    }
    return this;
  }

  halfHeight(depth: number): number {
    return this.base + this.spread * depth;
  }

  /** To Vulkan's clip space, with y down. Depth runs from 1 at `near` to 0 at `far`, which suits floats best. */
  projection(out: mat4): mat4 {
    const { near, far, base, spread } = this;
    mat4.identity(out);
    out[5] = -1 / (base + spread);
    out[0] = -out[5] / this.aspect;
    out[10] = (base > 0 ? 1 : near) / (far - near);
    out[14] = out[10] * far;
    out[11] = base > 0 ? 0 : -1;
    out[15] = base > 0 ? 1 : 0;
    return out;
  }
}

/** A half-line in the world. */
export interface Ray {
  /** Where it starts. */
  readonly origin: vec3;
  /** Of length 1. */
  readonly direction: vec3;
}

type Viewing = Pick<Context, "world" | "screen">;

const newest = new Newest<typeof Camera3d>(cameras);

/** By the simulation's pose rather than the drawn one, so that the answer does not depend on the frame rate. */
function simulatedLens({ world, screen }: Viewing): Lens {
  if (!newest.find(world))
    throw new ExpectedError("There is no camera to look through. Spawn a Camera3d with a Transform3d.");
  const lens = new Lens();
  worldMatrix(world, newest.entity!, lens.toWorld);
  return lens.aim(newest.columns, newest.row, screen.width / screen.height);
}

/** The ray through a point of the screen, in logical pixels. It starts at the camera's `near`. */
export function screenRay(context: Viewing, x: number, y: number): Ray {
  const { width, height } = context.screen;
  const lens = simulatedLens(context);
  const pointAt = (depth: number): vec3 => {
    const size = lens.halfHeight(depth) / height;
    return vec3.transformMat4([0, 0, 0], [(2 * x - width) * size, (height - 2 * y) * size, -depth], lens.toWorld);
  };
  const [origin, beyond] = [pointAt(lens.near), pointAt(lens.near + 1)];
  return { origin, direction: vec3.normalize(beyond, vec3.subtract(beyond, beyond, origin)) };
}

/** The ray under the pointer. */
export function pointerRay(context: Viewing & Pick<Context, "input">): Ray {
  return screenRay(context, context.input.mouse.x, context.input.mouse.y);
}

/** Where a point of the world is on the screen, in logical pixels. Undefined if it is behind the camera's `near`. */
export function worldToScreen(context: Viewing, point: Vector3): { x: number; y: number } | undefined {
  const { width, height } = context.screen;
  const lens = simulatedLens(context);
  const seen = vec3.transformMat4([0, 0, 0], point as vec3, mat4.invert(mat4.create(), lens.toWorld) ?? lens.toWorld);
  if (-seen[2] < lens.near) return undefined;
  const scale = height / lens.halfHeight(-seen[2]);
  return { x: (width + seen[0] * scale) / 2, y: (height - seen[1] * scale) / 2 };
}
