/** One frame's camera, lights and sky, as the shaders and the culling take them. */
import { mat4, vec3 } from "gl-matrix";
import type { Context } from "../app/context.ts";
import { type Chunk, type Columns, query } from "../ecs/index.ts";
import { packColor } from "../render2d/color.ts";
import { Hidden } from "../render2d/drawable.ts";
import { AFFINE } from "./affine.ts";
import { type Camera3d, cameras, Lens } from "./camera.ts";
import { Culling, IN_VIEW } from "./culling.ts";
import type { DrawnMatrices } from "./drawn-matrices.ts";
import { DEFAULT_SKY, Fog, PointLight, Sky, Sun } from "./lights.ts";
import { Newest } from "./newest.ts";
import { MAX_LIGHTS, type QualitySettings } from "./quality.ts";
import { SunView } from "./sun-view.ts";
import { Feature, linear } from "./surface.ts";
import { Transform3d } from "./transform.ts";

const LIGHT_WORDS = 8;

/** Where each member of the `Scene` block of glsl/scene3d.glsl starts, in words. */
const At = {
  eye: 0,
  perspective: 3,
  forward: 4,
  time: 7,
  toSun: 8,
  shadowDistance: 11,
  sunColor: 12,
  shadowSize: 15,
  zenith: 16,
  ambient: 19,
  horizon: 20,
  fogStart: 23,
  ground: 24,
  fogEnd: 27,
  fogColor: 28,
  right: 32,
  up: 36,
  toLight: 40,
  cascades: 52,
  lights: 68,
} as const;

/** An orthographic camera's rays are parallel, so its sky is that of a lens with this spread. */
const FLAT_SKY_SPREAD = 0.3;
const suns = query(Sun).without(Hidden);
const skies = query(Sky);
const fogs = query(Fog).without(Hidden);
const pointLights = query(PointLight).with(Transform3d).without(Hidden);

export class FrameView {
  readonly camera = new Newest<typeof Camera3d>(cameras);
  readonly block = new Float32Array(At.lights + MAX_LIGHTS * LIGHT_WORDS);
  readonly worldToClip = mat4.create() as Float32Array;
  readonly sunView = new SunView();
  readonly culling = new Culling();
  /** Those of `Feature` that all materials share. */
  features = 0;
  skyVisible = true;
  /** How many point lights the shaders add up. */
  lightSlots = 0;
  private lightCount = 0;
  private readonly lens = new Lens();
  private readonly toView = mat4.create();
  private readonly sun = new Newest<typeof Sun>(suns);
  private readonly sky = new Newest<typeof Sky>(skies);
  private readonly fog = new Newest<typeof Fog>(fogs);
  private readonly direction = vec3.create();
  private readonly lightDistances = new Float32Array(MAX_LIGHTS);

  constructor(
    private readonly context: Context,
    private readonly matrices: DrawnMatrices,
  ) {}

  /** False if there is no camera. */
  update(quality: QualitySettings): boolean {
    const { world, time } = this.context;
    if (!this.camera.find(world)) return false;
    this.features = 0;
    this.block.fill(0);
    this.block[At.time] = time.elapsed;
    this.readCamera();
    this.readSun(quality);
    this.culling.aim(this.lens, this.toView, this.features & Feature.shadows ? this.sunView : undefined);
    this.readSky();
    this.readFog();
    // By all lights, in powers of two, so that turning the camera or adding a light seldom compiles a pipeline.
    this.lightSlots = Math.min(2 ** Math.ceil(Math.log2(world.count(pointLights))), quality.pointLights);
    this.lightCount = 0;
    if (this.lightSlots > 0) world.eachChunk(pointLights, this.readLights);
    return true;
  }

  private readCamera(): void {
    const { block, camera, lens, toView, worldToClip } = this;
    const { width, height } = this.context.screen;
    const toWorld = this.matrices.ofEntity(camera.entity!, lens.toWorld);
    lens.aim(camera.columns, camera.row, width / height);
    mat4.invert(toView, toWorld);
    mat4.multiply(worldToClip, lens.projection(worldToClip), toView);
    const spread = lens.spread || FLAT_SKY_SPREAD;
    for (let axis = 0; axis < 3; axis++) {
      block[At.right + axis] = toWorld[axis]! * spread * lens.aspect;
      block[At.up + axis] = toWorld[4 + axis]! * spread;
      block[At.forward + axis] = -toWorld[8 + axis]!;
      block[At.eye + axis] = toWorld[12 + axis]!;
    }
    block[At.perspective] = lens.spread > 0 ? 1 : 0;
  }

  private readSun({ shadowSize, shadowCascades, shadowFilter }: QualitySettings): void {
    const { block, direction, lens, sunView } = this;
    if (!this.sun.find(this.context.world)) return;
    const { columns: sun, row } = this.sun;
    for (let axis = 0; axis < 3; axis++) direction[axis] = sun.direction[row * 3 + axis]!;
    if (!(vec3.length(direction) > 0))
      throw new RangeError(`A Sun needs a direction, such as [0, -1, 0], not [${direction}].`);
    vec3.normalize(direction, direction);
    for (let axis = 0; axis < 3; axis++) block[At.toSun + axis] = -direction[axis]!;
    this.setColor(At.sunColor, sun.color[row]!, sun.intensity[row]!);
    const distance = Math.min(sun.shadowDistance[row]!, lens.far);
    if (!(sun.shadows[row] && shadowSize > 0 && distance > Math.max(0, lens.near))) return;
    this.features |= Feature.shadows | (shadowFilter === "soft" ? Feature.softShadows : 0);
    sunView.fit(lens, direction, distance, shadowCascades, shadowSize);
    block.set(sunView.toLight, At.toLight);
    block.set(sunView.cascades, At.cascades);
    block[At.shadowDistance] = distance;
    block[At.shadowSize] = shadowSize;
  }

  private readSky(): void {
    const sky = this.sky.find(this.context.world) ? this.sky.columns : undefined;
    const { row } = this.sky;
    this.setColor(At.zenith, sky?.zenith[row] ?? packColor(DEFAULT_SKY.zenith), 1);
    this.setColor(At.horizon, sky?.horizon[row] ?? packColor(DEFAULT_SKY.horizon), 1);
    this.setColor(At.ground, sky?.ground[row] ?? packColor(DEFAULT_SKY.ground), 1);
    this.block[At.ambient] = sky?.ambient[row] ?? DEFAULT_SKY.ambient;
    this.skyVisible = sky?.visible[row] !== 0;
  }

  private readFog(): void {
    if (!this.fog.find(this.context.world)) return;
    const { columns: fog, row } = this.fog;
    if (!(fog.end[row]! > fog.start[row]!))
      throw new RangeError(
        `A Fog's end must lie beyond its start, and they are ${fog.end[row]} and ${fog.start[row]}.`,
      );
    this.features |= Feature.fog;
    this.setColor(At.fogColor, fog.color[row]!, 1);
    this.block[At.fogStart] = fog.start[row]!;
    this.block[At.fogEnd] = fog.end[row]!;
  }

  /** Keeps the nearest of those that reach into the view. */
  private readonly readLights = (light: Columns<typeof PointLight>, chunk: Chunk): void => {
    const { block, lightDistances } = this;
    const matrices = this.matrices.ofChunk(chunk);
    for (let row = 0; row < chunk.count; row++) {
      const x = matrices[row * AFFINE + 3]!;
      const y = matrices[row * AFFINE + 7]!;
      const z = matrices[row * AFFINE + 11]!;
      const range = light.range[row]!;
      if (!(range > 0 && light.intensity[row]! > 0 && this.culling.test(x, y, z, range) & IN_VIEW)) continue;
      const distance = (x - block[At.eye]!) ** 2 + (y - block[At.eye + 1]!) ** 2 + (z - block[At.eye + 2]!) ** 2;
      let slot = this.lightCount;
      if (slot === this.lightSlots) {
        slot = 0;
        for (let i = 1; i < this.lightSlots; i++) if (lightDistances[i]! > lightDistances[slot]!) slot = i;
        if (lightDistances[slot]! <= distance) continue;
      } else this.lightCount++;
      lightDistances[slot] = distance;
      const at = At.lights + slot * LIGHT_WORDS;
      block[at] = x;
      block[at + 1] = y;
      block[at + 2] = z;
      block[at + 3] = 1 / range ** 2;
      this.setColor(at + 4, light.color[row]!, light.intensity[row]!);
    }
  };

  private setColor(at: number, packed: number, intensity: number): void {
    for (let channel = 0; channel < 3; channel++) this.block[at + channel] = linear(packed, channel) * intensity;
  }
}
