import type { Context } from "../app/context.ts";
import type { Canvas, DrawTextOptions, RectOptions } from "../render2d/draw.ts";
import { type FontAsset, fontOf } from "../text/font.ts";
import type { Look } from "./theme.ts";

/** Text, or a function that gives it in each frame. */
export type Label = string | ((context: Context) => string);

export function textOf(label: Label | undefined, context: Context): string {
  return typeof label === "function" ? label(context) : (label ?? "");
}

/** Draws on the screen with options that it reuses, so that a widget allocates nothing in a frame. */
export class Pen {
  opacity = 1;
  private canvas!: Canvas;
  private readonly boxOptions: RectOptions = { radius: 0, opacity: 1 };
  private readonly textOptions: DrawTextOptions = { anchorY: 0.5, align: "center" };

  begin({ draw }: Context, font?: FontAsset): void {
    this.canvas = draw.screen;
    this.textOptions.font = font;
    this.opacity = 1;
  }

  /** Begins in a theme's font. False while that is loading. */
  beginWith(context: Context, look: Look): boolean {
    const font = look.font(context.assets);
    this.begin(context, font);
    return font?.loaded ?? true;
  }

  box(x: number, y: number, width: number, height: number, color: string, radius = 0): void {
    this.boxOptions.radius = radius;
    this.boxOptions.opacity = this.opacity;
    this.canvas.rect(x, y, width, height, color, this.boxOptions);
  }

  /** `y` is the middle of the text. */
  text(text: string, x: number, y: number, size: number, color: string, anchorX: number): void {
    const options = this.textOptions;
    options.size = size;
    options.color = color;
    options.anchorX = anchorX;
    options.opacity = this.opacity;
    this.canvas.text(text, x, y, options);
  }

  /** In ems. */
  widthOf(text: string): number {
    return fontOf(this.textOptions.font)!.layout(text, 0).width;
  }

  /** In ems. */
  heightOf(text: string): number {
    const font = fontOf(this.textOptions.font)!;
    return text === "" ? 0 : font.layout(text, 0).lines.length * font.lineHeight;
  }
}
