/** Images, with their frames and clips. */
import type { Filter } from "../../vk/sampler.ts";
import { decodeText } from "../../vk/text.ts";
import type { Asset, AssetFile, AssetType } from "./asset.ts";
import { decodeImage, type Pixels } from "./decode.ts";
import { clipsOf, framesOf } from "./frames.ts";

export { checkImageSize, decodeImage, MAX_IMAGE_PIXELS, MAX_IMAGE_SIDE } from "./decode.ts";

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

/** A handle to an image. */
export type ImageAsset = Asset<Picture>;

/** A clip made of an image's frames. */
export interface ClipOptions {
  /** Frame numbers, or the names that a sheet gives them. */
  frames: readonly (number | string)[];
  /** Frames a second. Default: 10. */
  fps?: number | undefined;
  /** Default: true. */
  loop?: boolean | undefined;
}

/** How an image is cut up and drawn. */
export interface PictureOptions {
  /** Default: `nearest` in an app with `pixelArt`, else `linear`. */
  filter?: Filter | undefined;
  /** Cuts the image into frames of this size, numbered row by row. */
  grid?: readonly [width: number, height: number] | undefined;
  /** Pixels around the grid, and between its cells. */
  margin?: number | undefined;
  spacing?: number | undefined;
  /** Frames at places of their own, instead of a grid. */
  frames?: readonly (readonly [x: number, y: number, width: number, height: number])[] | undefined;
  /** Clips for `Animation`, by name. A bare list of frames loops at 10 a second. */
  clips?: Readonly<Record<string, ClipOptions | ClipOptions["frames"]>> | undefined;
  /** A CSS colour whose pixels become transparent. */
  transparent?: string | undefined;
}

function clearColor(pixels: Uint8Array, css: string): void {
  const [red, green, blue] = Bun.color(css, "[rgb]") ?? [];
  if (red === undefined) throw new Error(`its transparent colour "${css}" is not a CSS colour. Use "#rrggbb".`);
  for (let i = 0; i < pixels.length; i += 4)
    if (pixels[i] === red && pixels[i + 1] === green && pixels[i + 2] === blue) pixels[i + 3] = 0;
}

/** Takes `pixels` as its own. */
export function makePicture(
  width: number,
  height: number,
  pixels: Uint8Array | undefined,
  options: PictureOptions = {},
  sheet: Partial<Pick<Picture, "frames" | "clips">> = {},
): Picture {
  if (pixels && options.transparent !== undefined) clearColor(pixels, options.transparent);
  if (sheet.frames && (options.grid || options.frames))
    throw new Error("a sheet has its own frames. Leave out the options grid and frames, or load its image instead.");
  const frames = sheet.frames ?? framesOf(width, height, options);
  const clips = { ...sheet.clips, ...clipsOf(frames, options) };
  return { width, height, pixels, frames, clips, filter: options.filter };
}

/** By content, since an extension may be wrong. */
async function readPicture(file: AssetFile): Promise<Pixels & Partial<Pick<Picture, "frames" | "clips">>> {
  if (!/^\s*\{/.test(decodeText(file.bytes.subarray(0, 256)))) return decodeImage(file.bytes);
  return (await import("./sheet.ts")).readSheet(file);
}

/** The kind of asset behind `assets.image`, for `assetField` and for loaders that name images. */
export const imageType: AssetType<Picture, PictureOptions> = {
  name: "image",
  async load(file, options) {
    const read = await readPicture(file);
    return makePicture(read.width, read.height, read.pixels, options, read);
  },
};
