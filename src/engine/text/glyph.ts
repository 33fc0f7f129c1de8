/** A glyph's shape, in ems from its origin with +y down. Every edge is a cubic curve of eight numbers. */
export class Glyph {
  readonly left: number = Number.POSITIVE_INFINITY;
  readonly top: number = Number.POSITIVE_INFINITY;
  readonly right: number = Number.NEGATIVE_INFINITY;
  readonly bottom: number = Number.NEGATIVE_INFINITY;

  constructor(readonly curves: Float32Array) {
    for (let i = 0; i < curves.length; i += 2) {
      this.left = Math.min(this.left, curves[i]!);
      this.right = Math.max(this.right, curves[i]!);
      this.top = Math.min(this.top, curves[i + 1]!);
      this.bottom = Math.max(this.bottom, curves[i + 1]!);
    }
  }
}

/** Collects strokes into a `Glyph`. */
export class GlyphBuilder {
  private readonly curves: number[] = [];
  private x = 0;
  private y = 0;

  moveTo(x: number, y: number): void {
    this.x = x;
    this.y = y;
  }

  /** A line, a quadratic or a cubic curve, by how many points follow the present one. */
  curveTo(points: readonly number[]): void {
    const { x, y } = this;
    const [endX, endY] = points.slice(-2) as [number, number];
    const [a, b] = points as [number, number];
    let controls = points.slice(0, 4);
    if (points.length === 2) controls = [(2 * x + a) / 3, (2 * y + b) / 3, (x + 2 * a) / 3, (y + 2 * b) / 3];
    if (points.length === 4) controls = [(x + 2 * a) / 3, (y + 2 * b) / 3, (endX + 2 * a) / 3, (endY + 2 * b) / 3];
    this.curves.push(x, y, ...controls, endX, endY);
    this.moveTo(endX, endY);
  }

  build(): Glyph {
    return new Glyph(Float32Array.from(this.curves));
  }
}

/** How far the box for a missing glyph moves the pen, in ems. */
export const BOX_ADVANCE = 0.64;

/** The engine's own, since many fonts leave theirs blank. */
export function missingGlyphBox(): Glyph {
  const builder = new GlyphBuilder();
  const ring = (fromX: number, toX: number, top: number, bottom: number): void => {
    builder.moveTo(fromX, top);
    builder.curveTo([toX, top]);
    builder.curveTo([toX, bottom]);
    builder.curveTo([fromX, bottom]);
    builder.curveTo([fromX, top]);
  };
  ring(0.08, 0.56, -0.72, 0);
  ring(0.5, 0.14, -0.66, -0.06);
  return builder.build();
}
