/** Images: PNG, JPEG and WebP, decoded by Bun off the main thread. */
import type { Filter } from "../../vk/sampler.ts";
import type { Asset, AssetType } from "./asset.ts";

/** Every Vulkan 1.3 GPU on a desktop allows this side; the pixels are those of 8192x8192, 256 MiB. */
export const MAX_IMAGE_SIDE = 16384;
export const MAX_IMAGE_PIXELS = 1 << 26;

/** A part of an image that a sprite can show. */
export interface PictureFrame {
  /** Where its pixels are in the image. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** Where a packer has trimmed empty borders: the size before, and the place of the rest in it. */
  readonly trim?:
    | { readonly x: number; readonly y: number; readonly width: number; readonly height: number }
    | undefined;
  readonly name?: string | undefined;
}

/** A named run of frames. */
export interface Clip {
  readonly frames: readonly number[];
  /** The seconds for which each is shown. */
  readonly durations: readonly number[];
  readonly loop: boolean;
}

/** The content of an image asset. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  /** RGBA rows from the top, with straight alpha. Undefined for a camera's target, which only the GPU has. */
  readonly pixels: Uint8Array | undefined;
  readonly frames: readonly PictureFrame[];
  readonly clips: Readonly<Record<string, Clip>>;
  /** Undefined: the app's. */
  readonly filter: Filter | undefined;
}

export type ImageAsset = Asset<Picture>;

export interface PictureOptions {
  /** Default: `nearest` in an app with `pixelArt`, else `linear`. */
  filter?: Filter | undefined;
  /** Cuts the image into frames of this size, numbered row by row. */
  grid?: readonly [width: number, height: number] | undefined;
  /** Pixels around the grid, and between its cells. */
  margin?: number | undefined;
  spacing?: number | undefined;
}

function framesOf(width: number, height: number, { grid, margin = 0, spacing = 0 }: PictureOptions): PictureFrame[] {
  if (!grid) return [{ x: 0, y: 0, width, height }];
  const fit = (length: number, cell: number): number => Math.floor((length - 2 * margin + spacing) / (cell + spacing));
  const [columns, rows] = [fit(width, grid[0]), fit(height, grid[1])];
  if (
    ![...grid, margin + 1, spacing + 1, columns, rows].every((n) => Number.isInteger(n) && n >= 1) ||
    columns * rows > 65536
  ) {
    throw new Error(
      `a grid of ${grid.join("x")} does not give 1 to 65,536 frames in ${width}x${height} pixels. Check its size.`,
    );
  }
  return Array.from({ length: columns * rows }, (_, i) => ({
    x: margin + (i % columns) * (grid[0] + spacing),
    y: margin + Math.floor(i / columns) * (grid[1] + spacing),
    width: grid[0],
    height: grid[1],
  }));
}

export function checkImageSize(width: number, height: number): void {
  const sides = [width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_IMAGE_SIDE);
  if (sides && width * height <= MAX_IMAGE_PIXELS) return;
  throw new RangeError(
    `it is ${width}x${height}; the limits are 1 to ${MAX_IMAGE_SIDE} a side and ${MAX_IMAGE_PIXELS} pixels. Scale it down.`,
  );
}

export function makePicture(
  width: number,
  height: number,
  pixels: Uint8Array | undefined,
  options: PictureOptions = {},
): Picture {
  return { width, height, pixels, frames: framesOf(width, height, options), clips: {}, filter: options.filter };
}

/** The JPEG decoder fills what is missing with grey, so a cut is found by the lack of an end marker after the last scan. */
function isCutJpeg(bytes: Uint8Array): boolean {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 2;
  // Segments are skipped by their length, since a thumbnail inside one has markers of its own.
  while (at + 4 <= file.length && file[at] === 0xff && file[at + 1] !== 0xda)
    at += file[at + 1] === 0xff ? 1 : 2 + file.readUInt16BE(at + 2);
  return !file.includes(Buffer.from([0xff, 0xd9]), at);
}

/** RGBA pixels of a PNG, JPEG or WebP, told apart by content. */
export async function decodeImage(bytes: Uint8Array): Promise<{ width: number; height: number; pixels: Uint8Array }> {
  const damaged = (cause: unknown): never => {
    const detail = cause instanceof Error ? cause.message : String(cause);
    throw new Error(`it is cut short, damaged, or not a PNG, JPEG or WebP (${detail}). Export it again.`, { cause });
  };
  const header = await new Bun.Image(bytes, { maxPixels: Number.MAX_SAFE_INTEGER }).metadata().catch(damaged);
  checkImageSize(header.width, header.height);
  if (header.format === "jpeg" && isCutJpeg(bytes)) damaged("its end marker is missing");
  // Bun gives no raw pixels, but its PNGs are always 8-bit RGBA, and uncompressed they unpack quickly.
  const [plain, { decode }] = await Promise.all([
    new Bun.Image(bytes).png({ compressionLevel: 0 }).bytes().catch(damaged),
    import("fast-png"),
  ]);
  const { width, height, data } = decode(plain);
  return { width, height, pixels: data as Uint8Array };
}

export const imageType: AssetType<Picture, PictureOptions> = {
  name: "image",
  async load({ bytes }, options) {
    const { width, height, pixels } = await decodeImage(bytes);
    return makePicture(width, height, pixels, options);
  },
};
