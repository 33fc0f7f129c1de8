import { App, type AppOptions, type Context } from "framewheel";
import { type TestGameOptions, testGame } from "framewheel/testing";

export const RED = [255, 0, 0];
export const GREEN = [0, 255, 0];
export const BLUE = [0, 0, 255];
export const WHITE = [255, 255, 255];
export const BLACK = [0, 0, 0];

/** A 64x64 game whose startup is `setUp`, after its first frame. */
export async function scene(setUp: (context: Context) => void, options: AppOptions = {}, test: TestGameOptions = {}) {
  const game = await testGame(new App({ size: [64, 64], ...options }).add("startup", setUp), test);
  await game.step();
  return game;
}

/** An image from rows of colours. */
export function image({ assets }: Context, name: string, rows: number[][][], options = {}) {
  const bytes = Uint8Array.from(rows.flat().flatMap(([r, g, b, a = 255]) => [r, g, b, a]));
  return assets.pixels(name, [rows[0].length, rows.length], bytes, options);
}

export function solid(context: Context, color: number[], width = 8, height = width) {
  return image(context, `${color} ${width}x${height}`, Array(height).fill(Array(width).fill(color)));
}

/** Whether each channel is within `slack`. */
export function near(actual: number[], expected: number[], slack = 1) {
  return expected.map((value, i) => (Math.abs(actual[i] - value) <= slack ? value : actual[i]));
}
