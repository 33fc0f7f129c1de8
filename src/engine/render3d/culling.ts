import type { mat4 } from "gl-matrix";
import type { Lens } from "./camera.ts";
import type { SunView } from "./sun-view.ts";

export const IN_VIEW = 1;
export const IN_SHADOW_MAP = 2;

/** A coordinate of a point in another space. The JIT keeps fields in registers through a loop, and array items not. */
class Axis {
  private x = 0.5;
  private y = 0.5;
  private z = 0.5;
  private w = 0.5;

  set(numbers: ArrayLike<number>, first: number, stride: number, shift = 0): void {
    this.x = numbers[first]!;
    this.y = numbers[first + stride]!;
    this.z = numbers[first + 2 * stride]!;
    this.w = numbers[first + 3 * stride]! - shift;
  }

  of(x: number, y: number, z: number): number {
    return this.x * x + this.y * y + this.z * z + this.w;
  }
}

/** Tests spheres against the camera's frustum and the sun's box. Both are symmetric, so each axis takes one test. */
export class Culling {
  /** Whether the last `aim` differed from the one before. */
  changed = true;
  private readonly inputs = new Float64Array(40);
  private inputCount = 0;
  private readonly right = new Axis();
  private readonly up = new Axis();
  private readonly back = new Axis();
  private readonly sunRight = new Axis();
  private readonly sunUp = new Axis();
  private shadows = false;
  private sunWidth = 0.5;
  private sunHeight = 0.5;
  private middleDepth = 0.5;
  private halfDepth = 0.5;
  private baseX = 0.5;
  private baseY = 0.5;
  private spreadX = 0.5;
  private spreadY = 0.5;
  private slantX = 0.5;
  private slantY = 0.5;

  aim({ near, far, base, spread, aspect }: Lens, toView: mat4, sun: SunView | undefined): void {
    this.changed = this.shadows !== (sun !== undefined);
    this.inputCount = 0;
    this.noteAll(toView);
    this.note(near);
    this.note(far);
    this.note(base);
    this.note(spread);
    this.note(aspect);
    this.right.set(toView, 0, 4);
    this.up.set(toView, 1, 4);
    this.back.set(toView, 2, 4);
    this.middleDepth = (near + far) / 2;
    this.halfDepth = (far - near) / 2;
    this.baseX = base * aspect;
    this.baseY = base;
    this.spreadX = spread * aspect;
    this.spreadY = spread;
    this.slantX = Math.sqrt(1 + this.spreadX ** 2);
    this.slantY = Math.sqrt(1 + spread ** 2);
    this.shadows = sun !== undefined;
    if (!sun) return;
    this.noteAll(sun.toLight);
    this.noteAll(sun.area);
    this.sunRight.set(sun.toLight, 0, 1, sun.area[0]);
    this.sunUp.set(sun.toLight, 4, 1, sun.area[1]);
    this.sunWidth = sun.area[2]!;
    this.sunHeight = sun.area[3]!;
  }

  /** Metres ahead of the camera. */
  depth(x: number, y: number, z: number): number {
    return -this.back.of(x, y, z);
  }

  /** `IN_VIEW` and `IN_SHADOW_MAP`, as they apply. No branch depends on the sphere, since none would be predictable. */
  test(x: number, y: number, z: number, radius: number): number {
    return this.inView(x, y, z, radius) | (this.shadows ? this.inShadowMap(x, y, z, radius) << 1 : 0);
  }

  private note(input: number): void {
    this.changed ||= this.inputs[this.inputCount] !== input;
    this.inputs[this.inputCount++] = input;
  }

  private noteAll(inputs: ArrayLike<number>): void {
    for (let i = 0; i < inputs.length; i++) this.note(inputs[i]!);
  }

  private inView(x: number, y: number, z: number, radius: number): number {
    const depth = this.depth(x, y, z);
    return (
      +(Math.abs(this.right.of(x, y, z)) <= this.baseX + this.spreadX * depth + this.slantX * radius) &
      +(Math.abs(this.up.of(x, y, z)) <= this.baseY + this.spreadY * depth + this.slantY * radius) &
      +(Math.abs(depth - this.middleDepth) <= this.halfDepth + radius)
    );
  }

  private inShadowMap(x: number, y: number, z: number, radius: number): number {
    return (
      +(Math.abs(this.sunRight.of(x, y, z)) <= this.sunWidth + radius) &
      +(Math.abs(this.sunUp.of(x, y, z)) <= this.sunHeight + radius)
    );
  }
}
