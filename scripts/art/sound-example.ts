/** Makes the sounds of examples/sound.ts. */
import { join } from "node:path";
import { drums, echo, instrument, save, sequence, tone } from "./synth.ts";

const folder = join(import.meta.dir, "../../examples/sounds");
const bell = instrument({ wave: "square", duty: 0.25, cutoff: 2400, sustain: 0.1, volume: 0.18 });

await save(join(folder, "pluck.wav"), tone({ pitch: "C5", seconds: 0.15, sustain: 0.1 }));
await save(
  join(folder, "theme.ogg"),
  sequence({ bpm: 112 }, [
    { play: bell, notes: "E5 . G5 E5 D5 - C5 . | A4 . C5 D5 G4 - - .", pan: 0.3, effect: (part) => echo(part) },
    { play: instrument({ sustain: 0.6, volume: 0.4 }), notes: "C3 - . C3 A2 - . A2 | F2 - . F2 G2 - . G2" },
    { play: drums, notes: "kick hat snare hat", volume: 0.45 },
  ]),
);
