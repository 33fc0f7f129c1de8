/** Collects instances straight into the frame's upload memory, and draws each run of like ones with one call. */
import { BufferRange } from "../../vk/buffer-range.ts";
import type { CommandBuffer } from "../../vk/command-buffer.ts";
import type { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import type { GpuImage } from "../../vk/image.ts";
import type { Sampler } from "../../vk/sampler.ts";
import type { RenderContext } from "../app/context.ts";
import { ALIKE_WORDS, alikePoints, alikeQuads, pointSide } from "./alike-pipelines.ts";
import type { Viewport } from "./screen.ts";
import { StillSprites } from "./still-sprites.ts";
import type { Texture, Textures } from "./textures.ts";
import type { View } from "./view.ts";

const BLOCK_WORDS = 16384;
/** Indices into the push constants of glsl/view.glsl. */
const PUSH = { texelWidth: 3, texelHeight: 7, params: 8, time: 16, pixelsPerUnit: 17, length: 18 };

export class Batch {
  /** Instances are written to these at `at`, which the writer then moves on. */
  f32: Float32Array = new Float32Array(0);
  u32: Uint32Array = new Uint32Array(0);
  at = 0;
  context!: RenderContext;
  view!: View;
  /** Real pixels to one unit of the view's space. */
  pixelsPerUnit = 1;
  /** The image being drawn into, which cannot be drawn from. */
  target: GpuImage | undefined;
  /** Draw calls and instances since these were last reset. */
  draws = 0;
  instances = 0;

  private cmd!: CommandBuffer;
  private readonly push = new Float32Array(PUSH.length);
  private pushStale = true;
  private readonly range: { -readonly [K in keyof BufferRange]: BufferRange[K] } = new BufferRange(undefined!, 0, 0);
  private start = 0;
  private end = 0;
  private pipeline: GraphicsPipeline | undefined;
  private words = 1;
  private texture: GpuImage | undefined;
  private sampler: Sampler | undefined;
  private layer: number | undefined;
  private viewport!: Viewport;
  /** In pixels, while instances are drawn as points. Otherwise 0. */
  private pointSide = 0;

  readonly still = new StillSprites();

  constructor(readonly textures: Textures) {}

  /** Starts a pass that shows `view` in `viewport`. */
  begin(context: RenderContext, view: View, viewport: Viewport, target?: GpuImage): void {
    const { push } = this;
    const { toScreen, width, height } = view;
    this.context = context;
    this.cmd = context.cmd;
    this.view = view;
    this.target = target;
    this.pixelsPerUnit = (view.zoom * viewport.width) / width;
    this.viewport = viewport;
    this.cmd.setScissor(viewport.x, viewport.y, viewport.width, viewport.height);
    this.setViewport(0);
    this.pipeline = undefined;
    this.start = this.at = this.end = 0;
    for (let column = 0; column < 3; column++) {
      push[column] = (toScreen[column * 2]! * 2) / width - (column === 2 ? 1 : 0);
      push[column + 4] = (toScreen[column * 2 + 1]! * 2) / height - (column === 2 ? 1 : 0);
    }
    push[PUSH.time] = context.time.elapsed;
    push[PUSH.pixelsPerUnit] = this.pixelsPerUnit;
  }

  /** Says how the following instances are drawn: each is `words` long, and gives a strip of four vertices. */
  use(pipeline: GraphicsPipeline, words: number, texture?: GpuImage, sampler?: Sampler, layer?: number): void {
    if (pipeline === this.pipeline && texture === this.texture && sampler === this.sampler && layer === this.layer)
      return;
    this.flush();
    this.cmd.bindPipeline(pipeline);
    this.pipeline = pipeline;
    this.words = words;
    this.texture = texture;
    this.sampler = sampler;
    this.layer = layer;
    this.pointSide = 0;
    this.pushStale = true;
    if (!texture) return;
    this.cmd.bind("atlas", layer === undefined ? texture : texture.layer(layer), sampler);
    this.push[PUSH.texelWidth] = 1 / texture.width;
    this.push[PUSH.texelHeight] = 1 / texture.height;
  }

  /** As `use`, for sprites that differ only in place and tint. `shared` is their `params` and `sharedBounds`. */
  useAlike({ image, sampler, placement }: Texture, blend: number, shared: Float32Array): void {
    const side = pointSide(this.cmd.device, this.view, this.viewport, shared[2]!, shared[3]!);
    this.use(side > 0 ? alikePoints(blend) : alikeQuads(blend), ALIKE_WORDS, image, sampler, placement.layer);
    this.setParams(shared, 0, shared.length);
    this.pointSide = side;
  }

  /** Sets the four numbers that shaders see as `params`, or eight with `sharedBounds`. */
  setParams(values: Float32Array, first: number, count = 4): void {
    for (let i = 0; i < count; i++) {
      if (this.push[PUSH.params + i] === values[first + i]) continue;
      this.flush();
      this.push[PUSH.params + i] = values[first + i]!;
      this.pushStale = true;
    }
  }

  /** Makes room for this many words at `at`. It may replace the arrays. */
  reserve(words: number): void {
    if (this.at + words <= this.end) return;
    this.flush();
    const block = this.context.frame.allocate(Math.max(words, BLOCK_WORDS) * 4);
    this.f32 = block.f32;
    this.u32 = block.u32;
    this.range.root = block.root;
    this.start = this.at = block.start;
    this.end = block.start + block.size / 4;
  }

  /** Draws what was written since the last draw. */
  flush(): void {
    const { range, start, at } = this;
    if (at === start) return;
    range.offset = start * 4;
    range.size = (at - start) * 4;
    this.start = at;
    this.drawFrom(range, (at - start) / this.words);
  }

  /** Draws instances that are already in a buffer, with the pipeline in use. */
  drawFrom(instances: BufferRange, count: number): void {
    this.flush();
    if (this.pushStale) this.cmd.push(this.push);
    this.pushStale = false;
    this.cmd.bindVertices(instances);
    if (this.pointSide > 0) this.drawPoints(count);
    else this.cmd.draw(4, count);
    this.draws++;
    this.instances += count;
  }

  private drawPoints(count: number): void {
    this.setViewport(this.pointSide);
    this.cmd.draw(count);
    this.setViewport(0);
  }

  private setViewport(margin: number): void {
    const { x, y, width, height } = this.viewport;
    this.cmd.setViewport(x - margin, y - margin, width + 2 * margin, height + 2 * margin);
  }
}
