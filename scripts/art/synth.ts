/**
 * A small synthesizer for the games' own sound. The same call always gives the same samples.
 *
 *   await save("coin.wav", mix(tone({ pitch: "B5", seconds: 0.07 }), after(0.07, tone({ pitch: "E6" }))));
 *   await save("theme.ogg", sequence({ bpm: 120 }, [
 *     { play: instrument({ wave: "triangle" }), notes: "C4 E4 G4+C5 - | A3 . F4 -" },
 *     { play: drums, notes: "kick hat snare hat" },
 *   ]));
 */
import { RATE, type Samples, type Stereo } from "./sound-files.ts";

export { encodeOgg, encodeWav, RATE, type Samples, type Stereo, save } from "./sound-files.ts";

/** Hertz, or a note such as "A4", "C#3" or "Bb5". */
export type Pitch = number | string;

/** One note or burst of noise. Times are in seconds. */
export interface ToneOptions {
  /** Default: `triangle`. */
  wave?: "sine" | "triangle" | "square" | "saw" | "noise";
  /** Default: "A4". Noise has none: filter it. */
  pitch?: Pitch;
  /** The pitch that it slides to over `seconds`. */
  slideTo?: Pitch;
  /** How long it is held. The release comes on top. Default: 0.2. */
  seconds?: number;
  /** Default: 0.5. */
  volume?: number;
  /** The time to reach full volume. Default: 0.004. */
  attack?: number;
  /** The time to fall to `sustain`. Default: `seconds`. */
  decay?: number;
  /** The share of the volume that is held. Default: 0.3. */
  sustain?: number;
  /** The time to die away. Default: 0.05. */
  release?: number;
  /** The share of a square wave that is high. Default: 0.5. */
  duty?: number;
  /** Semitones of wobble, six times a second. Default: 0. */
  vibrato?: number;
  /** Softens it with a low-pass filter at this many hertz. */
  cutoff?: number;
}

const TAU = 2 * Math.PI;
const VIBRATO_HERTZ = 6;
const count = (seconds: number): number => Math.round(seconds * RATE);

/** The frequency of a pitch. */
export function hertz(pitch: Pitch): number {
  if (typeof pitch === "number") return pitch;
  const [, letter, accidental, octave] = /^([A-G])([#b]?)(\d)$/.exec(pitch) ?? [];
  if (!letter) throw new RangeError(`"${pitch}" is not a note. Write one like A4, C#3 or Bb5.`);
  const semitone = "C D EF G A B".indexOf(letter) + (accidental === "#" ? 1 : accidental === "b" ? -1 : 0);
  return 440 * 2 ** (Number(octave) - 4 + (semitone - 9) / 12);
}

/** Rounds off a wave's jump at phase 0 over two samples, which removes most of its aliasing (PolyBLEP). */
function rounding(phase: number, step: number): number {
  if (phase < step) return -((1 - phase / step) ** 2);
  return phase > 1 - step ? (1 + (phase - 1) / step) ** 2 : 0;
}

const saw = (phase: number, step: number): number => 2 * phase - 1 - rounding(phase, step);

function triangle(phase: number, step: number): number {
  let sum = 0;
  for (let harmonic = 1; harmonic < 24 && harmonic * step < 0.5; harmonic += 2)
    sum += Math.cos(TAU * harmonic * (phase - 0.25)) / harmonic ** 2;
  return (sum * 8) / Math.PI ** 2;
}

/** Makes one note. */
export function tone(options: ToneOptions = {}): Samples {
  const { wave = "triangle", pitch = "A4", slideTo = pitch, seconds = 0.2, volume = 0.5, duty = 0.5 } = options;
  const { attack = 0.004, decay = seconds, sustain = 0.3, release = 0.05, vibrato = 0, cutoff } = options;
  const from = hertz(pitch);
  const slide = hertz(slideTo) / from;
  let seed = 0x2f6e_2b1;
  const shape: (phase: number, step: number) => number = {
    sine: (phase: number) => Math.sin(TAU * phase),
    triangle,
    saw,
    square: (phase: number, step: number) => saw((phase + 1 - duty) % 1, step) - saw(phase, step),
    noise() {
      seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) | 0;
      return seed / 2 ** 31;
    },
  }[wave];
  let phase = 0;
  const raw = new Float32Array(count(seconds + release)).map((_, i) => {
    const time = i / RATE;
    const wobble = 2 ** ((vibrato * Math.sin(TAU * VIBRATO_HERTZ * time)) / 12);
    const step = (from * slide ** Math.min(time / seconds, 1) * wobble) / RATE;
    const sample = shape(phase, step);
    phase = (phase + step) % 1;
    return sample;
  });
  return (cutoff ? lowpass(raw, cutoff) : raw).map((sample, i) => {
    const time = i / RATE;
    const fall = time < attack + decay ? (1 - (time - attack) / decay) ** 2 : 0;
    const held = time < attack ? time / attack : sustain + (1 - sustain) * fall;
    return sample * volume * held * (time > seconds ? (1 - (time - seconds) / release) ** 2 : 1);
  });
}

/** How a filter moves and rings. */
export interface FilterOptions {
  /** The cutoff that it sweeps to by the end. */
  to?: number;
  /** 0.7 is flat; more rings. Default: 0.7. */
  resonance?: number;
}

/** A two-pole state-variable filter, which stays stable while it sweeps. */
function filter(samples: Samples, high: boolean, from: number, { to = from, resonance = 0.7 }: FilterOptions): Samples {
  let bandState = 0;
  let lowState = 0;
  return samples.map((sample, i) => {
    const gain = Math.tan(Math.PI * Math.min((from * (to / from) ** (i / samples.length)) / RATE, 0.49));
    const top = (sample - (1 / resonance + gain) * bandState - lowState) / (1 + gain / resonance + gain * gain);
    const band = gain * top + bandState;
    const low = gain * band + lowState;
    bandState = band + gain * top;
    lowState = low + gain * band;
    return high ? top : low;
  });
}

/** Removes what is above `cutoff` hertz. */
export function lowpass(samples: Samples, cutoff: number, options: FilterOptions = {}): Samples {
  return filter(samples, false, cutoff, options);
}

/** Removes what is below `cutoff` hertz. */
export function highpass(samples: Samples, cutoff: number, options: FilterOptions = {}): Samples {
  return filter(samples, true, cutoff, options);
}

/** Adds repeats, `delay` seconds apart and each `feedback` times as loud, until they have died away. */
export function echo(samples: Samples, { delay = 0.15, feedback = 0.3 } = {}): Samples {
  if (!(feedback >= 0 && feedback < 1)) throw new RangeError(`Give a feedback from 0 to below 1, not ${feedback}.`);
  const gap = count(delay);
  const out = new Float32Array(samples.length + gap * Math.ceil(Math.log(0.01) / Math.log(feedback)));
  for (let at = 0, level = 1; at + samples.length <= out.length && level >= 0.001; at += gap, level *= feedback)
    addInto(out, samples, at, level);
  return out;
}

/** What runs past the end comes round to the start, which makes a loop seamless. */
function addInto(out: Samples, samples: Samples, at: number, level: number): void {
  for (let i = 0; i < samples.length; i++) out[(at + i) % out.length]! += samples[i]! * level;
}

/** Plays sounds together. */
export function mix(...layers: Samples[]): Samples {
  const out = new Float32Array(Math.max(0, ...layers.map(({ length }) => length)));
  for (const layer of layers) addInto(out, layer, 0, 1);
  return out;
}

/** A sound with silence before it, for `mix`. */
export function after(seconds: number, samples: Samples): Samples {
  const out = new Float32Array(count(seconds) + samples.length);
  out.set(samples, count(seconds));
  return out;
}

/** Makes the sound of one word of a pattern, held for `seconds`. */
export type Instrument = (note: string, seconds: number) => Samples;

/** An instrument that plays `tone` at each note's pitch and length. */
export function instrument(options: ToneOptions = {}): Instrument {
  return (pitch, seconds) => tone({ ...options, pitch, seconds });
}

/** An instrument whose notes are `kick`, `snare` and `hat`. */
export function drums(name: string): Samples {
  if (name === "kick") return tone({ wave: "sine", pitch: 150, slideTo: 42, seconds: 0.16, sustain: 0.1, volume: 0.9 });
  if (name === "hat") return highpass(tone({ wave: "noise", seconds: 0.05, sustain: 0, volume: 0.2 }), 7000);
  if (name !== "snare") throw new RangeError(`"${name}" is not a drum. Write kick, snare or hat.`);
  const rattle = highpass(tone({ wave: "noise", seconds: 0.15, sustain: 0, cutoff: 7000 }), 900);
  return mix(rattle, tone({ pitch: 210, slideTo: 150, seconds: 0.08, sustain: 0, volume: 0.35 }));
}

/** One part of a piece. */
export interface Track {
  play: Instrument;
  /** A word a step: a note, a chord ("C4+E4"), "-" to hold, "." to rest. "|" is only for the eye. */
  notes: string;
  /** Default: 1. */
  volume?: number;
  /** From -1 (left) to 1 (right). Default: 0. */
  pan?: number;
  /** Applied to the whole part, such as `(part) => echo(part)`. */
  effect?: (part: Samples) => Samples;
}

/** The pace of a pattern. */
export interface Tempo {
  bpm: number;
  /** Default: 2, so that a step is an eighth note. */
  stepsPerBeat?: number;
}

const stepsOf = (notes: string): string[] => notes.split(/[\s|]+/).filter(Boolean);

/** Plays a pattern (see `Track.notes`) once and lets it ring out: a jingle or an arpeggio. */
export function phrase({ bpm, stepsPerBeat = 2 }: Tempo, play: Instrument, notes: string): Samples {
  const stepSeconds = 60 / bpm / stepsPerBeat;
  const steps = stepsOf(notes);
  const sounds = steps.flatMap((word, index) => {
    if (word === "." || word === "-") return [];
    let held = 1;
    while (steps[index + held] === "-") held++;
    return word.split("+").map((note) => ({ at: count(index * stepSeconds), samples: play(note, held * stepSeconds) }));
  });
  const out = new Float32Array(Math.max(0, ...sounds.map(({ at, samples }) => at + samples.length)));
  for (const { at, samples } of sounds) addInto(out, samples, at, 1);
  return out;
}

/** A seamless loop as long as the longest track. Shorter tracks repeat. */
export function sequence(tempo: Tempo, tracks: readonly Track[]): Stereo {
  const length = Math.max(...tracks.map(({ notes }) => stepsOf(notes).length));
  const left = new Float32Array(count((length * 60) / tempo.bpm / (tempo.stepsPerBeat ?? 2)));
  const right = left.slice();
  tracks.forEach(({ play, notes, volume = 1, pan = 0, effect }, index) => {
    const steps = stepsOf(notes).length;
    if (length % steps !== 0)
      throw new RangeError(`Track ${index + 1} has ${steps} steps, which do not divide the longest track's ${length}.`);
    const dry = phrase(tempo, play, `${notes} `.repeat(length / steps));
    const part = effect?.(dry) ?? dry;
    addInto(left, part, 0, volume * Math.cos(((pan + 1) * Math.PI) / 4));
    addInto(right, part, 0, volume * Math.sin(((pan + 1) * Math.PI) / 4));
  });
  return [left, right];
}
