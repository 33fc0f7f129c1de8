/** A message at the top of the window. It needs nothing of the world or the renderer, since those may be what broke. */
import { fontOf } from "../../engine/text/font.ts";
import { rasterize } from "../../engine/text/rasterize.ts";
import { backbuffer } from "../../scheduler/passes/managed.ts";
import { type AnyPass, type PassContext, pass } from "../../scheduler/passes/pass.ts";
import { colorAttachment } from "../../scheduler/passes/uses.ts";
import { fullscreenVert, presentFrag } from "../../scheduler/present/shaders/generated/index.ts";
import type { Device } from "../../vk/device.ts";
import { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import { GpuImage } from "../../vk/image.ts";

export interface Message {
  readonly text: string;
  /** A problem is red and as wide as the window. */
  readonly problem: boolean;
}

interface Panel {
  readonly size: [width: number, height: number];
  readonly data: Uint8Array;
}

const TEXT_SIZE = 15;
const MAX_CHARACTERS = 4000;
const PROBLEM_COLOR = [110, 16, 24, 255];
const PLAIN_COLOR = [32, 36, 48, 255];
const UNCHANGED_COLORS = Uint32Array.of(0);

const pipeline = new GraphicsPipeline({ name: "dev notice", vertex: fullscreenVert, fragment: presentFrag });

function paintPanel({ text, problem }: Message, size: number, maxWidth: number, maxHeight: number): Panel {
  const font = fontOf(undefined)!;
  const margin = size * 0.6;
  const layout = font.layout(text.slice(0, MAX_CHARACTERS), Math.max(4, (maxWidth - 2 * margin) / size));
  const width = problem ? maxWidth : Math.min(maxWidth, Math.ceil(layout.width * size + 2 * margin));
  const height = Math.min(maxHeight, Math.ceil(layout.lines.length * font.lineHeight * size + 2 * margin));
  const data = Buffer.alloc(width * height * 4, Buffer.from(problem ? PROBLEM_COLOR : PLAIN_COLOR));
  for (const [row, { glyphs, places }] of layout.lines.entries()) {
    const baseline = Math.round(margin + ((row + 0.5) * font.lineHeight + font.baseline) * size);
    for (const [i, glyph] of glyphs.entries()) {
      const x = margin + places[2 * i]! * size;
      const y = baseline + places[2 * i + 1]! * size;
      const left = Math.max(0, Math.floor(x + glyph.left * size));
      const top = Math.max(0, Math.floor(y + glyph.top * size));
      const columns = Math.min(width, Math.ceil(x + glyph.right * size)) - left;
      const rows = Math.min(height, Math.ceil(y + glyph.bottom * size)) - top;
      if (columns <= 0 || rows <= 0) continue;
      const cover = rasterize(glyph, { size, grow: 0, hollow: false }, x - left, y - top, columns, rows);
      for (const [index, share] of cover.entries()) {
        const pixel = ((top + Math.floor(index / columns)) * width + left + (index % columns)) * 4;
        for (let at = pixel; at < pixel + 3; at++) data[at]! += ((255 - data[at]!) * share) / 255;
      }
    }
  }
  return { size: [width, height], data };
}

export class Notice implements Disposable {
  readonly pass: AnyPass = pass({
    name: "(dev notice)",
    when: () => this.image !== undefined,
    uses: [colorAttachment(backbuffer)],
    record: (context) => this.record(context),
  });
  private image: GpuImage | undefined;
  private painted = "";

  constructor(private readonly device: Device) {}

  /** Sets what this frame shows, in a picture of this size. */
  show(message: Message | undefined, width: number, height: number, scale: number): void {
    const key = message && width > 0 && height > 0 ? `${width} ${height} ${scale} ${message.text}` : "";
    if (key === this.painted) return;
    this.painted = key;
    this.image?.dispose();
    this.image = undefined;
    if (key === "") return;
    const panel = paintPanel(message!, TEXT_SIZE * scale, width, height);
    this.image = new GpuImage(this.device, { name: "dev notice", format: "rgba8unorm", ...panel });
  }

  [Symbol.dispose](): void {
    this.image?.dispose();
  }

  private record({ cmd }: PassContext): void {
    const image = this.image!;
    cmd.bindPipeline(pipeline);
    cmd.setViewport(0, 0, image.width, image.height);
    cmd.bind("picture", image);
    cmd.push(UNCHANGED_COLORS);
    cmd.draw(3);
  }
}
