/** Sounds and music as assets. */
import type { Asset, AssetType } from "../assets/asset.ts";
import { type Channels, cut, hasText, type Track } from "./formats/track.ts";

/** A sound effect, decoded whole. */
export interface Sound {
  /** In seconds. */
  readonly duration: number;
  /** @internal */
  readonly rate: number;
  /** @internal */
  readonly channels: Channels;
}

/** A piece of music, which is decoded as it plays. */
export interface Music {
  /** In seconds. */
  readonly duration: number;
  /** @internal */
  readonly track: Track;
}

/** A handle from `assets.sound`. */
export type SoundAsset = Asset<Sound>;
/** A handle from `assets.music`. */
export type MusicAsset = Asset<Music>;

/** Five minutes at 48 kHz, and 115 MB in stereo. */
const MAX_SOUND_FRAMES = 14_400_000;
/** How much of a piece of music is decoded when it loads, to find a file that cannot be played. */
const TRIAL_FRAMES = 1024;
const SAMPLES_BETWEEN_BREAKS = 65_536;

async function findTrack(bytes: Uint8Array): Promise<Track | undefined> {
  if (hasText(bytes, 0, "RIFF") && hasText(bytes, 8, "WAVE")) return (await import("./formats/wav.ts")).wavTrack(bytes);
  if (hasText(bytes, 0, "OggS")) return (await import("./formats/ogg.ts")).oggTrack(bytes);
  return (await import("./formats/mp3.ts")).mp3Track(bytes);
}

async function readTrack(bytes: Uint8Array): Promise<Track> {
  if (bytes.length === 0) throw new Error("the file is empty. Copy or export it again.");
  const track = await findTrack(bytes);
  if (!track) throw new Error("it is not a WAV, Ogg Vorbis or MP3 file. Convert it to one of these.");
  if (track.frames <= 0) throw new Error("it holds no samples. Export it again.");
  return track;
}

async function decode(track: Track, frames: number): Promise<Channels> {
  const read = await track.open();
  const left = new Float32Array(frames);
  const right = track.channelCount === 1 ? left : new Float32Array(frames);
  for (let at = 0, nextBreak = SAMPLES_BETWEEN_BREAKS; at < frames; ) {
    const piece = cut(read(), 0, frames - at);
    left.set(piece[0], at);
    right.set(piece[1], at);
    at += piece[0].length;
    if (at < nextBreak) continue;
    // A long sound must not hold up the frames of a loading screen.
    nextBreak += SAMPLES_BETWEEN_BREAKS;
    await new Promise(setImmediate);
  }
  return [left, right];
}

/** The kind of `assets.sound`, for `assetField`. */
export const soundType: AssetType<Sound> = {
  name: "sound",
  async load({ bytes }) {
    const track = await readTrack(bytes);
    const { frames, rate } = track;
    if (frames > MAX_SOUND_FRAMES) {
      throw new Error(
        `it decodes to ${frames} samples a channel, and the limit is ${MAX_SOUND_FRAMES}. Stream it with assets.music().`,
      );
    }
    return { duration: frames / rate, rate, channels: await decode(track, frames) };
  },
};

/** The kind of `assets.music`, for `assetField`. */
export const musicType: AssetType<Music> = {
  name: "music",
  async load({ bytes }) {
    const track = await readTrack(bytes);
    await decode(track, TRIAL_FRAMES);
    return { duration: track.frames / track.rate, track };
  },
};
