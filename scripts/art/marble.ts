/** Makes the pictures and sounds of games/marble. The logo is twice its logical size, for dense displays. */
import { join } from "node:path";
import { inside, mix, paint, rgba, stack, toPath } from "./paint.ts";
import {
  after,
  drums,
  echo,
  instrument,
  lowpass,
  phrase,
  RATE,
  type Samples,
  save,
  sequence,
  mix as together,
  tone,
} from "./synth.ts";

const file = (name: string): string => join(import.meta.dir, "../../games/marble/assets", name);

/** Points along a circle, clockwise from the right, between two shares of a turn. */
function arc(x: number, y: number, radius: number, from: number, to: number): number[] {
  return Array.from({ length: 33 }, (_, i) => {
    const angle = (from + ((to - from) * i) / 32) * 2 * Math.PI;
    return [x + Math.cos(angle) * radius, y + Math.sin(angle) * radius];
  }).flat();
}

// "marble", in strokes of a round pen. The bowl of the b holds the ball.
const STROKES = [
  [-262, 50, ...arc(-238, 14, 24, 0.5, 1), -214, 50],
  [...arc(-190, 14, 24, 0.5, 1), -166, 50],
  arc(-101, 20, 30, 0, 1),
  [-71, -10, -71, 50],
  [-34, 50, ...arc(-4, 20, 30, 0.5, 0.77)],
  [36, -56, 36, 50],
  [140, -56, 140, 50],
  [178, 20, ...arc(208, 20, 30, 1, 0.16)],
];
await paint(file("logo.png"), [580, 180], (left, y) => {
  const x = left - 12;
  const letters = (down: number): number =>
    Math.min(Math.hypot(x - 70, y - down - 20) - 32, ...STROKES.map((path) => toPath(x, y - down, path))) - 11;
  const [edge, reach] = [letters(0), Math.hypot(x - 70, y - 20)];
  const band = Math.abs(((Math.hypot(x - 10, y - 70) + 4) % 26) - 13) - 4;
  const ball = stack(
    mix(rgba("#8d86d8"), rgba("#4632b4"), Math.hypot(x - 60, y - 8) / 34),
    inside(band, rgba("#fff4e0")),
  );
  return stack(
    inside(Math.min(edge, letters(8)) - 8, rgba("#2d2552")),
    inside(edge, mix(rgba("#fff4e0"), rgba("#ffc233"), (y - 5) / 70)),
    inside(reach - 28, rgba("#2d2552")),
    inside(reach - 24, ball),
  );
});

await paint(file("sunrise.png"), [640, 130], (x, y) => {
  const down = (y + 65) / 130;
  const sun = Math.exp(-(((x + 190) / 200) ** 2));
  return mix(rgba("#ffb9b0", 0.7 * (1 - down) ** 2.2), rgba("#ffe2b4", 0.92 * (1 - down) ** 1.8), sun * (1 - down));
});

/** A struck bar: a sine with a short, high overtone. */
function marimba(note: string, seconds: number): Samples {
  const body = tone({
    wave: "sine",
    pitch: note,
    seconds: Math.max(seconds, 0.25),
    sustain: 0.05,
    release: 0.15,
    volume: 0.4,
  });
  const octaveUp = note.replace(/\d/, (octave) => `${Number(octave) + 2}`);
  return together(body, tone({ wave: "sine", pitch: octaveUp, seconds: 0.06, sustain: 0, volume: 0.1 }));
}

/** A rumble whose end is faded into its start, so that it loops. */
function rolling(): Samples {
  const noise = lowpass(tone({ wave: "noise", seconds: 2.2, sustain: 1, volume: 0.9 }), 260, { resonance: 2.2 });
  const [length, overlap] = [1.5 * RATE, 0.3 * RATE];
  return noise.slice(overlap, overlap + length).map((sample, i) => {
    const angle = (Math.min(i / overlap, 1) * Math.PI) / 2;
    return 1.6 * (sample * Math.sin(angle) + (noise[overlap + length + i] ?? 0) * Math.cos(angle));
  });
}

const sounds = {
  count: marimba("D5", 0.1),
  go: phrase({ bpm: 200 }, marimba, "D5+A5+D6 -"),
  gem: together(marimba("A5", 0.05), after(0.06, marimba("D6", 0.1))),
  gate: echo(phrase({ bpm: 380 }, marimba, "D5 F#5 A5 D6+F#6 -")),
  knock: together(
    tone({ wave: "sine", pitch: 240, slideTo: 110, seconds: 0.07, sustain: 0, volume: 0.7 }),
    tone({ wave: "noise", seconds: 0.02, sustain: 0, cutoff: 2500, volume: 0.4 }),
  ),
  bumper: tone({ pitch: 200, slideTo: 560, seconds: 0.18, vibrato: 3, volume: 0.5 }),
  fall: tone({ wave: "sine", pitch: 900, slideTo: 170, seconds: 0.6, sustain: 0.5, vibrato: 0.4, volume: 0.3 }),
  back: tone({ wave: "sine", pitch: 280, slideTo: 880, seconds: 0.12, volume: 0.35 }),
  win: echo(phrase({ bpm: 250 }, marimba, "A4 D5 F#5 A5 - F#5 A5 B5 C#6 D6+A5+F#5 - - -")),
  lose: echo(phrase({ bpm: 140 }, marimba, "F#5 E5 C#5 A#4 B4+F#4+D4 - -")),
  blip: tone({ wave: "sine", pitch: "A5", seconds: 0.03, volume: 0.25 }),
  roll: rolling(),
  theme: sequence({ bpm: 122 }, [
    {
      play: marimba,
      volume: 0.75,
      pan: 0.2,
      effect: (part) => echo(part, { delay: 0.369, feedback: 0.28 }),
      notes: `F#5 . A5 . . E5 F#5 . | D5 . . B4 D5 . F#5 . | G5 . B5 . . F#5 D5 . | E5 . . . A4 B4 C#5 E5 |
              F#5 . A5 . . B5 A5 . | D6 . . B5 F#5 . A5 . | B5 . G5 . D5 . G5 F#5 | E5 . . . . . . . |
              . A5 . A5 F#5 . D5 . | . B5 . B5 F#5 . D5 . | . D6 . B5 G5 . B5 . | A5 . E5 . C#5 . E5 . |
              D5 F#5 A5 D6 . C#6 A5 . | B5 . F#5 . . D5 F#5 . | G5 . . B5 . A5 G5 . | E5 . C#5 . A4 . . .`,
    },
    {
      play: instrument({ wave: "saw", cutoff: 900, attack: 0.3, sustain: 0.7, release: 0.4, volume: 0.05 }),
      pan: -0.3,
      notes: "D4+F#4+A4 - - - - - - - | D4+F#4+B4 - - - - - - - | D4+G4+B4 - - - - - - - | C#4+E4+A4 - - - - - - -",
    },
    {
      play: instrument({ wave: "triangle", sustain: 0.5, volume: 0.42 }),
      notes: "D2 - . D3 . . A2 . | B1 - . B2 . . F#2 . | G2 - . G2 . . D2 . | A2 - . A2 . E2 A1 .",
    },
    { play: drums, volume: 0.3, notes: "kick . hat kick snare . hat . | kick hat . kick snare . hat hat" },
  ]),
};
for (const [name, samples] of Object.entries(sounds)) await save(file(`${name}.ogg`), samples);
