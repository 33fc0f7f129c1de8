/** Smooth-edged shapes. Rectangles, circles and lines are all one rounded box, measured by its distance field. */
import { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import type { PoseColumns } from "../transform/poses.ts";
import type { Batch } from "./batch.ts";
import { premultiply } from "./color.ts";
import * as shaders from "./shaders/generated/index.ts";

const BOX_WORDS = 12;
let boxPipeline: GraphicsPipeline | undefined;

/** A shape's place and colours. One is reused for every shape, so none is allocated. */
export class Brush {
  x = 0;
  y = 0;
  rotation = 0;
  scaleX = 1;
  scaleY = 1;
  /** Packed, with straight alpha. */
  color = 0;
  outlineColor = 0;
  outline = 0;
  opacity = 1;

  /** Takes on one row of a chunk. */
  load(
    pose: PoseColumns,
    style: Record<"color" | "outline" | "outlineColor" | "opacity", ArrayLike<number>>,
    row: number,
  ): void {
    this.x = pose.x[row]!;
    this.y = pose.y[row]!;
    this.rotation = pose.rotation[row]!;
    this.scaleX = pose.scaleX[row]!;
    this.scaleY = pose.scaleY[row]!;
    this.color = style.color[row]!;
    this.outline = style.outline[row]!;
    this.outlineColor = style.outlineColor[row]!;
    this.opacity = style.opacity[row]!;
  }
}

/** Adds a box whose middle is at `offsetX`, `offsetY` in the brush's space, turned by `turn` about that middle. */
export function writeBox(
  batch: Batch,
  brush: Brush,
  offsetX: number,
  offsetY: number,
  turn: number,
  halfWidth: number,
  halfHeight: number,
  radius: number,
): void {
  const cos = Math.cos(brush.rotation);
  const sin = Math.sin(brush.rotation);
  const { scaleX, scaleY } = brush;
  const x = brush.x + offsetX * scaleX * cos - offsetY * scaleY * sin;
  const y = brush.y + offsetX * scaleX * sin + offsetY * scaleY * cos;
  const reach = (halfWidth + halfHeight) * Math.max(Math.abs(scaleX), Math.abs(scaleY)) + 1 / batch.pixelsPerUnit;
  if (!(halfWidth > 0 && halfHeight > 0) || scaleX * scaleY === 0 || !batch.view.sees(x, y, reach)) return;
  boxPipeline ??= new GraphicsPipeline({
    vertex: shaders.boxVert,
    fragment: shaders.boxFrag,
    topology: "triangle-strip",
    blend: "alpha",
    vertexBuffers: [
      {
        per: "instance",
        attributes: { center: "float32x2", axes: "float32x4", box: "float32x4", fill: "unorm8x4", rim: "unorm8x4" },
      },
    ],
  });
  batch.use(boxPipeline, BOX_WORDS);
  batch.reserve(BOX_WORDS);
  const { f32, u32, at } = batch;
  const along = Math.cos(turn);
  const across = Math.sin(turn);
  f32[at] = x;
  f32[at + 1] = y;
  f32[at + 2] = along * scaleX * cos - across * scaleY * sin;
  f32[at + 3] = along * scaleX * sin + across * scaleY * cos;
  f32[at + 4] = -across * scaleX * cos - along * scaleY * sin;
  f32[at + 5] = -across * scaleX * sin + along * scaleY * cos;
  f32[at + 6] = halfWidth;
  f32[at + 7] = halfHeight;
  f32[at + 8] = Math.max(0, Math.min(radius, halfWidth, halfHeight));
  f32[at + 9] = brush.outline;
  u32[at + 10] = premultiply(brush.color, brush.opacity);
  u32[at + 11] = premultiply(brush.outline > 0 ? brush.outlineColor : brush.color, brush.opacity);
  batch.at = at + BOX_WORDS;
}

/** Adds a line with round ends between two points of the brush's space. */
export function writeLine(
  batch: Batch,
  brush: Brush,
  x1: number,
  y1: number,
  x2: number,
  y2: number,
  width: number,
): void {
  const half = width / 2;
  const length = Math.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2);
  writeBox(batch, brush, (x1 + x2) / 2, (y1 + y2) / 2, Math.atan2(y2 - y1, x2 - x1), length / 2 + half, half, half);
}
