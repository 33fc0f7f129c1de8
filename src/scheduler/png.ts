import { deflateSync } from "node:zlib";
import type { Pixels } from "./ring/readbacks.ts";

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const BIT_DEPTH = 8;
const RGBA = 6;

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([word(body.length - 4), body, word(Bun.hash.crc32(body))]);
}

/** The bytes of a PNG file for 8-bit RGBA pixels, such as `scheduler.read(backbuffer)` gives. */
export function encodePng({ width, height, format, data }: Pixels): Uint8Array {
  if (!format.startsWith("rgba8"))
    throw new TypeError(`A PNG cannot hold ${format}. Copy the image to an rgba8unorm one first.`);
  const stride = width * 4;
  if (data.length !== stride * height)
    throw new RangeError(
      `A ${width}x${height} PNG takes ${stride * height} bytes, not ${data.length}. Read one layer.`,
    );
  // Each row starts with its filter type, and 0 is none.
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0; y < height; y++) rows.set(data.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  const header = chunk("IHDR", word(width), word(height), Uint8Array.of(BIT_DEPTH, RGBA, 0, 0, 0));
  return Buffer.concat([SIGNATURE, header, chunk("IDAT", deflateSync(rows)), chunk("IEND")]);
}
