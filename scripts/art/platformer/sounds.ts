import {
  after,
  drums,
  echo,
  instrument,
  lowpass,
  mix,
  phrase,
  type Samples,
  type Stereo,
  sequence,
  tone,
} from "../synth.ts";

const bell = instrument({ wave: "triangle", sustain: 0.1, release: 0.2, volume: 0.4 });
const reed = instrument({ wave: "square", duty: 0.3, cutoff: 2200, sustain: 0.5, vibrato: 0.1, volume: 0.22 });
const rush = (seconds: number, from: number, to: number, volume: number): Samples =>
  lowpass(tone({ wave: "noise", seconds, sustain: 0, volume }), from, { to });

const theme = sequence({ bpm: 116 }, [
  {
    play: reed,
    effect: (part) => echo(part, { delay: 0.39, feedback: 0.25 }),
    notes: `D5 - F5 G5 A5 - - F5 | G5 - F5 D5 F5 - - . | C5 - F5 G5 A5 - C6 A5 | G5 - - E5 C5 - - . |
            D5 - F5 G5 A5 - D6 - | C6 Bb5 A5 F5 D5 - - F5 | G5 - A5 G5 F5 - C5 - | E5 - - - . . . . |
            A5 - - G5 F5 - D5 - | . D5 F5 Bb5 A5 - F5 - | A5 - - G5 F5 - C5 - | . C5 E5 G5 C6 - G5 - |
            F5 - A5 - D6 - C6 A5 | Bb5 - A5 G5 F5 - D5 F5 | C5 - F5 A5 G5 - F5 E5 | G5 - E5 - C5 - . .`,
  },
  {
    play: bell,
    volume: 0.45,
    pan: -0.4,
    notes: "D4 A4 F4 A4 D4 A4 F4 A4 | D4 Bb4 F4 Bb4 D4 Bb4 F4 Bb4 | C4 A4 F4 A4 C4 A4 F4 A4 | C4 G4 E4 G4 C4 G4 E4 G4",
  },
  {
    play: instrument({ wave: "triangle", sustain: 0.6, volume: 0.5 }),
    notes: "D2 - . D3 A2 - D2 . | Bb1 - . Bb2 F2 - Bb1 . | F2 - . F3 C3 - F2 . | C2 - . C3 G2 - C3 E2",
  },
  { play: drums, volume: 0.35, pan: 0.2, notes: "kick . hat kick snare . hat hat" },
]);

/** By file name. */
export const SOUNDS: Record<string, Samples | Stereo> = {
  "theme.ogg": theme,
  "win.ogg": echo(phrase({ bpm: 220 }, bell, "F4 A4 C5 F5 - C5 F5 A5 G5+E5 - A5+F5+C6 - - -")),
  "lose.ogg": echo(phrase({ bpm: 130 }, reed, "A4 G4 F4 - E4 - D4+A3 - -")),
  "lantern.ogg": echo(phrase({ bpm: 400 }, bell, "F5 A5 C6 F6 -")),
  "jump.wav": tone({ wave: "square", duty: 0.25, pitch: 260, slideTo: 620, seconds: 0.1, cutoff: 2600, volume: 0.22 }),
  "land.wav": rush(0.07, 900, 200, 0.7),
  "coin.wav": mix(bell("C6", 0.04), after(0.05, bell("F6", 0.1))),
  "stomp.wav": mix(tone({ pitch: 420, slideTo: 90, seconds: 0.12 }), rush(0.08, 2500, 400, 0.5)),
  "spring.wav": tone({ pitch: 130, slideTo: 780, seconds: 0.26, vibrato: 2.5, sustain: 0.5 }),
  "hurt.wav": tone({ wave: "saw", pitch: 520, slideTo: 90, seconds: 0.35, vibrato: 1.5, cutoff: 2000, volume: 0.4 }),
  "splash.wav": rush(0.45, 4200, 300, 0.7),
  "blip.wav": tone({ pitch: "A5", seconds: 0.03, volume: 0.25 }),
};
