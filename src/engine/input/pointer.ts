import { EventKind, type InputEvents } from "./events.ts";

/** An affine map in gl-matrix's `mat2d` order `[a, b, c, d, e, f]`: x' = ax + cy + e and y' = bx + dy + f. */
export type Affine = ArrayLike<number>;

const IDENTITY = [1, 0, 0, 1, 0, 0];

/**
 * Turns the pointer's place in the window into screen and world positions. Only the results become events, so a
 * replay does not depend on the window's size.
 */
export class Pointer {
  readonly #pixelsToScreen = Float64Array.from(IDENTITY);
  readonly #screenToWorld = Float64Array.from(IDENTITY);
  /** Screen x and y, world x and y. */
  readonly #reported = new Float64Array(4);
  #x = 0;
  #y = 0;
  #inPixels = false;

  get screenX(): number {
    return this.#inPixels ? mapX(this.#pixelsToScreen, this.#x, this.#y) : this.#x;
  }

  get screenY(): number {
    return this.#inPixels ? mapY(this.#pixelsToScreen, this.#x, this.#y) : this.#y;
  }

  moveInPixels(x: number, y: number): void {
    this.moveOnScreen(x, y);
    this.#inPixels = true;
  }

  moveOnScreen(x: number, y: number): void {
    this.#x = x;
    this.#y = y;
    this.#inPixels = false;
  }

  setView(pixelsToScreen: Affine, screenToWorld: Affine): void {
    copyIfFinite(pixelsToScreen, this.#pixelsToScreen);
    copyIfFinite(screenToWorld, this.#screenToWorld);
  }

  /** Adds an event if the pointer, or the view under it, has moved since the last one. */
  report(events: InputEvents): void {
    const x = this.screenX;
    const y = this.screenY;
    const worldX = mapX(this.#screenToWorld, x, y);
    const worldY = mapY(this.#screenToWorld, x, y);
    const last = this.#reported;
    if (x === last[0] && y === last[1] && worldX === last[2] && worldY === last[3]) return;
    last.set(events.add(EventKind.pointer, x, y, worldX, worldY).operands);
  }
}

function mapX(map: Float64Array, x: number, y: number): number {
  return map[0]! * x + map[2]! * y + map[4]!;
}

function mapY(map: Float64Array, x: number, y: number): number {
  return map[1]! * x + map[3]! * y + map[5]!;
}

/** A window of no size or a zoom of 0 gives a map of NaN or Infinity. The last good one then stays. */
function copyIfFinite(from: Affine, to: Float64Array): void {
  for (let index = 0; index < to.length; index++) if (!Number.isFinite(from[index])) return;
  for (let index = 0; index < to.length; index++) to[index] = from[index]!;
}
