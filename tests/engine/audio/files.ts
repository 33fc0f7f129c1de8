// Sound files, made when the tests run, and ways to measure samples.
import { createMp3Encoder } from "wasm-media-encoders";
import { RATE, tone } from "../../../scripts/art/synth.ts";

/** A steady sine of half the full scale. Whole periods of it loop without a seam. */
export function sine(hertz: number, seconds: number, rate = RATE) {
  const stretch = rate / RATE;
  return tone({ wave: "sine", pitch: hertz / stretch, seconds: seconds * stretch, attack: 0, sustain: 1, release: 0 });
}

const chunk = (name: string, body: Buffer) => {
  const head = Buffer.from(`${name}....`);
  head.writeUInt32LE(body.length, 4);
  return Buffer.concat([head, body, Buffer.alloc(body.length % 2)]);
};

/** A WAV of any sample format, with an odd-sized chunk to be skipped. */
export function wav(channels: Float32Array[], { bits = 32, float = true, extensible = false, rate = RATE } = {}) {
  const size = bits / 8;
  const format = Buffer.alloc(extensible ? 40 : 16);
  format.writeUInt16LE(extensible ? 0xfffe : float ? 3 : 1, 0);
  format.writeUInt16LE(channels.length, 2);
  format.writeUInt32LE(rate, 4);
  format.writeUInt32LE(rate * size * channels.length, 8);
  format.writeUInt16LE(size * channels.length, 12);
  format.writeUInt16LE(bits, 14);
  if (extensible) format.writeUInt16LE(float ? 3 : 1, 24);
  const data = Buffer.alloc(channels[0]!.length * channels.length * size);
  for (let i = 0; i < data.length / size; i++) {
    const sample = channels[i % channels.length]![Math.floor(i / channels.length)]!;
    if (float) data[bits === 32 ? "writeFloatLE" : "writeDoubleLE"](sample, i * size);
    else if (bits === 8) data[i] = Math.round(sample * 128) + 128;
    else data.writeIntLE(Math.round(sample * 2 ** (bits - 1)), i * size, size);
  }
  const chunks = [chunk("fmt ", format), chunk("data", data)];
  return chunk("RIFF", Buffer.concat([Buffer.from("WAVE"), chunk("note", Buffer.from("odd")), ...chunks]));
}

/** An MP3. The encoder writes no gapless tag, so `tagged` (at 48 kHz) puts the frame in front that LAME's own tool would. */
export async function mp3(channels: Float32Array[], { rate = 48_000, tagged = false } = {}) {
  const encoder = await createMp3Encoder();
  encoder.configure({
    sampleRate: rate,
    outputSampleRate: rate as 48000,
    channels: channels.length as 1,
    bitrate: 128,
  });
  const audio = Buffer.concat([encoder.encode(channels).slice(), encoder.finalize()]);
  if (!tagged) return audio;
  const tag = Buffer.alloc(384);
  const frames = audio.length / tag.length;
  const at = channels.length === 1 ? 21 : 36;
  audio.copy(tag, 0, 0, 4);
  tag.write("Info", at);
  tag.writeUInt32BE(15, at + 4);
  tag.writeUInt32BE(frames, at + 8);
  tag.write("LAME3.100", at + 120);
  tag.writeUIntBE(576 * 4096 + (frames * 1152 - 576 - channels[0]!.length), at + 141, 3);
  return Buffer.concat([tag, audio]);
}

export const peak = (samples: Float32Array) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);

/** The largest difference between two signals. */
export const distance = (a: Float32Array, b: Float32Array) => peak(a.map((sample, i) => sample - b[i]!));

/** The largest jump from one sample to the next. A click stands out in it. */
export const largestJump = (samples: Float32Array) => distance(samples.subarray(1), samples);

/** The amplitude of one frequency. */
export function level(samples: Float32Array, hertz: number, rate: number) {
  const along = (wave: (angle: number) => number) =>
    samples.reduce((sum, sample, i) => sum + sample * wave((2 * Math.PI * hertz * i) / rate), 0);
  return (2 * Math.hypot(along(Math.sin), along(Math.cos))) / samples.length;
}
