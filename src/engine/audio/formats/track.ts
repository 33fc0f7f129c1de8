/** What the three file formats have in common. */

/** Left and right samples. They are the same array for mono. */
export type Channels = readonly [left: Float32Array, right: Float32Array];

/** Gives a track's next samples, perhaps none yet. After the last it goes on from the first, without end. */
export type Reader = () => Channels;

/** A sound file whose structure has been checked, and that is still encoded. */
export interface Track {
  readonly rate: number;
  readonly channelCount: number;
  readonly frames: number;
  /** Each reader has a decoder of its own, which the garbage collector frees. */
  open(): Promise<Reader>;
}

const MAX_CHANNELS = 8;
const MIN_RATE = 1000;
const MAX_RATE = 768_000;

/** Refuses a header that no real file has. */
export function checkFormat(rate: number, channelCount: number): void {
  if (channelCount < 1 || channelCount > MAX_CHANNELS)
    throw new Error(`it claims ${channelCount} channels, and the limit is 1 to ${MAX_CHANNELS}. Export it as stereo.`);
  if (rate < MIN_RATE || rate > MAX_RATE)
    throw new Error(`it claims a rate of ${rate} Hz, and the limit is ${MIN_RATE} to ${MAX_RATE}. Export it again.`);
}

/** The error for a file that is cut short or corrupt. */
export function broken(how: "truncated" | "damaged", detail: string): Error {
  return new Error(`it is ${how}: ${detail}. Copy or export it again.`);
}

/** Whether ASCII text stands at an offset. */
export function hasText(bytes: Uint8Array, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

/** The same memory, for reading numbers. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A part of the samples, without a copy. */
export function cut([left, right]: Channels, from: number, to: number): Channels {
  return [left.subarray(from, to), right.subarray(from, to)];
}

/** Folds channels into two. `layout` has a letter for each: left, right, centre, or "-" to leave it out. */
export function toStereo(channels: readonly Float32Array[], layout: string): Channels {
  if (channels.length <= 2) return [channels[0]!, channels.at(-1)!];
  const side = (letter: string): Float32Array => {
    const sum = new Float32Array(channels[0]!.length);
    channels.forEach((samples, channel) => {
      if (layout[channel] !== letter && layout[channel] !== "c") return;
      const level = channel === layout.indexOf(letter) ? Math.SQRT1_2 : 0.5;
      for (let i = 0; i < sum.length; i++) sum[i]! += samples[i]! * level;
    });
    return sum;
  };
  return [side("l"), side("r")];
}
