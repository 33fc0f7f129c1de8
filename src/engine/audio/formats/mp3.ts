/** MP3 files. The frames are walked here, to learn the length and the encoder's padding before decoding. */
import { broken, type Channels, cut, hasText, type Reader, type Track, viewOf } from "./track.ts";

interface Header {
  readonly size: number;
  readonly rate: number;
  readonly samples: number;
  readonly channelCount: number;
  /** Where the frame's data starts, or the tag of a frame that holds one. */
  readonly body: number;
}

const MPEG1_KILOBITS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_KILOBITS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const RATES = [44_100, 48_000, 32_000];
/** By the header's version bits: MPEG 2.5, none, 2 and 1. */
const RATE_DIVISORS = [4, 0, 2, 1];
/** Every decoder's output lags by this many samples. */
const DECODER_DELAY = 529;
/** The most that encoders add at either end, in samples. */
const MOST_PADDING = 2304;
/** A frame's data can start this many frames before it. */
const WARM_UP_FRAMES = 10;
const MOST_LEADING_JUNK = 65_536;

function headerAt(bytes: Uint8Array, at: number): Header | undefined {
  if (bytes[at] !== 0xff || at + 4 > bytes.length || (bytes[at + 1]! & 0xe6) !== 0xe2) return undefined;
  const divisor = RATE_DIVISORS[(bytes[at + 1]! >> 3) & 3]!;
  const mpeg1 = divisor === 1;
  const kilobits = (mpeg1 ? MPEG1_KILOBITS : MPEG2_KILOBITS)[bytes[at + 2]! >> 4];
  const rate = (RATES[(bytes[at + 2]! >> 2) & 3] ?? 0) / divisor;
  if (!kilobits || !rate || !divisor) return undefined;
  const samples = mpeg1 ? 1152 : 576;
  const mono = bytes[at + 3]! >> 6 === 3;
  const size = Math.floor((samples * kilobits * 125) / rate) + ((bytes[at + 2]! >> 1) & 1);
  return { size, rate, samples, channelCount: mono ? 1 : 2, body: at + 4 + (mpeg1 ? (mono ? 17 : 32) : mono ? 9 : 17) };
}

/** The offset of the next header that another follows, which chance bytes seldom are, or -1. */
function findFrame(bytes: Uint8Array, from: number, to: number): number {
  for (let at = from; at < Math.min(to, bytes.length); at++) {
    const header = headerAt(bytes, at);
    if (header && headerAt(bytes, at + header.size)?.rate === header.rate) return at;
  }
  return -1;
}

function firstFrame(bytes: Uint8Array): number {
  let at = 0;
  while (hasText(bytes, at, "ID3")) {
    at += 10 + bytes.subarray(at + 6, at + 10).reduce((size, byte) => size * 128 + (byte & 127), 0);
    if (at >= bytes.length) throw broken("truncated", `its ID3 tag claims ${at} bytes, and ${bytes.length} are there`);
  }
  return headerAt(bytes, at) ? at : findFrame(bytes, at, at + MOST_LEADING_JUNK);
}

/** The offsets of all frames. Tags between and after them are passed over. */
function listFrames(bytes: Uint8Array, first: number, rate: number): number[] {
  const offsets: number[] = [];
  for (let at = first; at >= 0; ) {
    const header = headerAt(bytes, at);
    if (header?.rate !== rate) at = findFrame(bytes, at + 1, bytes.length);
    else if (at + header.size > bytes.length) throw broken("truncated", `it ends inside the MP3 frame at byte ${at}`);
    else {
      offsets.push(at);
      at += header.size;
    }
  }
  return offsets;
}

/** What a Xing or Info frame says: the number of frames after it, and LAME's delay and padding in samples. */
function readTag(frame: Uint8Array): { frames: number; padding: [number, number] | undefined } | undefined {
  const { body } = headerAt(frame, 0)!;
  if (hasText(frame, 36, "VBRI")) return { frames: 0, padding: undefined };
  if (frame.length < body + 12 || !(hasText(frame, body, "Xing") || hasText(frame, body, "Info"))) return undefined;
  const view = viewOf(frame);
  const flags = view.getUint32(body + 4);
  const lame = [4, 4, 100, 4].reduce((at, size, bit) => at + ((flags >> bit) & 1) * size, body + 8);
  const both = frame[lame] && lame + 24 <= frame.length ? view.getUint32(lame + 20) & 0xff_ffff : 0;
  return { frames: flags & 1 ? view.getUint32(body + 8) : 0, padding: both ? [both >> 12, both & 0xfff] : undefined };
}

/** Decodes frame after frame, padding and all, round and round. */
async function openFrames(bytes: Uint8Array, offsets: readonly number[], first: number): Promise<Reader> {
  // Copied for the bundler's sake, as in ogg.ts.
  const library = { ...(await import("mpg123-decoder")) };
  const decoder = new library.MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  let next = first;
  let fruitless = 0;
  return () => {
    const at = offsets[next++ % offsets.length]!;
    const { channelData, samplesDecoded } = decoder.decode(bytes.subarray(at, at + headerAt(bytes, at)!.size));
    fruitless = samplesDecoded > 0 ? 0 : fruitless + 1;
    if (fruitless > WARM_UP_FRAMES) throw broken("damaged", `the MP3 frames before byte ${at} give no sound`);
    return channelData as unknown as Channels;
  };
}

/** How many of the samples at one end of an untagged file are so quiet that the encoder must have added them. */
function quietRun(read: Reader, length: number, atEnd: boolean): number {
  const levels: number[] = [];
  while (levels.length < length) {
    const [left, right] = read();
    for (const [i, sample] of left.entries()) levels.push(Math.abs(sample) + Math.abs(right[i]!));
  }
  levels.length = length;
  const edge = (atEnd ? levels.reverse() : levels).slice(0, MOST_PADDING);
  const threshold = Math.max(...edge) / 16;
  const run = edge.findIndex((level) => level > threshold);
  return run < 0 ? edge.length : run;
}

/** Checks an MP3 file's frames. Undefined if it is not one. */
export async function mp3Track(bytes: Uint8Array): Promise<Track | undefined> {
  const first = firstFrame(bytes);
  const header = headerAt(bytes, first);
  if (!header) return undefined;
  const { rate, samples, channelCount } = header;
  const offsets = listFrames(bytes, first, rate);
  const tag = readTag(bytes.subarray(first, first + header.size));
  if (tag) offsets.shift();
  // Some encoders count the tag's own frame.
  if (tag && tag.frames > offsets.length + 1)
    throw broken("truncated", `its header claims ${tag.frames} MP3 frames, and ${offsets.length} are there`);
  if (offsets.length === 0) throw broken("truncated", "it has no MP3 frames after its header");

  const total = offsets.length * samples;
  let start: number;
  let end: number;
  if (tag?.padding) {
    start = tag.padding[0] + DECODER_DELAY;
    end = Math.min(total, total - tag.padding[1] + DECODER_DELAY);
  } else {
    const tail = Math.min(offsets.length, WARM_UP_FRAMES + MOST_PADDING / samples);
    start = quietRun(await openFrames(bytes, offsets, 0), Math.min(total, MOST_PADDING), false);
    end = total - quietRun(await openFrames(bytes, offsets, offsets.length - tail), tail * samples, true);
    if (end <= start) [start, end] = [0, total];
  }

  const open = async (): Promise<Reader> => {
    const read = await openFrames(bytes, offsets, 0);
    let position = 0;
    let held = read();
    return () => {
      if (held[0].length === 0) held = read();
      const length = Math.min(held[0].length, total - position);
      const keep = (edge: number): number => Math.max(0, Math.min(edge - position, length));
      const channels = cut(held, keep(start), keep(end));
      held = cut(held, length, held[0].length);
      position = (position + length) % total;
      return channels;
    };
  };
  return { rate, channelCount, frames: end - start, open };
}
