import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { decodeImage } from "../engine/assets/picture.ts";
import { encodePng } from "../scheduler/png.ts";

/** A frame's pixels. */
export class Screenshot {
  /** @internal */
  constructor(
    readonly width: number,
    readonly height: number,
    /** RGBA rows from the top. */
    readonly data: Uint8Array<ArrayBuffer>,
  ) {}

  /** Reads a PNG, JPEG or WebP. */
  static async open(path: string): Promise<Screenshot> {
    try {
      const { width, height, pixels } = await decodeImage(await Bun.file(path).bytes());
      return new Screenshot(width, height, new Uint8Array(pixels));
    } catch (cause) {
      throw new Error(`${path} cannot be read: ${(cause as Error).message}`, { cause });
    }
  }

  /** Red, green and blue of a pixel, from 0 to 255. */
  at(x: number, y: number): [number, number, number] {
    if (!(x >= 0 && x < this.width && y >= 0 && y < this.height)) {
      throw new RangeError(`${x}, ${y} is outside the ${this.width}x${this.height} screenshot.`);
    }
    const offset = (Math.floor(y) * this.width + Math.floor(x)) * 4;
    return [this.data[offset]!, this.data[offset + 1]!, this.data[offset + 2]!];
  }

  /** Writes it as a PNG. */
  save(path: string): void {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, encodePng({ width: this.width, height: this.height, format: "rgba8unorm", data: this.data }));
  }
}
