import type { Assets } from "../assets/assets.ts";
import { packColor } from "../render2d/color.ts";
import type { Screen } from "../render2d/screen.ts";
import type { FontAsset } from "../text/font.ts";

/** How menus and buttons look. Colours are CSS strings. */
export interface Theme {
  /** Labels and the title. */
  text?: string | undefined;
  /** An item or a button at rest. */
  button?: string | undefined;
  /** The item that has the focus, and a button under the pointer. */
  accent?: string | undefined;
  /** Labels on the accent. Default: dark or white, whichever reads better. */
  accentText?: string | undefined;
  /** Covers the screen behind a menu. */
  backdrop?: string | undefined;
  /** A font, or its path. */
  font?: FontAsset | string | undefined;
  /** The size of labels, which all else is in proportion to. Default: by the size of the screen. */
  size?: number | undefined;
  /** The radius of corners, as a multiple of `size`. Default: 0.45. */
  rounding?: number | undefined;
}

/** A theme with its defaults filled in, and its colours checked. */
export class Look {
  readonly text: string;
  readonly button: string;
  readonly accent: string;
  readonly accentText: string;
  readonly backdrop: string;
  readonly rounding: number;

  constructor(private readonly theme: Theme = {}) {
    this.text = theme.text ?? "#f2f4ff";
    this.button = theme.button ?? "#2b3050e6";
    this.accent = theme.accent ?? "#ffd166";
    this.accentText = theme.accentText ?? (isLight(this.accent) ? "#171a2b" : "#ffffff");
    this.backdrop = theme.backdrop ?? "#0a0c18a6";
    this.rounding = theme.rounding ?? 0.45;
    for (const color of [this.text, this.button, this.accent, this.accentText, this.backdrop]) packColor(color);
    if (!((theme.size ?? 1) > 0)) throw new RangeError(`A theme's size is above 0, not ${theme.size}.`);
  }

  size({ designWidth, designHeight }: Screen): number {
    return this.theme.size ?? Math.max(8, Math.round(Math.min(designWidth, designHeight) / 23));
  }

  font(assets: Assets): FontAsset | undefined {
    const { font } = this.theme;
    return typeof font === "string" ? assets.font(font) : font;
  }
}

function isLight(color: string): boolean {
  const packed = packColor(color);
  return 0.3 * (packed & 255) + 0.59 * ((packed >>> 8) & 255) + 0.11 * ((packed >>> 16) & 255) > 140;
}
