/** Drawing by calls, from any system. */
import type { ImageAsset } from "../assets/picture.ts";
import { resource } from "../ecs/index.ts";
import { paintText } from "../text/painter.ts";
import {
  alignmentIndex,
  alignmentShare,
  checkText,
  DEFAULT_SIZE,
  type TextAlign,
  type TextStyle,
} from "../text/style.ts";
import type { Batch } from "./batch.ts";
import { packColor, premultiply } from "./color.ts";
import { type Mark, Marks, TOP_LAYER } from "./marks.ts";
import { writePolygon } from "./polygon-batch.ts";
import { writeBox, writeLine } from "./shape-batch.ts";
import { blendIndex } from "./sprite.ts";
import { checkFrame, writeQuad } from "./sprite-instances.ts";
import { ADD, plainSprites, SPRITE_WORDS, type SpriteBlend } from "./sprite-shader.ts";

/** Options of every drawing call. */
export interface DrawOptions {
  /** It goes over the entities of this layer. Default: over all. */
  layer?: number | undefined;
  /** From 0 to 1. Default: 1. */
  opacity?: number | undefined;
}

/** Options of `draw.circle` and `draw.polygon`. */
export interface ShapeOptions extends DrawOptions {
  /** The width of an outline, which lies inside the shape. */
  outline?: number | undefined;
  /** Default: white. */
  outlineColor?: string | undefined;
}

/** Options of `draw.rect`. */
export interface RectOptions extends ShapeOptions {
  /** Rounds the corners. */
  radius?: number | undefined;
  /** About its middle. */
  rotation?: number | undefined;
}

/** Options of `draw.line`. */
export interface LineOptions extends DrawOptions {
  /** Default: 1. */
  width?: number | undefined;
}

/** As the fields of `Sprite` and `Transform`. A negative scale flips. */
export interface DrawImageOptions extends DrawOptions {
  frame?: number | undefined;
  tint?: string | undefined;
  rotation?: number | undefined;
  scaleX?: number | undefined;
  scaleY?: number | undefined;
  anchorX?: number | undefined;
  anchorY?: number | undefined;
  blend?: SpriteBlend | undefined;
}

/** As the fields of `Text` and `Transform`. */
export interface DrawTextOptions extends DrawOptions, TextStyle {
  /** Default: white. */
  color?: string | undefined;
  /** Default: `start`. */
  align?: TextAlign | undefined;
  /** Default: 0, or 0.5 and 1 where `align` is `center` and `right`. */
  anchorX?: number | undefined;
  /** Default: 0, the top. */
  anchorY?: number | undefined;
  /** The width of an outline around the letters, up to `size`. */
  outline?: number | undefined;
  /** Default: black. */
  outlineColor?: string | undefined;
  /** About the anchor. */
  rotation?: number | undefined;
}

function paintBox(batch: Batch, mark: Mark): void {
  writeBox(batch, mark, 0, 0, 0, mark.numbers[0]!, mark.numbers[1]!, mark.numbers[2]!);
}

function paintLine(batch: Batch, mark: Mark): void {
  writeLine(batch, mark, 0, 0, mark.numbers[0]!, mark.numbers[1]!, mark.numbers[2]!);
}

function paintPolygon(batch: Batch, mark: Mark): void {
  writePolygon(batch, mark, mark.numbers, mark.length);
}

function paintImage(batch: Batch, mark: Mark): void {
  const { id, path } = mark.subject as ImageAsset;
  const texture = batch.textures.byId[id];
  if (!texture || texture.image === batch.target || mark.scaleX === 0) return;
  const { numbers, rotation } = mark;
  const frame = numbers[0]!;
  const blend = numbers[3]!;
  checkFrame(texture, frame, path);
  const { metrics, rectangles } = texture;
  const wide = metrics[frame * 6]! * mark.scaleX;
  const tall = metrics[frame * 6 + 1]! * mark.scaleY;
  const localX = (metrics[frame * 6 + 2]! - numbers[1]!) * wide;
  const localY = (metrics[frame * 6 + 3]! - numbers[2]!) * tall;
  const width = wide * metrics[frame * 6 + 4]!;
  const cos = Math.cos(rotation);
  const sin = Math.sin(rotation);
  const shade = premultiply(mark.color, mark.opacity) & (blend === ADD ? 0xffffff : -1);
  const x = mark.x + localX * cos - localY * sin;
  const y = mark.y + localX * sin + localY * cos;
  batch.use(plainSprites.pipeline(blend), SPRITE_WORDS, texture.image, texture.sampler);
  writeQuad(
    batch,
    x,
    y,
    width * cos,
    width * sin,
    (tall * metrics[frame * 6 + 5]!) / width,
    rectangles[frame * 2]!,
    rectangles[frame * 2 + 1]!,
    shade,
  );
}

function setNumbers({ numbers }: Mark, a: number, b: number, c: number): void {
  numbers[0] = a;
  numbers[1] = b;
  numbers[2] = c;
}

/** Draws in one space. What a stage draws stays until that stage runs again, so call it every time. */
export class Canvas {
  /** @internal */
  readonly marks = new Marks();
  /** @internal */
  passingStage: () => string | undefined = () => undefined;

  /** A rectangle, from its top left corner. */
  rect(x: number, y: number, width: number, height: number, color: string, options?: RectOptions): void {
    const mark = this.mark(paintBox, x + width / 2, y + height / 2, color, options);
    mark.rotation = options?.rotation ?? 0;
    setNumbers(mark, Math.abs(width) / 2, Math.abs(height) / 2, options?.radius ?? 0);
  }

  circle(x: number, y: number, radius: number, color: string, options?: ShapeOptions): void {
    setNumbers(this.mark(paintBox, x, y, color, options), radius, radius, radius);
  }

  /** A line with round ends. */
  line(x1: number, y1: number, x2: number, y2: number, color: string, options?: LineOptions): void {
    setNumbers(this.mark(paintLine, x1, y1, color, options), x2 - x1, y2 - y1, options?.width ?? 1);
  }

  /** A polygon whose edges do not cross. `points` has x and y in turn. */
  polygon(points: ArrayLike<number>, color: string, options?: ShapeOptions): void {
    const mark = this.mark(paintPolygon, 0, 0, color, options);
    for (let i = 0; i < points.length; i++) mark.numbers[i] = points[i]!;
    mark.length = points.length;
  }

  /** An image, with its middle at the point unless the anchor says otherwise. */
  image(image: ImageAsset, x: number, y: number, options?: DrawImageOptions): void {
    if (typeof image?.id !== "number")
      throw new TypeError('draw.image takes a handle, such as assets.image("ball.png").');
    const blend = blendIndex(options?.blend ?? "alpha");
    const mark = this.mark(paintImage, x, y, options?.tint ?? "white", options);
    mark.subject = image;
    mark.rotation = options?.rotation ?? 0;
    mark.scaleX = options?.scaleX ?? 1;
    mark.scaleY = options?.scaleY ?? 1;
    setNumbers(mark, Math.floor(options?.frame ?? 0), options?.anchorX ?? 0.5, options?.anchorY ?? 0.5);
    mark.numbers[3] = blend;
  }

  /** Text, from its top left corner unless `align` or the anchor says otherwise. */
  text(text: string | number, x: number, y: number, options?: DrawTextOptions): void {
    checkText("draw.text", text, options?.font);
    const align = alignmentIndex(options?.align ?? "start");
    const mark = this.mark(paintText, x, y, options?.color ?? "white", options);
    mark.subject = text;
    mark.detail = options?.font;
    mark.rotation = options?.rotation ?? 0;
    mark.outlineColor = packColor(options?.outlineColor ?? "black");
    setNumbers(mark, options?.size ?? DEFAULT_SIZE, options?.wrap ?? 0, options?.lineHeight ?? 0);
    mark.numbers[3] = align;
    mark.numbers[4] = options?.anchorX ?? alignmentShare(align, false);
    mark.numbers[5] = options?.anchorY ?? 0;
  }

  /** @internal */
  mark(paint: Mark["paint"], x: number, y: number, color: string, options: ShapeOptions | undefined): Mark {
    const stage = this.passingStage();
    if (stage) throw new Error(`What ${stage} draws would never be seen. Draw in "update", or spawn an entity.`);
    if (typeof options === "string")
      throw new TypeError(`The last argument holds options, such as { color: "${options}" }.`);
    const fill = packColor(color);
    const rim = packColor(options?.outlineColor ?? "white");
    const mark = this.marks.current.add(paint, options?.layer ?? TOP_LAYER);
    mark.x = x;
    mark.y = y;
    mark.rotation = 0;
    mark.scaleX = 1;
    mark.scaleY = 1;
    mark.color = fill;
    mark.outlineColor = rim;
    mark.outline = options?.outline ?? 0;
    mark.opacity = options?.opacity ?? 1;
    return mark;
  }
}

/** Draws in world coordinates, through the camera. */
export class Draw extends Canvas {
  /** The same calls in screen coordinates, over the world. */
  readonly screen = new Canvas();
}

export const WorldDraw = resource("framewheel.Draw", () => new Draw(), { transient: true });
