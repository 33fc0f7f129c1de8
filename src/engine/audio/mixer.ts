/** Turns cues into voices on the audio device. */
import { AudioDevice } from "../../sdl/audio.ts";
import { SdlError } from "../../sdl/index.ts";
import type { Cue } from "./cue.ts";
import type { Music, Sound } from "./sound.ts";
import { musicSource, type Source, soundSource } from "./source.ts";
import { LEAD_SECONDS, Voice } from "./voice.ts";

interface Slot {
  readonly cue: Cue;
  source: Source | undefined;
  voice: Voice | undefined;
  /** Its music's decoder has been asked for. */
  opening: boolean;
}

/** One more takes the place of the oldest that does not loop. */
const MAX_EFFECTS = 32;
/** More copies of one sound, starting together, would only be louder and clip. */
const MAX_COPIES_AT_ONCE = 4;
/** Feeds the voices while no frames run, as when a replay waits for a load. */
const TIMER_MILLISECONDS = 50;

/** The sound of one run. It opens the device when something is first played. */
export class Mixer implements Disposable {
  private readonly slots: Slot[] = [];
  private device: AudioDevice | undefined;
  private silent = false;
  private scratch = new Float32Array(0);
  private timer: Timer | undefined;

  constructor(private readonly volumes: Readonly<Record<"master" | "music" | "effects", number>>) {}

  /** Starts a cue at the next `feed`. */
  add(cue: Cue): void {
    if (this.silent || !(cue.isMusic || this.makeRoom(cue))) return;
    this.slots.push({ cue, source: undefined, voice: undefined, opening: false });
    this.timer ??= setInterval(() => this.feed(), TIMER_MILLISECONDS).unref();
  }

  /** Stops every effect, over `fade` seconds. */
  stopEffects(fade: number): void {
    for (const { cue } of this.slots) if (!cue.isMusic) cue.stop({ fade });
  }

  /** Starts new cues, follows changes and tops up the queues. */
  feed(): void {
    const { slots } = this;
    if (slots.length === 0 || !(this.device ?? this.openDevice())) return;
    let kept = 0;
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index]!;
      if (this.feedSlot(slot)) slots[kept++] = slot;
      else slot.voice?.queue[Symbol.dispose]();
    }
    slots.length = kept;
  }

  /** After a reload: a loop would never get to the new content. */
  restartLoops(asset: object): void {
    for (const [index, { cue, voice }] of this.slots.entries()) {
      if (cue.asset !== asset || !cue.loop) continue;
      voice?.queue[Symbol.dispose]();
      this.slots[index] = { cue, source: undefined, voice: undefined, opening: false };
    }
  }

  [Symbol.dispose](): void {
    this.silent = true;
    this.slots.length = 0;
    clearInterval(this.timer);
    this.device?.[Symbol.dispose]();
  }

  private openDevice(): AudioDevice | undefined {
    try {
      this.device = new AudioDevice();
      this.scratch = new Float32Array(2 * Math.ceil(this.device.rate * LEAD_SECONDS));
    } catch (error) {
      if (!(error instanceof SdlError)) throw error;
      console.warn(error.message);
      this[Symbol.dispose]();
    }
    return this.device;
  }

  /** Returns whether the effect can play. */
  private makeRoom({ asset }: Cue): boolean {
    const { slots } = this;
    let effects = 0;
    let copies = 0;
    let oldest = -1;
    for (let index = 0; index < slots.length; index++) {
      const { cue, voice } = slots[index]!;
      if (cue.isMusic || cue.fadeOut !== undefined) continue;
      effects++;
      if (cue.loop) continue;
      if (!voice && cue.asset === asset) copies++;
      if (oldest < 0) oldest = index;
    }
    if (copies >= MAX_COPIES_AT_ONCE) return false;
    if (effects < MAX_EFFECTS) return true;
    if (oldest < 0) return false;
    if (slots[oldest]!.voice) slots[oldest]!.cue.stop();
    else slots.splice(oldest, 1);
    return true;
  }

  /** Returns whether the slot is still needed. */
  private feedSlot(slot: Slot): boolean {
    const { cue } = slot;
    const volume = this.volumes.master * (cue.isMusic ? this.volumes.music : this.volumes.effects);
    try {
      if (!slot.voice) {
        if (!cue.asset.loaded && cue.asset.state !== "loading") cue.stop();
        if (cue.fadeOut !== undefined) return false;
        if (!cue.asset.loaded) return true;
        if (!cue.isMusic) slot.source = soundSource(cue.asset.value as Sound, cue.loop);
        else if (!slot.opening) this.openMusic(slot);
        if (!slot.source) return true;
        slot.voice = new Voice(cue, slot.source, this.device!.createQueue(), this.device!.rate, volume);
      }
      return slot.voice.feed(volume, this.scratch);
    } catch (error) {
      giveUp(cue, error);
      return false;
    }
  }

  private openMusic(slot: Slot): void {
    const { cue } = slot;
    const { track } = cue.asset.value as Music;
    slot.opening = true;
    track.open().then(
      (read) => {
        slot.source = musicSource(track, read, cue.loop);
      },
      (error: unknown) => giveUp(cue, error),
    );
  }
}

/** Damage deep in a piece shows only when it is reached, and is no reason to end a game. */
function giveUp(cue: Cue, error: unknown): void {
  console.warn(`"${cue.asset.path}" stopped playing: ${(error as Error).message}`);
  cue.stop();
}
