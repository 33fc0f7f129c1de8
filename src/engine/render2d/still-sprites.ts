/** Keeps the instances of sprites that stand still in a buffer, so that a frame only has to draw them. */
import { GpuBuffer } from "../../vk/buffer.ts";
import type { BufferRange } from "../../vk/buffer-range.ts";
import type { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import type { GpuImage } from "../../vk/image.ts";
import type { Sampler } from "../../vk/sampler.ts";
import type { Chunk } from "../ecs/index.ts";
import { ALIKE_WORDS } from "./alike-pipelines.ts";
import type { Batch } from "./batch.ts";
import type { DrawableComponent, Run } from "./drawable.ts";
import type { Bounds, SpriteSink } from "./sprite-instances.ts";
import { SPRITE_WORDS } from "./sprite-shader.ts";
import type { Texture, Textures } from "./textures.ts";

/** Unchanged for this many frames counts as still, so that a display faster than the fixed steps keeps nothing. */
const FRAMES_TO_SETTLE = 20;
/** What is kept reaches this share of the view's size beyond it, so that a camera can move a while. */
const MARGIN = 0.125;
const NOWHERE: Bounds = { left: 0, top: 0, right: 0, bottom: 0 };

interface Draw {
  readonly pipeline: GraphicsPipeline;
  readonly texture: GpuImage;
  readonly sampler: Sampler;
  readonly start: number;
  instances?: BufferRange;
}

/** One run of sprites. Until it is `kept` it is written to like a batch; `draw` then moves it to the GPU. */
export class StillRun implements SpriteSink {
  f32 = new Float32Array(0);
  u32 = new Uint32Array(0);
  at = 0;
  view = NOWHERE;
  kept = false;
  stamp = Number.NaN;
  framesUnchanged = 0;
  seen = true;
  /** In place of `draws`. Whether these are points depends on the view, so it is left to each frame. */
  private alike: { texture: Texture; blend: number; shared: Float32Array } | undefined;
  private draws: Draw[] = [];
  private buffer: GpuBuffer | undefined;

  constructor(
    readonly textures: Textures,
    /** With the next two, it names the run: an unchanged chunk keeps its order. */
    readonly chunk: Chunk,
    readonly firstRow: number,
    readonly length: number,
  ) {}

  use(pipeline: GraphicsPipeline, _words: number, texture: GpuImage, sampler: Sampler): void {
    const last = this.draws.at(-1);
    if (last?.pipeline !== pipeline || last.texture !== texture || last.sampler !== sampler)
      this.draws.push({ pipeline, texture, sampler, start: this.at });
  }

  useAlike(texture: Texture, blend: number, shared: Float32Array): void {
    this.alike = { texture, blend, shared: shared.slice() };
  }

  reserve(words: number): void {
    if (this.at + words <= this.u32.length) return;
    const longer = new Uint32Array((this.at + words) * 2);
    longer.set(this.u32);
    this.u32 = longer;
    this.f32 = new Float32Array(longer.buffer);
  }

  draw(batch: Batch): void {
    if (!this.kept) this.keep(batch);
    const { alike, buffer } = this;
    if (alike && buffer) {
      batch.useAlike(alike.texture, alike.blend, alike.shared);
      batch.drawFrom(buffer.whole, this.at / ALIKE_WORDS);
    }
    for (let i = 0; i < this.draws.length; i++) {
      const { pipeline, texture, sampler, instances } = this.draws[i]!;
      if (!instances?.size) continue;
      batch.use(pipeline, SPRITE_WORDS, texture, sampler);
      batch.drawFrom(instances, instances.size / 4 / SPRITE_WORDS);
    }
  }

  /** Starts again, for a view and its margin. */
  restart({ left, top, right, bottom }: Bounds): void {
    const [x, y] = [(right - left) * MARGIN, (bottom - top) * MARGIN];
    this.forget();
    this.view = { left: left - x, top: top - y, right: right + x, bottom: bottom + y };
  }

  covers({ left, top, right, bottom }: Bounds): boolean {
    const { view } = this;
    return this.kept && left >= view.left && top >= view.top && right <= view.right && bottom <= view.bottom;
  }

  forget(): void {
    this.buffer?.dispose();
    this.buffer = undefined;
    this.alike = undefined;
    this.kept = false;
    this.at = 0;
    if (this.draws.length > 0) this.draws = [];
  }

  private keep({ context }: Batch): void {
    const { at, draws } = this;
    if (at > 0)
      this.buffer = new GpuBuffer(context.frame.device, { name: "still sprites", data: this.u32.subarray(0, at) });
    for (const [i, draw] of draws.entries())
      draw.instances = this.buffer?.range(draw.start * 4, ((draws[i + 1]?.start ?? at) - draw.start) * 4);
    this.u32 = new Uint32Array(0);
    this.f32 = new Float32Array(0);
    this.kept = true;
  }
}

export class StillSprites {
  private readonly runs: StillRun[] = [];

  /** Frees the runs that the last frame did not draw, or all of them. */
  beginFrame(forgetAll: boolean): void {
    const { runs } = this;
    for (let i = runs.length - 1; i >= 0; i--) {
      if (forgetAll || !runs[i]!.seen) runs.splice(i, 1)[0]!.forget();
      else runs[i]!.seen = false;
    }
  }

  /** Undefined for a run that has changed lately. */
  find(batch: Batch, { chunk, rows, from, to, stamp }: Run<DrawableComponent>): StillRun | undefined {
    if (Number.isNaN(stamp)) return undefined;
    const run = this.runOf(batch, chunk, rows[from]!, to - from);
    run.seen = true;
    run.framesUnchanged = stamp === run.stamp ? run.framesUnchanged + 1 : 0;
    run.stamp = stamp;
    if (run.framesUnchanged < FRAMES_TO_SETTLE) {
      run.forget();
      return undefined;
    }
    if (!run.covers(batch.view)) run.restart(batch.view);
    return run;
  }

  private runOf({ textures }: Batch, chunk: Chunk, firstRow: number, length: number): StillRun {
    for (let i = 0; i < this.runs.length; i++) {
      const run = this.runs[i]!;
      if (run.chunk === chunk && run.firstRow === firstRow && run.length === length) return run;
    }
    this.runs.push(new StillRun(textures, chunk, firstRow, length));
    return this.runs.at(-1)!;
  }
}
