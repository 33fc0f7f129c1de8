import type { Context, System } from "../app/context.ts";
import type { World } from "../ecs/index.ts";
import { type Action, actions, type Control } from "../input/index.ts";
import { PADDING, ROW_HEIGHT } from "./menu-view.ts";
import { type Label, Pen, textOf } from "./pen.ts";
import { Look, type Theme } from "./theme.ts";

/** Options of `button`. */
export interface ButtonOptions {
  label: Label;
  /** Its middle, on the screen. */
  x: number;
  y: number;
  /** Default: what the label needs. */
  width?: number | undefined;
  height?: number | undefined;
  action(context: Context): void;
  /** Keys and gamepad buttons that press it too, or an action. */
  shortcut?: readonly Control[] | Action | undefined;
  /** While this gives false, it is dimmed and does nothing. */
  enabled?: ((context: Context) => boolean) | undefined;
  theme?: Theme | undefined;
}

/** One button in one world. */
class ShownButton {
  private readonly pen = new Pen();
  private lastFrame = Number.NEGATIVE_INFINITY;
  private grabbed = false;

  constructor(
    private readonly options: ButtonOptions,
    private readonly look: Look,
    private readonly shortcut: Action,
  ) {}

  run(context: Context): void {
    const { pen, options, look, shortcut } = this;
    const { input, time } = context;
    const { x, y } = options;
    if (!pen.beginWith(context, look)) return;
    const label = textOf(options.label, context);
    const size = look.size(context.screen);
    const width = options.width ?? (pen.widthOf(label) + PADDING * 2) * size;
    const height = options.height ?? ROW_HEIGHT * size;
    const enabled = options.enabled?.(context) ?? true;
    // The press that makes a button appear must not also work it.
    const live = enabled && (time.frame <= this.lastFrame + 1 || time.frame === 0);
    this.lastFrame = time.frame;
    const over = Math.abs(input.mouse.x - x) <= width / 2 && Math.abs(input.mouse.y - y) <= height / 2;
    this.grabbed = live && (input.pressed("MouseLeft") ? over : this.grabbed);
    const clicked = this.grabbed && over && input.released("MouseLeft");
    if (input.released("MouseLeft")) this.grabbed = false;

    const lit = enabled && (over || input.down(shortcut));
    const sunk = lit && (this.grabbed || input.down(shortcut)) ? size * 0.08 : 0;
    const fill = lit ? look.accent : look.button;
    pen.opacity = enabled ? 1 : 0.4;
    pen.box(
      x - width / 2 + sunk,
      y - height / 2 + sunk,
      width - sunk * 2,
      height - sunk * 2,
      fill,
      look.rounding * size,
    );
    pen.text(label, x, y, size, lit ? look.accentText : look.text, 0.5);
    if (clicked || (live && input.pressed(shortcut))) options.action(context);
  }
}

/** Makes a system that shows one button on the screen. Add it to the `update` stage. */
export function button(options: ButtonOptions): System {
  const { label, x, y, action, shortcut = [] } = options;
  if (label === undefined || typeof action !== "function" || !Number.isFinite(x + y))
    throw new TypeError('A button needs a label, x, y and an action: { label: "Pause", x: 60, y: 30, action: pause }.');
  const look = new Look(options.theme);
  const pressing = "defaults" in shortcut ? shortcut : actions({ buttonShortcut: shortcut }).buttonShortcut;
  const shown = new WeakMap<World, ShownButton>();
  const create = (): ShownButton => new ShownButton(options, look, pressing);
  const system = (context: Context): void => shown.getOrInsertComputed(context.world, create).run(context);
  return Object.defineProperty(system, "name", { value: typeof label === "string" ? `button ${label}` : "button" });
}
