/** Where a menu's parts lie on the screen, and how they are drawn. Lengths are in ems of its labels. */
import type { Context } from "../app/context.ts";
import type { MenuOptions } from "./menu.ts";
import { isEnabled, type MenuItem } from "./menu-items.ts";
import { Pen, textOf } from "./pen.ts";
import type { Look } from "./theme.ts";

export const ROW_HEIGHT = 2.2;
export const PADDING = 0.9;
const GAP = 0.45;
const LEAST_WIDTH = 12;
const TITLE_SIZE = 2.8;
const SLIDER_WIDTH = 6;
const SWITCH_WIDTH = 2.1;
const ARROW_WIDTH = 1;
/** The share of the screen that a menu may take before it shrinks. */
const MOST_OF_SCREEN = 0.94;
const DIMMED = 0.4;

export class MenuView {
  private readonly pen = new Pen();
  /** In logical pixels: the em, and the box around the rows. */
  private size = 0;
  private left = 0;
  private top = 0;
  private width = 0;
  /** From one row to the next. It is whole, so that the gaps are even. */
  private pitch = 0;
  private title = "";
  private subtitle = "";
  private titleY = 0;
  private subtitleY = 0;

  constructor(
    private readonly options: MenuOptions,
    private readonly look: Look,
  ) {}

  /** Lays it out for this frame. False while its font is loading. */
  arrange(context: Context): boolean {
    const { pen, options } = this;
    const { screen } = context;
    if (!pen.beginWith(context, this.look)) return false;
    this.title = textOf(options.title, context);
    this.subtitle = textOf(options.subtitle, context);
    let width = LEAST_WIDTH;
    for (let i = 0; i < options.items.length; i++) {
      const item = options.items[i]!;
      const control = item.action ? 0 : this.controlWidth(item) + PADDING * 2;
      width = Math.max(width, Math.ceil(pen.widthOf(textOf(item.label, context)) + control + PADDING * 2));
    }
    const titleHeight = pen.heightOf(this.title) * TITLE_SIZE;
    const subtitleHeight = pen.heightOf(this.subtitle);
    const heading = titleHeight + subtitleHeight + (titleHeight + subtitleHeight > 0 ? 1.2 : 0);
    const height = heading + options.items.length * (ROW_HEIGHT + GAP) - GAP;
    const widest = Math.max(width, pen.widthOf(this.title) * TITLE_SIZE, pen.widthOf(this.subtitle));
    const fitting = MOST_OF_SCREEN * Math.min(screen.designWidth / widest, screen.designHeight / height);
    const size = Math.min(this.look.size(screen), fitting);
    const top = (options.y ?? screen.height / 2) - (height * size) / 2;
    this.size = size;
    this.width = Math.round(width * size);
    this.left = Math.round((options.x ?? screen.width / 2) - this.width / 2);
    this.top = Math.round(top + heading * size);
    this.pitch = Math.max(1, Math.floor((ROW_HEIGHT + GAP) * size));
    this.titleY = top + (titleHeight * size) / 2;
    this.subtitleY = top + (titleHeight + subtitleHeight / 2) * size;
    return true;
  }

  /** The index of the row at a point, or -1. */
  rowAt(x: number, y: number): number {
    const down = y - this.top;
    const row = Math.floor(down / this.pitch);
    const inside = x >= this.left && x < this.left + this.width && down % this.pitch < ROW_HEIGHT * this.size;
    return inside && row >= 0 && row < this.options.items.length ? row : -1;
  }

  /** Where `x` lies along an item's control: 0 at its left end, 1 at its right. */
  along(item: MenuItem, x: number): number {
    return 1 - (this.controlsEnd - x) / (this.controlWidth(item) * this.size);
  }

  draw(context: Context, focus: number, pressed: boolean): void {
    const { pen, look, size, left, width } = this;
    const { items } = this.options;
    const middle = left + width / 2;
    pen.box(-1, -1, context.screen.width + 2, context.screen.height + 2, look.backdrop);
    pen.text(this.title, middle, this.titleY, Math.floor(size * TITLE_SIZE), look.text, 0.5);
    pen.opacity = 0.75;
    pen.text(this.subtitle, middle, this.subtitleY, size, look.text, 0.5);
    const height = Math.round(ROW_HEIGHT * size);
    for (let i = 0; i < items.length; i++) {
      const item = items[i]!;
      const top = this.top + i * this.pitch;
      const swell = i === focus && !pressed ? Math.round(size * 0.25) : 0;
      const fill = i === focus ? look.accent : look.button;
      const ink = i === focus ? look.accentText : look.text;
      const y = top + height / 2;
      pen.opacity = isEnabled(item, context) ? 1 : DIMMED;
      pen.box(left - swell, top, width + swell * 2, height, fill, look.rounding * size);
      const x = item.action ? middle : left + PADDING * size;
      pen.text(textOf(item.label, context), x, y, size, ink, item.action ? 0.5 : 0);
      if (!item.action) this.drawControl(item, context, y, ink, fill);
    }
  }

  private get controlsEnd(): number {
    return this.left + this.width - PADDING * this.size;
  }

  private controlWidth({ toggle, choice }: MenuItem): number {
    if (!choice) return toggle ? SWITCH_WIDTH : SLIDER_WIDTH;
    let widest = SLIDER_WIDTH - ARROW_WIDTH * 2;
    for (let i = 0; i < choice.options.length; i++) widest = Math.max(widest, this.pen.widthOf(choice.options[i]!));
    return widest + ARROW_WIDTH * 2;
  }

  private drawControl(item: MenuItem, context: Context, y: number, ink: string, fill: string): void {
    const { pen, size, controlsEnd: right } = this;
    const width = this.controlWidth(item) * size;
    const left = right - width;
    if (item.choice) {
      pen.text("<", left, y, size, ink, 0);
      pen.text(item.choice.options[item.choice.get(context)] ?? "", left + width / 2, y, size, ink, 0.5);
      pen.text(">", right, y, size, ink, 1);
      return;
    }
    const value = item.toggle ? +item.toggle.get(context) : Math.max(0, Math.min(1, item.slider!.get(context)));
    const track = size * (item.toggle ? 1.15 : 0.3);
    const knob = size * 0.85;
    const round = this.look.rounding > 0 ? size : 0;
    const { opacity } = pen;
    pen.opacity = opacity * 0.3;
    pen.box(left, y - track / 2, width, track, ink, round);
    pen.opacity = opacity;
    pen.box(left, y - track / 2, width * value, track, ink, round);
    const x = item.toggle ? left + track / 2 + (width - track) * value : left + width * value;
    pen.box(x - knob / 2, y - knob / 2, knob, knob, item.toggle && value ? fill : ink, round);
  }
}
