/** Paints smooth pictures from functions of a point, for the games whose art is geometry and light. */
import { encodePng } from "framewheel/scheduler";

/** Red, green, blue and straight alpha, from 0 to 1. */
export type Rgba = readonly [number, number, number, number];

export function rgba(css: string, alpha = 1): Rgba {
  const [r, g, b] = Bun.color(css, "[rgb]")!;
  return [r / 255, g / 255, b / 255, alpha];
}

export function clamp01(value: number): number {
  return Math.min(1, Math.max(0, value));
}

export function mix(from: Rgba, to: Rgba, share: number): Rgba {
  const at = (i: number): number => from[i]! + (to[i]! - from[i]!) * clamp01(share);
  return [at(0), at(1), at(2), at(3)];
}

/** Layers, the first at the bottom. */
export function stack(...layers: Rgba[]): Rgba {
  return layers.reduce((under, over) => {
    const alpha = over[3] + under[3] * (1 - over[3]);
    const [r, g, b] = mix(under, over, alpha === 0 ? 1 : over[3] / alpha);
    return [r, g, b, alpha];
  });
}

/** The colour where a signed distance in pixels is negative, with a smooth edge. */
export function inside(distance: number, [r, g, b, a]: Rgba): Rgba {
  return [r, g, b, a * clamp01(0.5 - distance)];
}

/** The distance to a box around the origin with rounded corners. */
export function toBox(x: number, y: number, halfWidth: number, halfHeight: number, radius: number): number {
  const [dx, dy] = [Math.abs(x) - halfWidth + radius, Math.abs(y) - halfHeight + radius];
  return Math.hypot(Math.max(dx, 0), Math.max(dy, 0)) + Math.min(Math.max(dx, dy), 0) - radius;
}

/** The distance to a chain of line segments, given as x and y in turn. */
export function toPath(x: number, y: number, points: readonly number[]): number {
  let nearest = Number.POSITIVE_INFINITY;
  for (let i = 0; i + 3 < points.length; i += 2) {
    const [ax = 0, ay = 0, bx = 0, by = 0] = points.slice(i, i + 4);
    const along = clamp01(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2));
    nearest = Math.min(nearest, Math.hypot(x - ax - (bx - ax) * along, y - ay - (by - ay) * along));
  }
  return nearest;
}

/** Writes a PNG of `frames` side by side. `shade` gets pixels from each frame's middle. */
export async function paint(
  path: string,
  [width, height]: readonly [number, number],
  shade: (x: number, y: number, frame: number) => Rgba,
  frames = 1,
): Promise<void> {
  const data = new Uint8Array(width * frames * height * 4);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width * frames; x++, at += 4) {
      const color = shade((x % width) + 0.5 - width / 2, y + 0.5 - height / 2, Math.floor(x / width));
      if (color[3] > 0)
        data.set(
          color.map((channel) => Math.round(clamp01(channel) * 255)),
          at,
        );
    }
  }
  await Bun.write(path, encodePng({ width: width * frames, height, format: "rgba8unorm", data }));
}
