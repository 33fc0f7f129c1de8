import { dlopen, type Pointer } from "bun:ffi";
import { OFFSET, SDL, SIZE } from "./abi.ts";
import { cString, loadSdl, type Sdl, sdlFailure } from "./library.ts";

const CHANNELS = 2;
const FRAME_BYTES = CHANNELS * Float32Array.BYTES_PER_ELEMENT;
const USUAL_RATE = 48_000;
/** What SDL mixes at a time: about 11 ms, half its default. SDL_AUDIO_DEVICE_SAMPLE_FRAMES overrides it. */
const DEVICE_FRAMES = "512";
const NO_DEVICE = "There will be no sound: no audio device could be opened";
const NO_DEVICE_REMEDY = "Connect one and start the game again.";

function stereoSpec(rate: number): DataView {
  const spec = new DataView(new ArrayBuffer(SIZE.SDL_AudioSpec));
  spec.setUint32(OFFSET.SDL_AudioSpec.format, SDL.AUDIO_F32, true);
  spec.setInt32(OFFSET.SDL_AudioSpec.channels, CHANNELS, true);
  spec.setInt32(OFFSET.SDL_AudioSpec.freq, rate, true);
  return spec;
}

/** ALSA prints eight lines of its own where there is no sound card. SDL's error says as much. */
function quietenAlsa(): void {
  if (process.platform !== "linux") return;
  try {
    const { symbols } = dlopen("libasound.so.2", {
      snd_lib_error_set_handler: { args: ["ptr"], returns: "i32" },
      snd_asoundlib_version: { args: [], returns: "ptr" },
    });
    // The handler can run on SDL's thread, so it has to be native. This function does nothing, whatever it is given.
    symbols.snd_lib_error_set_handler((symbols.snd_asoundlib_version as unknown as { ptr: Pointer }).ptr);
  } catch {
    // Without ALSA there is nothing to quieten.
  }
}

/** Interleaved stereo floats that wait to be played. SDL's own thread takes them, so it never calls JavaScript. */
export class AudioQueue implements Disposable {
  readonly #sdl: Sdl;
  readonly #siblings: Set<AudioQueue>;
  /** SDL ignores null, so use after disposal does nothing. */
  #stream: Pointer | null;

  /** @internal */
  constructor(sdl: Sdl, stream: Pointer, siblings: Set<AudioQueue>) {
    this.#sdl = sdl;
    this.#stream = stream;
    this.#siblings = siblings.add(this);
  }

  /** How many frames have not been played yet. */
  get queued(): number {
    return Math.max(0, this.#sdl.SDL_GetAudioStreamQueued(this.#stream)) / FRAME_BYTES;
  }

  /** Copies the first `frames` frames to the end of the queue. */
  append(samples: Float32Array, frames: number): void {
    if (frames * CHANNELS > samples.length) throw new RangeError(`There are fewer than ${frames} frames to queue.`);
    if (frames > 0) this.#sdl.SDL_PutAudioStreamData(this.#stream, samples, frames * FRAME_BYTES);
  }

  /**
   * Swaps all that waits for other frames, which start where the queue stood when it held `wasQueued`. What has been
   * played since is left out. Returns how far past that point the queue now reaches.
   */
  replace(samples: Float32Array, frames: number, wasQueued: number): number {
    this.#sdl.SDL_LockAudioStream(this.#stream);
    try {
      const missed = wasQueued - this.queued;
      this.#sdl.SDL_ClearAudioStream(this.#stream);
      if (missed < frames) this.append(missed > 0 ? samples.subarray(missed * CHANNELS) : samples, frames - missed);
      return Math.max(frames, missed);
    } finally {
      this.#sdl.SDL_UnlockAudioStream(this.#stream);
    }
  }

  [Symbol.dispose](): void {
    this.#sdl.SDL_DestroyAudioStream(this.#stream);
    this.#stream = null;
    this.#siblings.delete(this);
  }
}

/** The system's default output, which plays the sum of its queues. SDL follows the default when it changes. */
export class AudioDevice implements Disposable {
  /** Frames a second. */
  readonly rate: number;
  readonly #sdl: Sdl = loadSdl().sdl;
  readonly #spec: DataView;
  readonly #queues = new Set<AudioQueue>();
  #id: number;

  /** Throws an `SdlError` where there is no SDL3 or no device. */
  constructor() {
    const sdl = this.#sdl;
    sdl.SDL_SetHint(cString("SDL_NO_SIGNAL_HANDLERS"), cString("1"));
    sdl.SDL_SetHint(cString("SDL_AUDIO_DEVICE_SAMPLE_FRAMES"), cString(DEVICE_FRAMES));
    quietenAlsa();
    if (!sdl.SDL_InitSubSystem(SDL.INIT_AUDIO)) throw sdlFailure(sdl, NO_DEVICE, NO_DEVICE_REMEDY);
    const spec = stereoSpec(USUAL_RATE);
    this.#id = sdl.SDL_OpenAudioDevice(SDL.AUDIO_DEVICE_DEFAULT_PLAYBACK, spec);
    if (this.#id === 0) {
      const error = sdlFailure(sdl, NO_DEVICE, NO_DEVICE_REMEDY);
      sdl.SDL_QuitSubSystem(SDL.INIT_AUDIO);
      throw error;
    }
    // At the device's own rate SDL keeps no resampling state, so a queue can be replaced without a click.
    sdl.SDL_GetAudioDeviceFormat(this.#id, spec, null);
    this.rate = spec.getInt32(OFFSET.SDL_AudioSpec.freq, true);
    this.#spec = stereoSpec(this.rate);
  }

  /** Adds an empty queue to the mix. */
  createQueue(): AudioQueue {
    const sdl = this.#sdl;
    const stream = sdl.SDL_CreateAudioStream(this.#spec, this.#spec) as Pointer | null;
    if (stream && sdl.SDL_BindAudioStream(this.#id, stream)) return new AudioQueue(sdl, stream, this.#queues);
    const error = sdlFailure(sdl, "the audio device refused it", "Check that the device is still connected.");
    sdl.SDL_DestroyAudioStream(stream);
    throw error;
  }

  /** Closes the device and its queues. */
  [Symbol.dispose](): void {
    if (this.#id === 0) return;
    for (const queue of this.#queues) queue[Symbol.dispose]();
    this.#sdl.SDL_CloseAudioDevice(this.#id);
    this.#sdl.SDL_QuitSubSystem(SDL.INIT_AUDIO);
    this.#id = 0;
  }
}
