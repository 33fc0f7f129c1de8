/** PNG, JPEG and WebP, decoded by Bun off the main thread. */

/** Every Vulkan 1.3 GPU on a desktop allows this side; the pixels are those of 8192x8192, 256 MiB. */
export const MAX_IMAGE_SIDE = 16384;
export const MAX_IMAGE_PIXELS = 1 << 26;

/** RGBA rows from the top, with straight alpha. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
}

export function checkImageSize(width: number, height: number, what = "it"): void {
  const sides = [width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_IMAGE_SIDE);
  if (sides && width * height <= MAX_IMAGE_PIXELS) return;
  throw new RangeError(
    `${what} is ${width}x${height}; the limits are 1 to ${MAX_IMAGE_SIDE} a side and ${MAX_IMAGE_PIXELS} pixels. Scale it down.`,
  );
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
export async function decodeImage(bytes: Uint8Array): Promise<Pixels> {
  const damaged = (cause: unknown): never => {
    if ((cause as NodeJS.ErrnoException).code === "ERR_IMAGE_TOO_MANY_PIXELS")
      throw new RangeError(`it claims more than the limit of ${MAX_IMAGE_PIXELS} pixels. Scale it down.`, { cause });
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
