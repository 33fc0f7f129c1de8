/** Writes the synthesizer's samples as WAV or Ogg Vorbis. */

/** Samples a second. */
export const RATE = 44_100;
/** One channel, from -1 to 1. */
export type Samples = Float32Array;
/** Two channels of the same length. */
export type Stereo = readonly [left: Samples, right: Samples];

const HEADROOM = 0.9;
const channelsOf = (sound: Samples | Stereo): Samples[] => (sound instanceof Float32Array ? [sound] : [...sound]);

/** A 16-bit WAV file. */
export function encodeWav(sound: Samples | Stereo, rate: number = RATE): Uint8Array {
  const channels = channelsOf(sound);
  const frameBytes = channels.length * 2;
  const size = channels[0]!.length * frameBytes;
  const file = Buffer.alloc(44 + size);
  file.write("RIFF....WAVEfmt ....................data");
  file.writeUInt32LE(36 + size, 4);
  file.writeUInt32LE(16, 16);
  file.writeUInt16LE(1, 20);
  file.writeUInt16LE(channels.length, 22);
  file.writeUInt32LE(rate, 24);
  file.writeUInt32LE(rate * frameBytes, 28);
  file.writeUInt16LE(frameBytes, 32);
  file.writeUInt16LE(16, 34);
  file.writeUInt32LE(size, 40);
  for (const [channel, samples] of channels.entries())
    for (const [i, sample] of samples.entries())
      file.writeInt16LE(Math.round(Math.max(-1, Math.min(sample, 1)) * 32_767), 44 + i * frameBytes + channel * 2);
  return file;
}

/** An Ogg Vorbis file. `quality` goes from -1 to 10. */
export async function encodeOgg(sound: Samples | Stereo, rate: number = RATE, quality = 3): Promise<Uint8Array> {
  const channels = channelsOf(sound);
  const encoder = await (await import("wasm-media-encoders")).createOggEncoder();
  // A fixed serial number keeps the file the same from run to run.
  encoder.configure({ sampleRate: rate, channels: channels.length as 1 | 2, vbrQuality: quality, oggSerialNo: 1 });
  const parts: Uint8Array[] = [];
  for (let at = 0; at < channels[0]!.length; at += 4096)
    parts.push(encoder.encode(channels.map((samples) => samples.subarray(at, at + 4096))).slice());
  return Buffer.concat([...parts, encoder.finalize()]);
}

/** Writes a .wav or .ogg file. A sound that would clip is turned down to fit. */
export async function save(path: string, sound: Samples | Stereo): Promise<void> {
  if (!/\.(wav|ogg)$/.test(path)) throw new RangeError(`Cannot write ${path}: end its name with .wav or .ogg.`);
  const channels = channelsOf(sound);
  const peak = Math.max(...channels.map((samples) => samples.reduce((most, it) => Math.max(most, Math.abs(it)), 0)));
  if (!Number.isFinite(peak)) throw new RangeError(`Cannot write ${path}: a sample is ${peak}. Check its options.`);
  const [left, right] = channels.map((samples) => samples.map((it) => it * Math.min(1, HEADROOM / peak)));
  const fitted = right ? ([left!, right] as const) : left!;
  await Bun.write(path, path.endsWith(".ogg") ? await encodeOgg(fitted) : encodeWav(fitted));
}
