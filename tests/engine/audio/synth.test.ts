import { expect, test } from "bun:test";
import { soundType } from "framewheel";
import * as synth from "../../../scripts/art/synth.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { distance, level, peak, sine } from "./files.ts";

const { RATE } = synth;

test.each(["saw", "square", "triangle"] as const)("a high %s has its pitch, and little aliasing", (wave) => {
  const samples = synth.tone({ wave, pitch: 3000, seconds: 0.1, attack: 0, sustain: 1, release: 0 });
  expect(level(samples, 3000, RATE)).toBeGreaterThan(0.3);
  // Where the 13th harmonic folds back to. A plain saw has 0.024 there.
  expect(level(samples, RATE - 39_000, RATE)).toBeLessThan(0.002);
});

test("notes, envelopes, filters and echo", () => {
  expect(["A4", "C4", "Bb2"].map(synth.hertz)).toEqual([440, expect.closeTo(261.63, 1), expect.closeTo(116.54, 1)]);
  expect(() => synth.hertz("H2")).toThrow("not a note");
  const note = synth.tone({ wave: "square" });
  expect(peak(Float32Array.of(note[0]!, note.at(-1)!))).toBeLessThan(1e-4);
  const both = synth.mix(sine(100, 0.2), sine(8000, 0.2));
  const levels = (samples: Float32Array) => [100, 8000].map((hertz) => level(samples, hertz, RATE));
  expect(levels(synth.lowpass(both, 900))).toEqual([expect.closeTo(0.5, 1), expect.closeTo(0, 1)]);
  expect(levels(synth.highpass(both, 900))).toEqual([expect.closeTo(0, 1), expect.closeTo(0.5, 1)]);
  const repeats = synth.echo(Float32Array.of(1), { delay: 0.1, feedback: 0.5 });
  expect([repeats[0], repeats[4410], repeats[8820]]).toEqual([1, 0.5, 0.25]);
});

test("a sequence is what the middle of an endless repeat would be", () => {
  const play = synth.instrument({ release: 0.3 });
  const [left] = synth.sequence({ bpm: 300 }, [{ play, notes: "C4 - . E4+G4", pan: -1 }]);
  expect(left.length).toBe(0.4 * RATE);
  const thrice = synth.phrase({ bpm: 300 }, play, "C4 - . E4+G4 | ".repeat(3));
  expect(distance(left, thrice.subarray(left.length))).toBeLessThan(1e-6);
});

test.each(["wav", "ogg"])("a loud sound is saved as %s without clipping", async (kind) => {
  using folder = scratchFolder();
  await synth.save(folder.path(`loud.${kind}`), synth.tone({ wave: "sine", volume: 3 }));
  const sound = await soundType.load(
    { bytes: await Bun.file(folder.path(`loud.${kind}`)).bytes() } as never,
    undefined,
  );
  expect(peak(sound.channels[0])).toBeCloseTo(0.9, 1);
});
