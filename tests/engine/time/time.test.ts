import { expect, test } from "bun:test";
import { Time } from "../../../src/engine/time/time.ts";
import { Frames, STEP } from "../../support/frames.ts";

test.each([
  [60, 1],
  [120, 2],
  [180, 3],
])("at %d Hz every 1/60 s frame has %d steps and shows the last, for hours", (fixedRate, steps) => {
  const frames = new Frames({ fixedRate });
  let odd = 0;
  for (let frame = 0; frame < 500_000; frame++) if (frames.run() !== steps || frames.time.alpha < 1 - 1e-9) odd++;
  expect(odd).toBe(0);
  expect(frames.time.frame).toBe(499_999);
  expect(frames.time.elapsed).toBeCloseTo(500_000 / 60, 8);
});

test("a rate that does not divide the frame rate gets its exact number of steps each second", () => {
  const frames = new Frames({ fixedRate: 50 });
  expect(new Set(Array.from({ length: 600 }, () => frames.run(60)))).toEqual(new Set([50]));
});

test("delta and elapsed follow the stage", () => {
  const frames = new Frames({ fixedRate: 100 });
  const seen: string[] = [];
  const note = () => seen.push(`${frames.time.delta.toFixed(3)} ${frames.time.elapsed.toFixed(3)}`);
  frames.fixed = frames.update = note;
  frames.run(1, 0.015);
  expect(seen).toEqual(["0.010 0.010", "0.010 0.020", "0.015 0.015"]);
});

test.each([59.94, 75, 144, 30])("interpolated motion is even on a %d Hz display", (hertz) => {
  const frames = new Frames();
  let [previous, current, drawn, worst] = [0, 0, 0, 0];
  frames.fixed = () => {
    previous = current;
    current += 100 * frames.time.delta;
  };
  frames.update = () => {
    const now = previous + (current - previous) * frames.time.alpha;
    worst = Math.max(worst, Math.abs(now - drawn - 100 / hertz));
    drawn = now;
  };
  frames.run(3000, 1 / hertz);
  expect(worst).toBeLessThan(1e-6);
});

test("a long stall is not made up, then or later", () => {
  const frames = new Frames();
  expect(frames.run(1, 3600)).toBe(6);
  expect(frames.time.delta).toBe(0.1);
  expect(frames.run(10)).toBe(10);
});

test("steps that cost more than they simulate do not spiral", () => {
  const frames = new Frames();
  let steps = 1;
  for (let frame = 0; frame < 12; frame++) steps = frames.run(1, steps * 2 * STEP);
  expect(steps).toBe(6);
});

test("steps lost to an error are not made up", () => {
  const frames = new Frames();
  frames.fixed = () => {
    throw new Error("broken system");
  };
  for (let frame = 0; frame < 5; frame++) expect(() => frames.run(1, 0.1)).toThrow("broken system");
  frames.fixed = () => {};
  expect(frames.run()).toBe(1);
});

test.each([-1, Number.NaN])("a delta of %d counts as none", (delta) => {
  const frames = new Frames();
  expect(frames.run(1, delta)).toBe(0);
  expect(frames.run(5)).toBe(5);
});

test("pause stops game time and holds the picture still, while real time goes on", () => {
  const frames = new Frames();
  frames.run(1, STEP / 4);
  frames.time.paused = true;
  expect(frames.run(60)).toBe(0);
  expect(frames.time).toMatchObject({ delta: 0, alpha: 0.25, realDelta: STEP, elapsed: STEP / 4 });
  expect(frames.time.realElapsed).toBeCloseTo(1 + STEP / 4);
  frames.time.paused = false;
  expect(frames.run()).toBe(1);
});

test("a step that pauses the game is the frame's last", () => {
  const frames = new Frames();
  frames.fixed = () => {
    frames.time.paused = true;
  };
  expect(frames.run(1, 4 * STEP)).toBe(1);
  expect(frames.time.delta).toBeCloseTo(STEP, 12);
});

test("scale changes how often steps come, not their length", () => {
  const frames = new Frames();
  const deltas = new Set<number>();
  frames.fixed = () => deltas.add(frames.time.delta);
  frames.time.scale = 0.25;
  expect(frames.run(60)).toBe(15);
  frames.time.scale = 10;
  expect(frames.run(60)).toBe(600);
  expect([...deltas]).toEqual([STEP]);
});

test("ticked is true once a period, in each stage", () => {
  const frames = new Frames();
  const steps: number[] = [];
  let updates = 0;
  frames.fixed = () => frames.time.ticked(0.1) && steps.push(frames.time.steps);
  frames.update = () => frames.time.ticked(0.1) && updates++;
  frames.run(144 * 10, 1 / 144);
  expect(steps).toEqual(Array.from({ length: 100 }, (_, index) => 6 * (index + 1)));
  expect(updates).toBe(100);
});

test("bad settings are refused by name", () => {
  expect(() => new Time({ fixedRate: 0 })).toThrow("fixedRate must be more than 0");
  expect(() => new Time({ maxDelta: Number.POSITIVE_INFINITY })).toThrow("maxDelta");
  expect(() => Object.assign(new Time(), { scale: -1 })).toThrow("time.scale must be 0 or more");
});
