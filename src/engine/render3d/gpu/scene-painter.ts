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
import { AFFINE } from "../affine.ts";
import type { Batch } from "../batches.ts";
import type { FrameView } from "../frame-view.ts";
import type { Gatherer } from "../gather.ts";
import type { QualitySettings } from "../quality.ts";
import { Feature, MAP_NAMES, type Surface } from "../surface.ts";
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
  private instances!: UploadRange;
  private joints!: UploadRange;
  private pipeline: GraphicsPipeline | undefined;
  private surface: Surface | undefined;

  constructor(
    device: Device,
    private readonly view: FrameView,
    private readonly gatherer: Gatherer,
    private readonly quality: QualitySettings,
  ) {
    this.residents = new Residents(device);
  }

  /** Sends what is drawn for the first time to the GPU, ahead of the passes. */
  prepare(): void {
    const { batches } = this.gatherer;
    if (this.anisotropy !== this.quality.anisotropy) this.samplers = new WeakMap();
    this.anisotropy = this.quality.anisotropy;
    this.uploadedFrame = -1;
    for (let i = 0; i < batches.all.length; i++) {
      const { geometry, surface } = batches.all[i]!;
      this.residents.geometry(geometry);
      for (let map = 0; map < MAP_NAMES.length; map++) if (surface.maps[map]?.image.content) this.imageOf(surface, map);
    }
  }

  paintShadows(context: RenderContext): void {
    const { view, quality, pipelines } = this;
    if (!(view.features & Feature.shadows)) return;
    const cmd = this.begin(context);
    const { all } = this.gatherer.batches;
    const size = quality.shadowSize;
    for (let cascade = 0; cascade < quality.shadowCascades; cascade++) {
      view.sunView.worldToClip(this.sunToClip, cascade);
      cmd.setViewport(cascade * size, 0, size, size);
      cmd.setScissor(cascade * size, 0, size, size);
      this.pipeline = undefined;
      for (let i = 0; i < all.length; i++) {
        const batch = all[i]!;
        if (batch.casters === 0 || !batch.surface.loaded) continue;
        const cutout = (batch.features & Feature.mask) !== 0;
        if (this.use(pipelines.forShadow(batch.features | view.features), batch, this.sunToClip) && cutout)
          cmd.bind("scene", this.scene);
        if (cutout) this.bindSurface(batch.surface);
        this.draw(batch, batch.firstCaster, batch.casters);
      }
    }
  }

  paintScene(context: RenderContext, shadowMap: ImageRef): void {
    const cmd = this.begin(context);
    const { batches } = this.gatherer;
    for (let i = 0; i < batches.all.length; i++) {
      const batch = batches.all[i]!;
      if (batch.seen > 0) this.drawLit(batch, batch.first, batch.seen, shadowMap);
    }
    if (this.view.skyVisible) {
      this.pipeline = this.pipelines.sky;
      cmd.bindPipeline(this.pipeline);
      cmd.bind("scene", this.scene);
      cmd.draw(3);
    }
    for (let from = 0, to = 0; from < batches.blended.count; from = to) {
      const batch = batches.blendedBatch(from);
      while (to < batches.blended.count && batches.blendedBatch(to) === batch) to++;
      this.drawLit(batch, batches.firstBlended + from, to - from, shadowMap);
    }
  }

  dispose(): void {
    this.residents.dispose();
    this.pipelines.dispose();
  }

  private begin({ cmd, frame }: RenderContext): CommandBuffer {
    this.cmd = cmd;
    this.frame = frame;
    this.pipeline = undefined;
    if (this.uploadedFrame !== frame.number) {
      const { batches, joints, jointCount } = this.gatherer;
      this.uploadedFrame = frame.number;
      this.scene = frame.upload(this.view.block);
      this.instances = batches.upload(frame);
      this.joints = frame.allocate(jointCount * AFFINE * 4);
      const { f32, start } = this.joints;
      for (let i = 0; i < jointCount * AFFINE; i++) f32[start + i] = joints[i]!;
    }
    cmd.bindVertices(this.instances, 1);
    return cmd;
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
    this.bindSurface(surface);
    this.draw(batch, first, count);
  }

  /** True if it was not bound already. */
  private use(pipeline: GraphicsPipeline, { features }: Batch, worldToClip: Float32Array): boolean {
    if (pipeline === this.pipeline) return false;
    this.pipeline = pipeline;
    this.surface = undefined;
    this.cmd.bindPipeline(pipeline);
    this.cmd.push(worldToClip);
    if (features & Feature.skinned) this.cmd.bind("Joints", this.joints);
    return true;
  }

  private bindSurface(surface: Surface): void {
    if (surface === this.surface) return;
    const fresh = this.surface === undefined;
    this.surface = surface;
    this.cmd.bind("material", this.frame.upload(surface.block));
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
    cmd.bindVertices(vertices);
    if (features & Feature.skinned) cmd.bindVertices(skin, 2);
    cmd.bindIndices(indices, "uint32");
    cmd.drawIndexed(indices.size / 4, count, 0, 0, first);
  }
}
