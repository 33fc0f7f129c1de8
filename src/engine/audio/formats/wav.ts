/** WAV files. SDL can read them, but a headless run has no SDL, and music has to be read piece by piece. */
import { broken, checkFormat, hasText, type Reader, type Track, toStereo, viewOf } from "./track.ts";

type SampleReader = (view: DataView, at: number) => number;

const EXTENSIBLE = 0xfffe;
/** What a program that writes to a pipe leaves as the size. */
const UNKNOWN_SIZE = 0xffff_ffff;
const FRAMES_A_READ = 4096;
const LAYOUTS = ["", "c", "lr", "lrc", "lrlr", "lrclr", "lrc-lr", "lrc-clr", "lrc-lrlr"];

/** One NaN would silence the whole mix. */
const tame = (sample: number): number => Math.max(-4, Math.min(sample || 0, 4));

/** By format tag (1 is integer, 3 is float) and bytes a sample. */
const SAMPLE_READERS: Readonly<Record<string, SampleReader>> = {
  "1/1": (view, at) => (view.getUint8(at) - 128) / 2 ** 7,
  "1/2": (view, at) => view.getInt16(at, true) / 2 ** 15,
  "1/3": (view, at) => (view.getInt8(at + 2) * 2 ** 16 + view.getUint16(at, true)) / 2 ** 23,
  "1/4": (view, at) => view.getInt32(at, true) / 2 ** 31,
  "3/4": (view, at) => tame(view.getFloat32(at, true)),
  "3/8": (view, at) => tame(view.getFloat64(at, true)),
};

function findChunk(bytes: Uint8Array, name: string): DataView {
  const view = viewOf(bytes);
  for (let at = 12; at + 8 <= bytes.length; ) {
    const size = view.getUint32(at + 4, true);
    const left = bytes.length - at - 8;
    if (hasText(bytes, at, name)) {
      if (size <= left || size === UNKNOWN_SIZE) return viewOf(bytes.subarray(at + 8, at + 8 + size));
      throw broken("truncated", `its "${name}" chunk claims ${size} bytes, and ${left} are there`);
    }
    at += 8 + size + (size % 2);
  }
  throw broken("truncated", `it has no "${name}" chunk`);
}

/** Checks a WAV file's header. */
export function wavTrack(bytes: Uint8Array): Track {
  const format = findChunk(bytes, "fmt ");
  const extensible = format.byteLength >= 16 && format.getUint16(0, true) === EXTENSIBLE;
  if (format.byteLength < (extensible ? 40 : 16)) throw broken("damaged", 'its "fmt " chunk is too short');
  const tag = format.getUint16(extensible ? 24 : 0, true);
  const channelCount = format.getUint16(2, true);
  const rate = format.getUint32(4, true);
  const bits = format.getUint16(14, true);
  checkFormat(rate, channelCount);
  const sampleBytes = Math.ceil(bits / 8);
  const sampleAt = SAMPLE_READERS[`${tag}/${sampleBytes}`];
  if (!sampleAt)
    throw new Error(`its samples (format ${tag}, ${bits} bits) are not plain PCM or float. Export it as 16-bit PCM.`);
  const data = findChunk(bytes, "data");
  const frames = Math.floor(data.byteLength / (sampleBytes * channelCount));

  const open = async (): Promise<Reader> => {
    let next = 0;
    return () => {
      const length = Math.min(FRAMES_A_READ, frames - next);
      const channels = Array.from({ length: channelCount }, (_, channel) => {
        const samples = new Float32Array(length);
        for (let i = 0; i < length; i++)
          samples[i] = sampleAt(data, ((next + i) * channelCount + channel) * sampleBytes);
        return samples;
      });
      next = (next + length) % frames;
      return toStereo(channels, LAYOUTS[channelCount]!);
    };
  };
  return { rate, channelCount, frames, open };
}
