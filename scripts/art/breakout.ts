/** Makes the pictures and sounds of games/breakout. Sprites are twice their logical size, for dense displays. */
import { join } from "node:path";
import { clamp01, inside, mix, paint, type Rgba, rgba, stack, toBox, toPath } from "./paint.ts";
import { drums, echo, instrument, phrase, save, sequence, mix as together, tone } from "./synth.ts";

const file = (name: string): string => join(import.meta.dir, "../../games/breakout/assets", name);
const grey = (value: number, alpha = 1): Rgba => [value, value, value, alpha];

// Grey, so that a tint colours them: plain, armoured, cracked.
await paint(
  file("bricks.png"),
  [112, 48],
  (x, y, frame) => {
    const edge = toBox(x, y, 54, 22, 8);
    const face = inside(toBox(x, y + 2, 51, 17, 6), grey(0.93 - (y + 20) / 330));
    const shine = inside(toBox(x, y + 14, 44, 2, 2), grey(1));
    const plate = inside(Math.abs(toBox(x, y + 1, 42, 10, 4)) - 1.5, grey(0.45, frame > 0 ? 0.8 : 0));
    const rivets = inside(Math.hypot(Math.abs(x) - 31, y + 1) - 3.5, grey(0.4, frame > 0 ? 1 : 0));
    const crack = inside(
      Math.max(edge, toPath(x, y, [-12, -24, -3, -9, -11, -1, 6, 8, 2, 24]) - 1.6),
      grey(0.15, frame === 2 ? 1 : 0),
    );
    return stack(inside(edge, grey(0.58)), face, shine, plate, rivets, crack);
  },
  3,
);

await paint(file("ball.png"), [72, 72], (x, y) => {
  const reach = Math.hypot(x, y);
  const body = mix(rgba("#fff"), rgba("#ffd9a0"), Math.hypot(x + 4, y + 5) / 18);
  return stack(rgba("#ffb86b", 0.55 * clamp01(1 - reach / 36) ** 2), inside(reach - 14, body));
});

// A dusk: a striped sun behind two ranges of hills.
await paint(file("dusk.png"), [800, 600], (x, y) => {
  const sky = mix(mix(rgba("#14102b"), rgba("#2a1b4d"), (y + 300) / 380), rgba("#6b2d63"), (y - 80) / 190);
  const stripes = y > 150 ? Math.abs((y % 16) - 8) - (8 - (y - 150) / 22) : -1;
  const sun = inside(
    Math.max(Math.hypot(x, y - 215) - 120, stripes),
    mix(rgba("#d98a62", 0.5), rgba("#c04a78", 0.5), (y - 95) / 150),
  );
  const [cellX, cellY] = [Math.floor(x / 50), Math.floor(y / 50)];
  const chance = (salt: number): number => Math.abs(Math.sin(cellX * 127.1 + cellY * 311.7 + salt) * 43758.5) % 1;
  const toStar = Math.hypot(x - cellX * 50 - 5 - chance(1) * 40, y - cellY * 50 - 5 - chance(2) * 40);
  const star = inside(toStar - 0.4 - chance(3) * 0.7, grey(1, chance(4) * 0.6 * clamp01((120 - y) / 200)));
  const hills = (level: number, phase: number): number =>
    level + Math.sin(x / 90 + phase) * 14 + Math.abs(Math.sin(x / 47 + phase * 2)) * 12 - y;
  return stack(sky, star, sun, inside(hills(208, 1), rgba("#2c1a47")), inside(hills(238, 3.4), rgba("#17102b")));
});

const chime = instrument({ wave: "triangle", sustain: 0.2, release: 0.15, volume: 0.5 });
const sounds = {
  "paddle.wav": tone({ wave: "triangle", pitch: "G3", slideTo: "C4", seconds: 0.08, sustain: 0.3, volume: 0.6 }),
  "wall.wav": tone({ wave: "sine", pitch: "C4", seconds: 0.05, sustain: 0.1, volume: 0.4 }),
  "brick.wav": together(
    tone({ wave: "square", pitch: "C5", seconds: 0.1, sustain: 0.1, cutoff: 3000, volume: 0.22 }),
    tone({ wave: "noise", seconds: 0.04, sustain: 0, cutoff: 5000, volume: 0.2 }),
  ),
  "gift.wav": phrase({ bpm: 520 }, chime, "C5 E5 G5 C6"),
  "miss.wav": tone({ wave: "saw", pitch: "A3", slideTo: "A1", seconds: 0.5, cutoff: 1200, volume: 0.4 }),
  "clear.wav": phrase({ bpm: 300 }, chime, "G4 C5 E5 G5 E5 G5 C6 -"),
};
for (const [name, samples] of Object.entries(sounds)) await save(file(name), samples);

await save(
  file("theme.ogg"),
  sequence({ bpm: 108 }, [
    {
      play: instrument({ wave: "square", duty: 0.3, cutoff: 1800, sustain: 0.15, volume: 0.12 }),
      notes: "A4 C5 E5 C5 A4 C5 E5 G5 | F4 A4 C5 A4 F4 A4 C5 E5 | C4 E4 G4 C5 G4 E4 G4 C5 | G4 B4 D5 B4 G4 D5 E5 D5",
      pan: 0.25,
      effect: (part) => echo(part, { delay: 0.416, feedback: 0.35 }),
    },
    {
      play: instrument({ wave: "saw", cutoff: 500, sustain: 0.6, volume: 0.3 }),
      notes: "A2 - . A2 A2 - . A2 | F2 - . F2 F2 - . F2 | C3 - . C3 C3 - . C3 | G2 - . G2 G2 - B2 -",
    },
    { play: drums, notes: "kick hat snare hat kick kick snare hat", volume: 0.35 },
  ]),
);
