import type { App } from "../../engine/app/app.ts";
import { type Clip, imageType, type Picture } from "../../engine/assets/picture.ts";
import { preview, type Viewing, viewer } from "./viewer.ts";

const CORNER = { anchorX: 0, anchorY: 0 };

/** Every clip loops here, so that there is always something to see. */
function frameAt({ frames, durations }: Clip, seconds: number): number {
  let rest = seconds % durations.reduce((sum, duration) => sum + duration, 0);
  for (const [i, duration] of durations.entries()) {
    rest -= duration;
    if (rest < 0) return frames[i]!;
  }
  return frames[0]!;
}

/** Lays a sheet's clips out in a grid, with room for a name under each. */
function gridOf({ frames, clips }: Picture): { columns: number; rows: number; cell: number; side: number } {
  const side = frames.reduce((most, it) => Math.max(most, (it.trim ?? it).width, (it.trim ?? it).height), 1);
  const count = Object.keys(clips).length;
  const columns = Math.ceil(Math.sqrt(count));
  return { columns, rows: count && Math.ceil(count / columns), cell: Math.ceil(side * 1.5), side };
}

export async function imageViewer(viewing: Viewing): Promise<App> {
  const picture = await preview(imageType, viewing);
  const { width, height, pixels, frames } = picture;
  const clips = viewing.headless ? [] : Object.entries(picture.clips);
  const { columns, rows, cell, side } = gridOf(picture);
  const bounds: [number, number, number, number] =
    clips.length > 0 ? [0, 0, Math.max(width, columns * cell), height + rows * cell] : [0, 0, width, height];
  const caption = `${width}x${height}${frames.length > 1 ? `, ${frames.length} frames, ${clips.length} clips` : ""}`;
  const whole = "whole image";

  return viewer(viewing, { bounds, caption, pixels: true })
    .prepare(async ({ assets }) => {
      // A sheet's own handle shows only frames.
      assets.pixels(whole, [width, height], pixels!);
      if (clips.length > 0) await assets.image(viewing.path).ready;
    })
    .add("update", function showImage({ assets, draw, time }) {
      draw.image(assets.store.restore(imageType, whole), 0, 0, CORNER);
      for (const [i, [name, clip]] of clips.entries()) {
        const x = ((i % columns) + 0.5) * cell;
        const y = height + Math.floor(i / columns) * cell + side * 0.7;
        draw.image(assets.image(viewing.path), x, y, { frame: frameAt(clip, time.elapsed) });
        draw.text(name, x, y + side * 0.52, { size: side * 0.2, align: "center" });
      }
    });
}
