import type { PlayOptions } from "./audio.ts";
import { type MusicAsset, musicType, type SoundAsset } from "./sound.ts";

/** One playing of an effect or of music. Its settings can be changed as it plays, and do nothing once it has ended. */
export interface Playback {
  /** From 0 to 16. */
  volume: number;
  /** Its speed, from 1/16 to 16. */
  pitch: number;
  /** From -1 (left) to 1 (right). */
  pan: number;
  /** Ends it, over `fade` seconds. */
  stop(options?: Pick<PlayOptions, "fade">): void;
}

/** The loudest that any one volume can be. */
export const MAX_VOLUME = 16;
/** The most that a sound can be sped up or slowed down. */
const MAX_PITCH = 16;
/** In seconds. */
export const MAX_FADE = 3600;

/** Returns the value, or throws if it is out of range. */
export function checkRange(name: string, value: number, least: number, most: number): number {
  if (typeof value === "number" && value >= least && value <= most) return value;
  throw new RangeError(`A sound's ${name} must be a number from ${least} to ${most}, not ${value}.`);
}

/** What the game wants of one playing. The mixer only reads it. */
export class Cue implements Playback {
  readonly loop: boolean;
  readonly fadeIn: number;
  /** Undefined until it is stopped. */
  fadeOut: number | undefined;
  #volume = 1;
  #pitch = 1;
  #pan = 0;

  constructor(
    readonly asset: SoundAsset | MusicAsset,
    { volume = 1, pitch = 1, pan = 0, loop = false, fade = 0 }: PlayOptions,
  ) {
    this.volume = volume;
    this.pitch = pitch;
    this.pan = pan;
    this.loop = loop;
    this.fadeIn = checkRange("fade", fade, 0, MAX_FADE);
  }

  get isMusic(): boolean {
    return this.asset.kind === musicType.name;
  }

  get volume(): number {
    return this.#volume;
  }

  set volume(volume: number) {
    this.#volume = checkRange("volume", volume, 0, MAX_VOLUME);
  }

  get pitch(): number {
    return this.#pitch;
  }

  set pitch(pitch: number) {
    this.#pitch = checkRange("pitch", pitch, 1 / MAX_PITCH, MAX_PITCH);
  }

  get pan(): number {
    return this.#pan;
  }

  // Pan is mostly worked out from a position, which may well be off the screen.
  set pan(pan: number) {
    this.#pan = checkRange("pan", Math.max(-1, Math.min(pan, 1)), -1, 1);
  }

  stop({ fade = 0 }: Pick<PlayOptions, "fade"> = {}): void {
    this.fadeOut = Math.min(checkRange("fade", fade, 0, MAX_FADE), this.fadeOut ?? MAX_FADE);
  }
}
