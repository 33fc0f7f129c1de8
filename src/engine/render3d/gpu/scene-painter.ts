/** Records the draws of the shadow and scene passes. */
import { mat4 } from "gl-matrix";
import type { Frame } from "../../../scheduler/ring/frame.ts";
import type { UploadRange } from "../../../scheduler/ring/upload-memory.ts";
import type { CommandBuffer } from "../../../vk/command-buffer.ts";
import type { Device } from "../../../vk/device.ts";
import type { GraphicsPipeline } from "../../../vk/graphics-pipeline.ts";
import type { ImageRef } from "../../../vk/image-slice.ts";
import { Sampler, type SamplerOptions } from "../../../vk/sampler.ts";
import type { RenderContext } from "../../app/context.ts";
import type { Batch } from "../batches.ts";
import type { FrameView } from "../frame-view.ts";
import type { Geometry } from "../geometry.ts";
import type { QualitySettings } from "../quality.ts";
import type { StillScene } from "../still-scene.ts";
import { Feature, MAP_NAMES, type Surface } from "../surface.ts";
import { type Layer, MovingLayer, StillLayer } from "./layers.ts";
import { litKey, Pipelines } from "./pipelines.ts";
import { Residents } from "./residents.ts";

const SHADOW_SAMPLER = new Sampler({ compare: "less-equal" });

export class ScenePainter {
  readonly residents: Residents;
  private readonly pipelines = new Pipelines();
  private readonly sunToClip = mat4.create() as Float32Array;
  private samplers = new WeakMap<SamplerOptions, Sampler>();
  private anisotropy = 1;
  private cmd!: CommandBuffer;
  private frame!: Frame;
  private uploadedFrame = -1;
  private scene!: UploadRange;
  private readonly moving: MovingLayer;
  private readonly still: StillLayer;
  private layer: Layer | undefined;
  private pipeline: GraphicsPipeline | undefined;
  private surface: Surface | undefined;
  private geometry: Geometry | undefined;

  constructor(
    device: Device,
    private readonly view: FrameView,
    private readonly gathered: StillScene,
    private readonly quality: QualitySettings,
  ) {
    this.residents = new Residents(device);
    this.moving = new MovingLayer(gathered.moving);
    this.still = new StillLayer(device, gathered.still);
  }

  /** Sends what is drawn for the first time to the GPU, ahead of the passes. */
  prepare(): void {
    if (this.anisotropy !== this.quality.anisotropy) this.samplers = new WeakMap();
    this.anisotropy = this.quality.anisotropy;
    this.uploadedFrame = -1;
    this.still.update(this.gathered.version);
    this.makeResident(this.moving);
    if (this.still.instances) this.makeResident(this.still);
  }

  paintShadows(context: RenderContext): void {
    const { view, quality } = this;
    if (!(view.features & Feature.shadows)) return;
    const cmd = this.begin(context);
    const size = quality.shadowSize;
    for (let cascade = 0; cascade < quality.shadowCascades; cascade++) {
      view.sunView.worldToClip(this.sunToClip, cascade);
      cmd.setViewport(cascade * size, 0, size, size);
      cmd.setScissor(cascade * size, 0, size, size);
      this.pipeline = undefined;
      this.drawCasters(this.moving);
      this.drawCasters(this.still);
    }
  }

  paintScene(context: RenderContext, shadowMap: ImageRef): void {
    const cmd = this.begin(context);
    this.drawOpaque(this.moving, shadowMap);
    this.drawOpaque(this.still, shadowMap);
    if (this.view.skyVisible) {
      this.pipeline = this.pipelines.sky;
      cmd.bindPipeline(this.pipeline);
      cmd.bind("scene", this.scene);
      cmd.draw(3);
    }
    this.drawBlended(shadowMap);
  }

  dispose(): void {
    this.still.dispose();
    this.residents.dispose();
    this.pipelines.dispose();
  }

  private makeResident({ gatherer: { batches } }: Layer): void {
    for (let i = 0; i < batches.all.length; i++) {
      const { geometry, surface } = batches.all[i]!;
      this.residents.geometry(geometry);
      for (let map = 0; map < MAP_NAMES.length; map++) if (surface.maps[map]?.image.content) this.imageOf(surface, map);
    }
  }

  private begin({ cmd, frame }: RenderContext): CommandBuffer {
    this.cmd = cmd;
    this.frame = frame;
    this.pipeline = undefined;
    this.layer = undefined;
    if (this.uploadedFrame !== frame.number) {
      this.uploadedFrame = frame.number;
      this.scene = frame.upload(this.view.block);
      this.moving.upload(frame);
    }
    return cmd;
  }

  /** False if it has nothing to draw. */
  private enter(layer: Layer): boolean {
    if (!layer.instances) return false;
    if (layer === this.layer) return true;
    this.layer = layer;
    // So that its joints are bound with the next pipeline.
    this.pipeline = undefined;
    this.cmd.bindVertices(layer.instances, 1);
    return true;
  }

  private drawCasters(layer: Layer): void {
    if (!this.enter(layer)) return;
    const { all } = layer.gatherer.batches;
    for (let i = 0; i < all.length; i++) {
      const batch = all[i]!;
      if (batch.casters === 0 || !batch.surface.loaded) continue;
      const cutout = (batch.features & Feature.mask) !== 0;
      if (this.use(this.pipelines.forShadow(batch.features | this.view.features), batch, this.sunToClip) && cutout)
        this.cmd.bind("scene", this.scene);
      if (cutout) this.bindSurface(batch);
      this.draw(batch, batch.firstCaster, batch.casters);
    }
  }

  private drawOpaque(layer: Layer, shadowMap: ImageRef): void {
    if (!this.enter(layer)) return;
    const { all } = layer.gatherer.batches;
    for (let i = 0; i < all.length; i++) {
      const batch = all[i]!;
      if (batch.seen > 0) this.drawLit(batch, batch.first, batch.seen, shadowMap);
    }
  }

  /** Each layer's are sorted from far to near, and this merges the two. */
  private drawBlended(shadowMap: ImageRef): void {
    const moving = this.moving.gatherer.batches;
    const still = this.still.gatherer.batches;
    for (let m = 0, s = 0; m < moving.blended.count || s < still.blended.count; ) {
      const nextMoving = m < moving.blended.count ? moving.blendedNearness(m) : Number.POSITIVE_INFINITY;
      const nextStill = s < still.blended.count ? still.blendedNearness(s) : Number.POSITIVE_INFINITY;
      if (nextStill <= nextMoving) s = this.drawBlendedRun(this.still, s, nextMoving, shadowMap);
      else m = this.drawBlendedRun(this.moving, m, nextStill, shadowMap);
    }
  }

  /** Draws those from a rank on that share a batch and are no nearer than `limit`. Returns the next rank. */
  private drawBlendedRun(layer: Layer, from: number, limit: number, shadowMap: ImageRef): number {
    const { batches } = layer.gatherer;
    const batch = batches.blendedBatch(from);
    let to = from + 1;
    while (to < batches.blended.count && batches.blendedBatch(to) === batch && batches.blendedNearness(to) <= limit)
      to++;
    this.enter(layer);
    this.drawLit(batch, batches.firstBlended + from, to - from, shadowMap);
    return to;
  }

  private drawLit(batch: Batch, first: number, count: number, shadowMap: ImageRef): void {
    const { cmd, view } = this;
    const { surface } = batch;
    if (!surface.loaded) return;
    const key = litKey(batch.features | view.features, this.quality.shadowCascades, view.lightSlots);
    if (this.use(this.pipelines.forScene(key, surface.shader), batch, view.worldToClip)) {
      cmd.bind("scene", this.scene);
      cmd.bind("shadowMap", shadowMap, SHADOW_SAMPLER);
    }
    this.bindSurface(batch);
    this.draw(batch, first, count);
  }

  /** True if it was not bound already. */
  private use(pipeline: GraphicsPipeline, { features }: Batch, worldToClip: Float32Array): boolean {
    if (pipeline === this.pipeline) return false;
    this.pipeline = pipeline;
    this.surface = undefined;
    this.geometry = undefined;
    this.cmd.bindPipeline(pipeline);
    this.cmd.push(worldToClip);
    if (features & Feature.skinned) this.cmd.bind("Joints", this.layer!.joints!);
    return true;
  }

  private bindSurface(batch: Batch): void {
    const { surface } = batch;
    if (surface === this.surface) return;
    const fresh = this.surface === undefined;
    this.surface = surface;
    // Blended batches take turns, and come back many times in a frame.
    if (batch.uploadedFrame !== this.uploadedFrame) batch.material = this.frame.upload(surface.block);
    batch.uploadedFrame = this.uploadedFrame;
    this.cmd.bind("material", batch.material!);
    for (let i = 0; i < MAP_NAMES.length; i++) {
      const map = surface.maps[i];
      // The surfaces of one pipeline lack the same maps.
      if (map)
        this.cmd.bind(
          MAP_NAMES[i]!,
          this.imageOf(surface, i),
          this.samplers.getOrInsertComputed(map.sampling, this.makeSampler),
        );
      else if (fresh) this.cmd.bind(MAP_NAMES[i]!, this.residents.white);
    }
  }

  private imageOf({ maps }: Surface, map: number): ImageRef {
    return this.residents.image(maps[map]!, MAP_NAMES[map] === "colorMap" || MAP_NAMES[map] === "emissiveMap");
  }

  /** Anisotropy would blur what is meant to have hard edges. */
  private readonly makeSampler = (options: SamplerOptions): Sampler =>
    new Sampler({
      ...options,
      anisotropy: options.filter === "nearest" || options.minFilter === "nearest" ? 1 : this.anisotropy,
    });

  private draw({ geometry, features }: Batch, first: number, count: number): void {
    const { cmd } = this;
    const { vertices, skin, indices } = this.residents.geometry(geometry);
    if (geometry !== this.geometry) {
      cmd.bindVertices(vertices);
      if (features & Feature.skinned) cmd.bindVertices(skin, 2);
      cmd.bindIndices(indices, "uint32");
      this.geometry = geometry;
    }
    cmd.drawIndexed(indices.size / 4, count, 0, 0, first);
  }
}
