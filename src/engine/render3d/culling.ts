import type { mat4 } from "gl-matrix";
import { AFFINE, fromMat4 } from "./affine.ts";
import type { Lens } from "./camera.ts";
import type { SunView } from "./sun-view.ts";

export const IN_VIEW = 1;
export const IN_SHADOW_MAP = 2;

/** Tests spheres against the camera's frustum and the sun's box. Both are symmetric, so each axis takes one test. */
export class Culling {
  private readonly toView = new Float32Array(AFFINE);
  private sun: SunView | undefined = undefined;
  private middleDepth = 0.5;
  private halfDepth = 0.5;
  private baseX = 0.5;
  private baseY = 0.5;
  private spreadX = 0.5;
  private spreadY = 0.5;
  private slantX = 0.5;
  private slantY = 0.5;

  aim({ near, far, base, spread, aspect }: Lens, toView: mat4, sun: SunView | undefined): void {
    fromMat4(this.toView, 0, toView);
    this.sun = sun;
    this.middleDepth = (near + far) / 2;
    this.halfDepth = (far - near) / 2;
    this.baseX = base * aspect;
    this.baseY = base;
    this.spreadX = spread * aspect;
    this.spreadY = spread;
    this.slantX = Math.sqrt(1 + this.spreadX ** 2);
    this.slantY = Math.sqrt(1 + spread ** 2);
  }

  /** Metres ahead of the camera. */
  depth(x: number, y: number, z: number): number {
    const m = this.toView;
    return -(m[8]! * x + m[9]! * y + m[10]! * z + m[11]!);
  }

  /** `IN_VIEW` and `IN_SHADOW_MAP`, as they apply. It has no branch that depends on the sphere, since none would be predictable. */
  test(x: number, y: number, z: number, radius: number): number {
    const { toView: m, sun } = this;
    const depth = this.depth(x, y, z);
    const seen =
      +(
        Math.abs(m[0]! * x + m[1]! * y + m[2]! * z + m[3]!) <=
        this.baseX + this.spreadX * depth + this.slantX * radius
      ) &
      +(
        Math.abs(m[4]! * x + m[5]! * y + m[6]! * z + m[7]!) <=
        this.baseY + this.spreadY * depth + this.slantY * radius
      ) &
      +(Math.abs(depth - this.middleDepth) <= this.halfDepth + radius);
    if (sun === undefined) return seen;
    const { toLight: l, area } = sun;
    const casts =
      +(Math.abs(l[0]! * x + l[1]! * y + l[2]! * z - area[0]!) <= area[2]! + radius) &
      +(Math.abs(l[4]! * x + l[5]! * y + l[6]! * z - area[1]!) <= area[3]! + radius);
    return seen | (casts << 1);
  }
}
