/** Pixel art in the platformer's palette. Each colour has a letter, so that a picture can be written as text. */
import { encode } from "fast-png";

export const PALETTE = {
  k: "#1f1633", // ink
  n: "#2e2352", // night
  p: "#4b3269", // plum
  m: "#7a4479", // mauve
  r: "#b85c7e", // rose
  c: "#ec8a7a", // coral
  e: "#ffc490", // peach
  w: "#fff3d6", // cream
  y: "#ffd04f", // gold
  a: "#f58b2e", // amber
  u: "#c4492f", // rust
  d: "#39243b", // deep soil
  s: "#583447", // soil
  l: "#82504f", // clay
  o: "#b98052", // wood
  t: "#1d4f5c", // pine
  g: "#2b8368", // moss
  f: "#66bf6b", // leaf
  i: "#c4ea7f", // lime
  v: "#4d5ba6", // slate
  b: "#8cc8ea", // sky
};

export type Ink = keyof typeof PALETTE;
type Shader = (x: number, y: number) => Ink | undefined | false;

/** A fixed number from 0 to 1 for each pair. */
export function noise(x: number, y = 0): number {
  return Bun.hash.xxHash32(`${x},${y}`) / 2 ** 32;
}

export class Pixmap {
  private readonly inks: (Ink | undefined)[];

  constructor(
    readonly width: number,
    readonly height: number,
    shader?: Shader,
  ) {
    this.inks = Array.from(
      { length: width * height },
      (_, i) => shader?.(i % width, Math.floor(i / width)) || undefined,
    );
  }

  /** From rows of palette letters with spaces between; a dot is empty. */
  static of(text: string): Pixmap {
    const rows = text.trim().split(/\s+/);
    const width = Math.max(...rows.map(({ length }) => length));
    return new Pixmap(width, rows.length, (x, y) => (rows[y]![x] ?? ".") in PALETTE && (rows[y]![x] as Ink));
  }

  /** Frames of one size, in rows of `columns`. */
  static sheet(frames: readonly Pixmap[], columns = frames.length): Pixmap {
    const { width, height } = frames[0]!;
    const sheet = new Pixmap(width * columns, height * Math.ceil(frames.length / columns));
    for (const [i, frame] of frames.entries())
      sheet.put(frame, (i % columns) * width, Math.floor(i / columns) * height);
    return sheet;
  }

  at(x: number, y: number): Ink | undefined {
    return x >= 0 && x < this.width ? this.inks[y * this.width + x] : undefined;
  }

  /** Paints over it wherever the shader gives an ink. */
  paint(shader: Shader): this {
    for (const [i, ink] of new Pixmap(this.width, this.height, shader).inks.entries()) if (ink) this.inks[i] = ink;
    return this;
  }

  put(other: Pixmap, left: number, top: number): this {
    return this.paint((x, y) => other.at(x - left, y - top));
  }

  box(left: number, top: number, width: number, height: number, ink: Ink): this {
    return this.put(new Pixmap(width, height, () => ink), left, top);
  }

  crop(left: number, top: number, width: number, height: number): Pixmap {
    return new Pixmap(width, height, (x, y) => this.at(x + left, y + top));
  }

  mirrored(): Pixmap {
    return new Pixmap(this.width, this.height, (x, y) => this.at(this.width - 1 - x, y));
  }

  outlined(ink: Ink = "k"): this {
    const near = (x: number, y: number): unknown =>
      this.at(x - 1, y) ?? this.at(x + 1, y) ?? this.at(x, y - 1) ?? this.at(x, y + 1);
    return this.paint((x, y) => !this.at(x, y) && near(x, y) !== undefined && ink);
  }

  png(): Uint8Array {
    const data = Buffer.from(this.inks.map((ink) => (ink ? `${PALETTE[ink].slice(1)}ff` : "00000000")).join(""), "hex");
    return encode({ width: this.width, height: this.height, data: new Uint8Array(data) }, { zlib: { level: 9 } });
  }
}
