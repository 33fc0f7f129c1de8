import { expect, test } from "bun:test";
import { musicType, soundType } from "framewheel";
import { encodeOgg, RATE } from "../../../scripts/art/synth.ts";
import { pageChecksum } from "../../../src/engine/audio/formats/ogg.ts";
import { musicSource } from "../../../src/engine/audio/source.ts";
import { distance, level, mp3, peak, sine, wav } from "./files.ts";

const loadSound = async (bytes: Uint8Array) => soundType.load({ bytes } as never, undefined);
const loadMusic = async (bytes: Uint8Array) => musicType.load({ bytes } as never, undefined);
const stereo = (rate = RATE) => [sine(400, 0.25, rate), sine(1000, 0.25, rate)] as [Float32Array, Float32Array];
const edited = (bytes: Uint8Array, edit: (copy: Buffer) => unknown) => {
  const copy = Buffer.from(bytes);
  edit(copy);
  return copy;
};

test.each([
  [8, false, 2 ** -8],
  [16, false, 2 ** -16],
  [24, false, 2 ** -24],
  [32, false, 2 ** -24],
  [32, true, 0],
  [64, true, 0],
])("a WAV of %d bits (float: %p) gives its samples", async (bits, float, tolerance) => {
  for (const extensible of [false, true]) {
    for (const channels of [stereo(11_025), [sine(400, 0.2, 11_025)]]) {
      const sound = await loadSound(wav(channels, { bits, float, extensible, rate: 11_025 }));
      expect(sound.duration).toBe(channels[0]!.length / 11_025);
      expect(distance(sound.channels[0], channels[0]!)).toBeLessThanOrEqual(tolerance);
      expect(distance(sound.channels[1], channels.at(-1)!)).toBeLessThanOrEqual(tolerance);
    }
  }
});

test("surround is folded to stereo, NaN is silence, and a piped WAV runs to the file's end", async () => {
  const surround = await loadSound(wav([400, 600, 800, 1000, 1200, 1400].map((hertz) => sine(hertz, 0.1))));
  const heard = (side: 0 | 1) =>
    [400, 600, 800, 1000, 1200, 1400].filter((hertz) => level(surround.channels[side], hertz, RATE) > 0.1);
  expect(heard(0)).toEqual([400, 800, 1200]);
  expect(heard(1)).toEqual([600, 800, 1400]);
  const piped = edited(wav([Float32Array.of(0.5, Number.NaN)]), (it) => it.writeInt32LE(-1, it.indexOf("data") + 4));
  expect([...(await loadSound(piped)).channels[0]]).toEqual([0.5, 0]);
});

const ogg = await encodeOgg(stereo());
const tagged = await mp3(stereo(48_000), { tagged: true });
const id3 = Buffer.concat([Buffer.from("ID3\x04\0\0\0\0\x01\0"), Buffer.alloc(128, 0xff)]);

test.each([
  ["WAV", wav(stereo()), RATE],
  ["Ogg", ogg, RATE],
  ["MP3", tagged, 48_000],
  ["MP3 between ID3 tags", Buffer.concat([id3, tagged, Buffer.from("TAG".padEnd(128))]), 48_000],
])("%s has its exact length, and every pass of its loop is the same", async (_, bytes, rate) => {
  const sound = await loadSound(bytes);
  expect(sound.duration).toBe(0.25);
  const { track } = await loadMusic(bytes);
  const source = musicSource(track, await track.open(), true);
  source.prepare(0, rate);
  for (const side of [0, 1] as const) {
    expect(distance(sound.channels[side], stereo(rate)[side])).toBeLessThan(0.07);
    for (const pass of [0, 1, 2, 3])
      expect(distance(sound.channels[side], source.channels[side].subarray((pass * rate) / 4))).toBeLessThan(1e-4);
  }
});

test.each([44_100, 22_050, 8000])("an untagged mono MP3 at %d Hz loses the encoder's silence", async (rate) => {
  const { duration, channels } = await loadSound(await mp3([sine(400, 0.5, rate)], { rate }));
  expect(Math.abs(duration - 0.5)).toBeLessThan(0.003);
  expect(level(channels[1], 400, rate)).toBeGreaterThan(0.45);
});

test("music is decoded only as far as it is needed", async () => {
  const { track } = await loadMusic(await encodeOgg(sine(400, 3, 8000), 8000));
  const source = musicSource(track, await track.open(), false);
  source.prepare(0, 4000);
  const [left] = source.channels;
  expect(peak(left.subarray(3900, 4000))).toBeGreaterThan(0.4);
  expect(peak(left.subarray(8000))).toBe(0);
});

/** Changes an Ogg page, and mends its checksum. */
function withPage(bytes: Uint8Array, which: "indexOf" | "lastIndexOf", edit: (page: Buffer) => unknown) {
  return edited(bytes, (copy) => {
    const at = copy[which]("OggS");
    const page = copy.subarray(at, which === "indexOf" ? copy.indexOf("OggS", 4) : copy.length);
    edit(page);
    page.writeInt32LE(pageChecksum(page), 22);
  });
}

const plain = wav(stereo());
const format = plain.indexOf("fmt ") + 8;

test.each([
  ["an empty file", Buffer.alloc(0), "empty"],
  ["text", Buffer.from("not a sound"), "not a WAV, Ogg Vorbis or MP3"],
  ["a cut WAV", plain.subarray(0, 900), "truncated"],
  ["a WAV with no samples", wav([new Float32Array(0)]), "no samples"],
  ["a WAV of 2 GB", edited(plain, (it) => it.writeUInt32LE(2 ** 31, format + 20)), "claims 2147483648 bytes"],
  ["a WAV of 9999 channels", edited(plain, (it) => it.writeUInt16LE(9999, format + 2)), "limit is 1 to 8"],
  ["a WAV at 0 Hz", edited(plain, (it) => it.writeUInt32LE(0, format + 4)), "rate of 0 Hz"],
  ["an ADPCM WAV", edited(plain, (it) => it.writeUInt16LE(2, format)), "not plain PCM"],
  ["a cut Ogg", ogg.subarray(0, -10), "truncated"],
  ["an Ogg cut between pages", ogg.subarray(0, Buffer.from(ogg).lastIndexOf("OggS")), "truncated"],
  ["a damaged Ogg", edited(ogg, (it) => it.fill(7, it.length - 50)), "checksum"],
  ["an Ogg of years", withPage(ogg, "lastIndexOf", (it) => it.writeUIntLE(2 ** 44, 6, 6)), "claims 17592186044416"],
  ["Opus", withPage(ogg, "indexOf", (it) => it.write("OpusHead", 28)), "other than Vorbis"],
  ["an Ogg with a bad header", withPage(ogg, "indexOf", (it) => it.fill(9, 35, 39)), "damaged"],
  ["a cut MP3", tagged.subarray(0, -10), "truncated"],
  ["an MP3 cut between frames", tagged.subarray(0, 384 * 4), "its header claims"],
  ["a huge ID3 tag", Buffer.from("ID3\x04\0\0\x7f\x7f\x7f\x7f"), "ID3 tag claims"],
])("%s is refused, with the cause", async (_, bytes, cause) => {
  await expect(loadSound(bytes)).rejects.toThrow(cause);
  await expect(loadMusic(bytes)).rejects.toThrow(cause);
});

test("a small file that decodes hugely is refused as a sound, and streams as music", async () => {
  const silence = Buffer.alloc(24);
  silence.set([0xff, 0xf3, 0x14, 0xc0]);
  const bytes = Buffer.alloc(24 * 26_000, silence);
  await expect(loadSound(bytes)).rejects.toThrow("the limit is 14400000. Stream it");
  expect((await loadMusic(bytes)).duration).toBeCloseTo(624, 0);
});
