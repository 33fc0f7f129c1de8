/** The kinds of item that a menu holds, and what using each does. */
import type { Context } from "../app/context.ts";
import type { Label } from "./pen.ts";

/** A value that the game keeps, and a menu shows and changes. */
export interface MenuValue<T> {
  get(context: Context): T;
  set(context: Context, value: T): void;
}

/** One row of a menu. Give it exactly one of `action`, `toggle`, `slider` and `choice`. */
export interface MenuItem {
  label: Label;
  /** While this gives false, the item is dimmed and cannot have the focus. */
  enabled?: ((context: Context) => boolean) | undefined;
  /** Makes it a button. */
  action?: ((context: Context) => void) | undefined;
  /** Makes it a switch. */
  toggle?: MenuValue<boolean> | undefined;
  /** Makes it a slider from 0 to 1. The default `step` is 0.1. */
  slider?: (MenuValue<number> & { step?: number | undefined }) | undefined;
  /** Makes it a choice among texts. The value is an index into `options`. */
  choice?: (MenuValue<number> & { options: readonly string[] }) | undefined;
}

export function checkItems(items: readonly MenuItem[]): void {
  if (!Array.isArray(items) || items.length === 0)
    throw new TypeError('A menu needs items, such as [{ label: "Play", action: startGame }].');
  for (const [index, { label, action, toggle, slider, choice }] of (items as readonly MenuItem[]).entries()) {
    const refuse = (need: string): never => {
      throw new TypeError(`Menu item ${typeof label === "string" ? `"${label}"` : index} needs ${need}.`);
    };
    if (typeof label !== "string" && typeof label !== "function") refuse("a label");
    if ([action, toggle, slider, choice].filter(Boolean).length !== 1)
      refuse("exactly one of action, toggle, slider and choice");
    const value = toggle ?? slider ?? choice;
    if (value && (typeof value.get !== "function" || typeof value.set !== "function")) refuse("both get and set");
    if (action && typeof action !== "function") refuse("a function as its action");
    if (choice && !choice.options?.length) refuse("at least one of options");
    if (slider && !((slider.step ?? 1) > 0)) refuse("a step above 0");
  }
}

export function isEnabled(item: MenuItem, context: Context): boolean {
  return item.enabled?.(context) ?? true;
}

/** Moves a slider to the step nearest a value. False if it was already there. */
export function slideTo({ slider }: MenuItem, context: Context, value: number): boolean {
  const step = slider!.step ?? 0.1;
  const snapped = Math.max(0, Math.min(1, Math.round(Math.round(value / step) * step * 1e6) / 1e6));
  if (snapped === slider!.get(context)) return false;
  slider!.set(context, snapped);
  return true;
}

/** What left (-1) and right (1) do. False if nothing changed. */
export function adjust(item: MenuItem, context: Context, direction: number): boolean {
  const { toggle, slider, choice } = item;
  if (slider) return slideTo(item, context, slider.get(context) + direction * (slider.step ?? 0.1));
  toggle?.set(context, !toggle.get(context));
  choice?.set(context, (choice.get(context) + direction + choice.options.length) % choice.options.length);
  return item.action === undefined;
}
