// What depends on timing is tested here, against a queue that the test plays by hand. mix.test.ts has the real one.
import { expect, test } from "bun:test";
import { musicType, type PlayOptions } from "framewheel";
import { Cue } from "../../../src/engine/audio/cue.ts";
import { musicSource } from "../../../src/engine/audio/source.ts";
import { LEAD_SECONDS, Voice } from "../../../src/engine/audio/voice.ts";
import { distance, largestJump, level, peak, sine, wav } from "./files.ts";

const RATE = 8000;

async function start(options: PlayOptions, fileRate = RATE) {
  const bytes = wav([sine(100, 1, fileRate)], { rate: fileRate });
  const { track } = await musicType.load({ bytes } as never, undefined);
  let waiting: number[] = [];
  const queue = {
    get queued() {
      return waiting.length;
    },
    append(samples: Float32Array, frames: number) {
      for (let i = 0; i < frames; i++) waiting.push(samples[2 * i]!);
    },
    replace(samples: Float32Array, frames: number) {
      waiting = [];
      this.append(samples, frames);
      return frames;
    },
  };
  const cue = new Cue(undefined as never, { loop: true, ...options });
  const voice = new Voice(cue, musicSource(track, await track.open(), true), queue as never, RATE, 1);
  const scratch = new Float32Array(2 * RATE * LEAD_SECONDS);
  /** Feeds once a frame, and returns what the device takes meanwhile. */
  const play = (frames: number, secondsEach: number) => {
    const heard = new Float32Array(frames * secondsEach * RATE);
    for (let frame = 0; frame < frames; frame++) {
      voice.feed(1, scratch);
      heard.set(waiting.splice(0, secondsEach * RATE), frame * secondsEach * RATE);
    }
    return heard;
  };
  return { cue, play };
}

test.each([0.05, 0.1, 0.5])("frames of %d s leave no gap, also once the ring has gone round", async (seconds) => {
  const { play } = await start({}, 11_000);
  expect(distance(play(20 / seconds, seconds), sine(100, 20, RATE))).toBeLessThan(0.01);
});

test("the highest pitch does not outrun the decoder", async () => {
  const { play } = await start({ pitch: 16 });
  expect(distance(play(20, 0.1), sine(1600, 2, RATE))).toBeLessThan(0.001);
});

test("a change is heard within 10 ms, in spite of the lead, and without a click", async () => {
  const { cue, play } = await start({});
  const before = play(1, 0.1025);
  Object.assign(cue, { volume: 0.5, pitch: 2 });
  const changed = play(1, 0.11);
  cue.stop();
  const stopped = play(1, 0.1);
  expect(level(changed.subarray(80), 200, RATE)).toBeCloseTo(0.25, 3);
  expect(peak(stopped.subarray(80))).toBe(0);
  expect(largestJump(Float32Array.of(...before, ...changed, ...stopped))).toBeLessThan(
    (0.5 * 2 * Math.PI * 200) / RATE,
  );
});
