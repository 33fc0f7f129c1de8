import { expect, test } from "bun:test";
import { overlaps, Random, separation, sweep } from "framewheel";

const box = { x: 100, y: 100, width: 40, height: 20 };

test("shapes overlap, and touching is not overlapping", () => {
  expect(overlaps({ x: 119, y: 109 }, box)).toBe(true);
  expect(overlaps({ x: 120, y: 100 }, box)).toBe(false);
  expect(overlaps({ x: 123, y: 114, radius: 5 }, box)).toBe(false);
  expect(overlaps({ x: 123, y: 114, radius: 5.1 }, box)).toBe(true);
  expect(overlaps({ x: 125, y: 100, width: 10, height: 10 }, box)).toBe(false);
  expect(overlaps({ x: 124, y: 114, width: 10, height: 10, radius: 5 }, box)).toBe(true);
});

test("separation is the shortest way out", () => {
  expect(separation({ x: 118, y: 100, radius: 4 }, box)).toEqual({ depth: 6, normalX: 1, normalY: 0 });
  expect(separation({ x: 3, y: -4, radius: 4 }, { x: 0, y: 0, radius: 3 })).toEqual({
    depth: 2,
    normalX: 0.6,
    normalY: -0.8,
  });
  expect(separation(box, box)).toEqual({ depth: 20, normalX: 0, normalY: -1 });
  expect(separation({ x: 0, y: 0 }, box)).toBeUndefined();
});

test("a sweep finds sides and corners at any speed", () => {
  expect(sweep({ x: 100, y: 0, radius: 10 }, 0, 8000, box)).toEqual({
    time: 0.01,
    x: 100,
    y: 80,
    normalX: 0,
    normalY: -1,
  });
  const corner = sweep({ x: 123, y: 0, radius: 5 }, 0, 100, box)!;
  expect([corner.y, corner.normalX, corner.normalY]).toEqual([86, 0.6, -0.8]);
  expect(sweep({ x: 70, y: 80 }, 20, 20, box)?.time).toBe(0.5);
  expect(sweep({ x: 100, y: 0, radius: 10 }, 0, 79, box)).toBeUndefined();
});

test("a shape in contact may slide or leave, but not go deeper", () => {
  for (const resting of [
    { x: 100, y: 85, radius: 5 },
    { x: 100, y: 85, width: 10, height: 10 },
    { x: 100, y: 86, radius: 5 },
  ]) {
    expect(sweep(resting, 0, 1, box)).toMatchObject({ time: 0, normalY: -1 });
    expect(sweep(resting, 50, 0, box)).toBeUndefined();
    expect(sweep(resting, 0, -1, box)).toBeUndefined();
    expect(sweep(resting, 0, 0, box)).toBeUndefined();
  }
  expect(sweep({ x: 60, y: 85, width: 10, height: 10 }, 50, 0, box)).toBeUndefined();
});

test("a result is written to `out`, and a miss leaves it alone", () => {
  const out = { time: 9, x: 0, y: 0, normalX: 0, normalY: 0 };
  expect(sweep({ x: 0, y: 0 }, 1, 0, box, out)).toBeUndefined();
  expect(out.time).toBe(9);
  expect(sweep({ x: 0, y: 100 }, 160, 0, box, out)).toBe(out);
  expect(out.time).toBe(0.5);
});

test("sweeps agree with many small steps", () => {
  const random = new Random(1);
  const shape = () => {
    const at = { x: random.range(-40, 40), y: random.range(-40, 40) };
    const sized = { ...at, width: random.range(2, 40), height: random.range(2, 40) };
    return random.pick([at, sized, { ...at, radius: random.range(1, 20) }]);
  };
  let hits = 0;
  for (let round = 0; round < 2000; round++) {
    const [mover, target, dx, dy] = [shape(), shape(), random.range(-90, 90), random.range(-90, 90)];
    if (overlaps(mover, target)) continue;
    const at = (time: number) => ({ ...mover, x: mover.x + dx * time, y: mover.y + dy * time });
    const hit = sweep(mover, dx, dy, target);
    const steps = Array.from({ length: 100 }, (_, step) => (step / 100) * (hit?.time ?? 1));
    expect(steps.some((time) => overlaps(at(time), target))).toBe(false);
    if (hit === undefined) continue;
    hits++;
    const pushed = separation(at(hit.time + 1e-7), target)!;
    expect(pushed.normalX).toBeCloseTo(hit.normalX, 3);
    expect(pushed.normalY).toBeCloseTo(hit.normalY, 3);
  }
  expect(hits).toBeGreaterThan(100);
});

test("a number that is not finite is an error, not a miss", () => {
  expect(() => overlaps({ x: Number.NaN, y: 0 }, box)).toThrow("not finite");
  expect(() => sweep(box, 1, Number.NaN, box)).toThrow("sweep()");
});
