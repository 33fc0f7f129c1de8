/** The frames and clips that an image's options describe. */
import type { Clip, ClipOptions, PictureFrame, PictureOptions } from "./picture.ts";

/** A sprite's `frame` has 16 bits. */
export const MAX_FRAMES = 1 << 16;
export const DEFAULT_FPS = 10;

function gridFrames(width: number, height: number, { grid, margin = 0, spacing = 0 }: PictureOptions): PictureFrame[] {
  if (!grid) return [{ x: 0, y: 0, width, height }];
  // As in Tiled, the margin need not be there on the right and at the bottom.
  const fit = (length: number, cell: number): number => Math.floor((length - margin + spacing) / (cell + spacing));
  const [columns, rows] = [fit(width, grid[0]), fit(height, grid[1])];
  const whole = [grid[0], grid[1], margin + 1, spacing + 1, columns, rows].every((n) => Number.isInteger(n) && n >= 1);
  if (!whole || columns * rows > MAX_FRAMES) {
    throw new Error(
      `a grid of ${JSON.stringify(grid)} does not give 1 to ${MAX_FRAMES} frames in ${width}x${height} pixels. Check its [width, height], margin and spacing.`,
    );
  }
  return Array.from({ length: columns * rows }, (_, i) => ({
    x: margin + (i % columns) * (grid[0] + spacing),
    y: margin + Math.floor(i / columns) * (grid[1] + spacing),
    width: grid[0],
    height: grid[1],
  }));
}

export function framesOf(imageWidth: number, imageHeight: number, options: PictureOptions): PictureFrame[] {
  const { frames, grid } = options;
  if (!frames) return gridFrames(imageWidth, imageHeight, options);
  if (grid || frames.length < 1 || frames.length > MAX_FRAMES)
    throw new Error(`the option frames takes 1 to ${MAX_FRAMES} rectangles, and no grid beside it.`);
  return frames.map(([x, y, width, height]) => {
    const spare = [x, y, width - 1, height - 1, imageWidth - x - width, imageHeight - y - height];
    if (spare.every((n) => Number.isInteger(n) && n >= 0)) return { x, y, width, height };
    throw new Error(
      `the ${width}x${height} frame at ${x}, ${y} is not inside its ${imageWidth}x${imageHeight} pixels. Correct it.`,
    );
  });
}

/** -1 if there is none. The extension that packers leave on a name is optional. */
export function findFrame(frames: readonly PictureFrame[], name: string): number {
  const exact = frames.findIndex((frame) => frame.name === name);
  return exact >= 0 ? exact : frames.findIndex((frame) => frame.name?.replace(/\.[a-z]+$/i, "") === name);
}

function clipOf(frames: readonly PictureFrame[], name: string, options: ClipOptions): Clip {
  const { frames: run, fps = DEFAULT_FPS, loop = true } = options;
  if (!(run?.length > 0 && fps > 0 && Number.isFinite(fps)))
    throw new Error(`the clip "${name}" needs a list of frames, and an fps above 0.`);
  const numbers = run.map((frame) => {
    const number = typeof frame === "string" ? findFrame(frames, frame) : frame;
    if (frames[number]) return number;
    throw new Error(
      `the clip "${name}" has the frame ${JSON.stringify(frame)}, which is not among the image's ${frames.length}. Check the clip and the grid.`,
    );
  });
  return { frames: numbers, durations: numbers.map(() => 1 / fps), loop };
}

export function clipsOf(frames: readonly PictureFrame[], { clips = {} }: PictureOptions): Record<string, Clip> {
  return Object.fromEntries(
    Object.entries(clips).map(([name, clip]) => [
      name,
      clipOf(frames, name, Array.isArray(clip) ? { frames: clip } : (clip as ClipOptions)),
    ]),
  );
}
