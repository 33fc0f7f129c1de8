/** What a game asks to hear. Nothing here depends on a device, so that nothing a game reads does. */
import { Asset } from "../assets/asset.ts";
import type { Assets } from "../assets/assets.ts";
import { Cue, checkRange, MAX_FADE, MAX_VOLUME, type Playback } from "./cue.ts";
import { Mixer } from "./mixer.ts";
import { type MusicAsset, musicType, type SoundAsset, soundType } from "./sound.ts";

/** How an effect plays. */
export interface PlayOptions {
  /** From 0 to 16. Default: 1. */
  volume?: number | undefined;
  /** Its speed: 2 is an octave up and half as long. From 1/16 to 16. Default: 1. */
  pitch?: number | undefined;
  /** From -1 (left) to 1 (right); more counts as that. Default: 0. */
  pan?: number | undefined;
  /** Repeats it until it is stopped. Default: false. */
  loop?: boolean | undefined;
  /** Seconds to fade in. Default: 0. */
  fade?: number | undefined;
}

/** How music plays. */
export interface MusicOptions {
  /** From 0 to 16. Default: 1. */
  volume?: number | undefined;
  /** Default: true. */
  loop?: boolean | undefined;
  /** Seconds to fade in, while the music before it fades out. Default: 0. */
  fade?: number | undefined;
}

const NO_OPTIONS = Object.freeze({});

/** Plays effects and music. A headless run accepts the same calls, and is silent. */
export class Audio {
  /** @internal Hears of all that is played. */
  onPlay: ((cue: Cue) => void) | undefined;
  /** @internal */
  readonly mixer: Mixer | undefined;
  private readonly volumes = { master: 1, music: 1, effects: 1 };
  private music: Cue | undefined;

  /** @internal */
  constructor(
    private readonly assets: Assets,
    audible: boolean,
  ) {
    this.mixer = audible ? new Mixer(this.volumes) : undefined;
  }

  /** Scales everything. Default: 1. */
  get masterVolume(): number {
    return this.volumes.master;
  }

  set masterVolume(volume: number) {
    this.volumes.master = checkRange("masterVolume", volume, 0, MAX_VOLUME);
  }

  /** Scales the music. Default: 1. */
  get musicVolume(): number {
    return this.volumes.music;
  }

  set musicVolume(volume: number) {
    this.volumes.music = checkRange("musicVolume", volume, 0, MAX_VOLUME);
  }

  /** Scales the effects. Default: 1. */
  get effectsVolume(): number {
    return this.volumes.effects;
  }

  set effectsVolume(volume: number) {
    this.volumes.effects = checkRange("effectsVolume", volume, 0, MAX_VOLUME);
  }

  /** Plays an effect, given by handle or path, over any others. One that is still loading starts when it has loaded. */
  play(sound: SoundAsset | string, options: PlayOptions = NO_OPTIONS): Playback {
    const asset = typeof sound === "string" ? this.assets.sound(sound) : sound;
    if (!(asset instanceof Asset && asset.kind === soundType.name))
      throw new TypeError("audio.play() takes a path or a handle from assets.sound(). For music, call playMusic().");
    return this.start(new Cue(asset, options));
  }

  /** Plays music in place of the present one. Asking for the loop that is already playing lets it go on. */
  playMusic(music: MusicAsset | string, { volume, loop = true, fade }: MusicOptions = NO_OPTIONS): Playback {
    const asset = typeof music === "string" ? this.assets.music(music) : music;
    if (!(asset instanceof Asset && asset.kind === musicType.name))
      throw new TypeError("audio.playMusic() takes a path or a handle from assets.music(). For effects, call play().");
    const present = this.music;
    if (present?.asset === asset && loop && present.loop && present.fadeOut === undefined) {
      if (volume !== undefined) present.volume = volume;
      return present;
    }
    this.music = new Cue(asset, { volume, loop, fade });
    present?.stop({ fade });
    return this.start(this.music);
  }

  /** Ends the music, over `fade` seconds. */
  stopMusic(options?: Pick<PlayOptions, "fade">): void {
    this.music?.stop(options);
  }

  /** Ends every effect, loops too, over `fade` seconds. */
  stopEffects({ fade = 0 }: Pick<PlayOptions, "fade"> = NO_OPTIONS): void {
    checkRange("fade", fade, 0, MAX_FADE);
    this.mixer?.stopEffects(fade);
  }

  private start(cue: Cue): Playback {
    this.onPlay?.(cue);
    this.mixer?.add(cue);
    return cue;
  }
}
