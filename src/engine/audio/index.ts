export type { Audio, MusicOptions, PlayOptions } from "./audio.ts";
export type { Playback } from "./cue.ts";
export { type Music, type MusicAsset, musicType, type Sound, type SoundAsset, soundType } from "./sound.ts";
