/** Makes the pictures and sounds of games/swarm. */
import { join } from "node:path";
import { clamp01, inside, mix, paint, rgba, stack, toPath } from "./paint.ts";
import { drums, echo, instrument, lowpass, phrase, save, sequence, mix as together, tone } from "./synth.ts";

const file = (name: string): string => join(import.meta.dir, "../../games/swarm/assets", name);

await paint(file("mote.png"), [5, 5], (x, y) => rgba("white", clamp01(1.25 - Math.hypot(x, y) / 2.2)));

await paint(file("shot.png"), [18, 6], (x, y) =>
  inside(toPath(x, y, [-6, 0, 6, 0]) - 1.2 - (x + 6) / 10, mix(rgba("#2bd9ff", 0.3), rgba("white"), (x + 8) / 14)),
);

await paint(file("ship.png"), [64, 56], (x, y) => {
  const side = Math.abs(y);
  const hull = Math.max((side - (28 - x) * 0.46) * 0.9, (-x - 11 - side * 0.6) * 0.85);
  const canopy = inside(Math.hypot((x - 3) / 1.8, y) - 4, rgba("white"));
  return stack(inside(hull, rgba("#9ff3ff")), inside(hull + 3.5, rgba("#0f4c6b")), canopy);
});

await paint(file("hive.png"), [112, 112], (x, y) => {
  const [reach, angle] = [Math.hypot(x, y), Math.atan2(y, x)];
  const spines = reach - 33 - 19 * Math.max(0, Math.cos(angle * 6 + reach / 16)) ** 3;
  const ribs = inside(Math.abs(reach - 23) - 1.2 + Math.max(0, Math.cos(angle * 6)) * 3, rgba("white", 0.8));
  const core = inside(reach - 14, mix(rgba("white"), rgba("#999"), reach / 16));
  return stack(inside(spines, rgba("white")), inside(spines + 3, rgba("#2a2333")), ribs, core);
});

const bell = instrument({ wave: "triangle", sustain: 0.3, release: 0.3, volume: 0.45 });
const rumble = (seconds: number, pitch: string): Float32Array =>
  together(
    lowpass(tone({ wave: "noise", seconds, sustain: 0, decay: seconds, volume: 0.8 }), 900),
    tone({ wave: "sine", pitch, slideTo: "C1", seconds, sustain: 0.2, volume: 0.5 }),
  );
const sounds = {
  "shot.wav": tone({
    wave: "square",
    pitch: "E6",
    slideTo: "E5",
    seconds: 0.05,
    sustain: 0.1,
    cutoff: 3500,
    volume: 0.07,
  }),
  "pop.wav": tone({ wave: "sine", pitch: "A5", slideTo: "A4", seconds: 0.04, sustain: 0, volume: 0.2 }),
  "hurt.wav": tone({ wave: "saw", pitch: "D3", slideTo: "D2", seconds: 0.14, cutoff: 1400, volume: 0.35 }),
  "nova.wav": together(
    tone({ wave: "saw", pitch: "A2", slideTo: "A5", seconds: 0.35, cutoff: 2500, volume: 0.2 }),
    rumble(0.5, "A2"),
  ),
  "burst.wav": rumble(1.1, "E2"),
  "won.wav": phrase({ bpm: 240 }, bell, "E4 G4 B4 E5 - D5 E5 -"),
};
for (const [name, samples] of Object.entries(sounds)) await save(file(name), samples);

await save(
  file("theme.ogg"),
  sequence({ bpm: 132, stepsPerBeat: 4 }, [
    {
      play: instrument({ wave: "saw", cutoff: 700, sustain: 0.3, volume: 0.3 }),
      notes: ["E2", "E2", "C2", "D2"]
        .map((root) => `${root} . ${root} ${root} . ${root} ${root} . `.repeat(2))
        .join("| "),
    },
    {
      play: instrument({ wave: "square", duty: 0.2, cutoff: 2200, sustain: 0.1, volume: 0.1 }),
      notes:
        "B4 . . E5 . . G5 . F#5 . . E5 . . B4 . | B4 . . E5 . . G5 . A5 . . G5 . . F#5 . | C5 . . E5 . . G5 . F#5 . . E5 . . C5 . | D5 . . F#5 . . A5 . G5 . F#5 . D5 . . .",
      pan: -0.3,
      effect: (part) => echo(part, { delay: 0.34, feedback: 0.4 }),
    },
    { play: drums, notes: "kick . hat . snare . hat . kick . hat kick snare . hat hat", volume: 0.4 },
  ]),
);
