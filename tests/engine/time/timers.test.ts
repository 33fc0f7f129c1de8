import { describe, expect, test } from "bun:test";
import { easings, type TweenOptions } from "../../../src/engine/time/index.ts";
import { Frames, STEP } from "../../support/frames.ts";

describe("timers", () => {
  test.each([24, 60, 144])("fire on the same steps at %d frames a second", (rate) => {
    const frames = new Frames();
    const { time } = frames;
    const fired: string[] = [];
    time.after(1, () => fired.push(`once ${time.steps}`));
    time.every(0.5, (timer) => {
      fired.push(`again ${time.steps}`);
      if (timer.calls === 3) timer.cancel();
    });
    frames.run(rate * 3, 1 / rate);
    expect(fired).toEqual(["again 30", "once 60", "again 60", "again 90"]);
  });

  test("one that repeats does not drift, even when faster than the steps", () => {
    const frames = new Frames();
    const [slow, fast] = [frames.time.every(0.07, () => {}), frames.time.every(0.001, () => {})];
    frames.run(60 * 70);
    expect([slow.calls, fast.calls]).toEqual([1000, 70_000]);
  });

  test("only the real clock runs during a pause", () => {
    const frames = new Frames();
    const [game, real] = [frames.time.after(1, () => {}), frames.time.after(1, () => {}, { clock: "real" })];
    frames.run(15);
    frames.time.paused = true;
    frames.run(45);
    expect([game.remaining, game.active, real.calls, real.active]).toEqual([0.75, true, 1, false]);
  });

  test("one made by a callback waits for the next step", () => {
    const frames = new Frames();
    const steps: number[] = [];
    const again = () => steps.push(frames.time.steps) < 3 && frames.time.after(0, again);
    frames.time.after(0, again);
    frames.run(5);
    expect(steps).toEqual([1, 2, 3]);
  });

  test("cancelling stops one that is due in the same step", () => {
    const frames = new Frames();
    frames.time.after(0, () => frames.time.cancelTimers());
    const others = [frames.time.after(0, () => {}), frames.time.after(0, () => {}, { clock: "real" })];
    frames.run(2);
    expect(others.map((timer) => timer.calls)).toEqual([0, 0]);
  });

  test("a false `while` ends it for good", () => {
    const frames = new Frames();
    let alive = true;
    const timer = frames.time.every(STEP, () => {}, { while: () => alive });
    frames.run(2);
    alive = false;
    frames.run();
    alive = true;
    frames.run(2);
    expect([timer.calls, timer.active]).toEqual([2, false]);
  });

  test("a callback that throws neither repeats nor loses the others", () => {
    const frames = new Frames();
    frames.time.after(0, () => {
      throw new Error("broken callback");
    });
    const next = frames.time.after(0, () => {});
    expect(() => frames.run()).toThrow("broken callback");
    frames.run(2);
    expect(next.calls).toBe(1);
  });

  test("a period of 0, which would never end, is refused", () => {
    expect(() => new Frames().time.every(0, () => {})).toThrow("time.every must be more than 0");
    expect(() => new Frames().time.after(Number.NaN, () => {})).toThrow("time.after");
  });
});

describe("tweens", () => {
  function values(options: TweenOptions) {
    const frames = new Frames({ fixedRate: 4, maxDelta: 1 });
    const seen: (number | string)[] = [];
    frames.time.tween({ ...options, update: (value) => seen.push(value), done: () => seen.push("done") });
    frames.run(3, 1);
    return seen;
  }

  test.each<[TweenOptions, (number | string)[]]>([
    [{ from: 10, to: 2, duration: 1 }, [8, 6, 4, 2, "done"]],
    [{ duration: 1, ease: "inQuad" }, [1 / 16, 1 / 4, 9 / 16, 1, "done"]],
    [{ duration: 0.5, ease: (t) => t ** 4 }, [1 / 16, 1, "done"]],
    [{ duration: 0.5, delay: 1 }, [0, 0.5, 1, "done"]],
    [{ duration: 0.5, repeat: 1 }, [0.5, 0, 0.5, 1, "done"]],
    [{ duration: 0.5, repeat: 1, yoyo: true }, [0.5, 1, 0.5, 0, "done"]],
    [{ duration: 0.5, repeat: Infinity, yoyo: true }, [0.5, 1, 0.5, 0, 0.5, 1, 0.5, 0, 0.5, 1, 0.5, 0]],
    [{ from: 0.7, to: 0.1, duration: 0 }, [0.1, "done"]],
  ])("%j", (options, expected) => {
    expect(values(options)).toEqual(expected);
  });

  test("a cancelled one keeps its value and is never done", () => {
    const frames = new Frames();
    let done = false;
    const tween = frames.time.tween({ to: 60, duration: 1, done: () => (done = true) });
    frames.run(30);
    tween.cancel();
    frames.run(60);
    expect([tween.value, done]).toEqual([30, false]);
  });

  test("bad options are refused by name", () => {
    expect(() => values({ duration: 1, ease: "easeOut" as never })).toThrow(/"easeOut".*outQuad/);
    expect(() => values({ duration: -1 })).toThrow("duration");
    expect(() => values({ duration: 0, repeat: Infinity })).toThrow("repeats");
    expect(() => values({ duration: 1, repeat: 0.5 })).toThrow("whole number");
    expect(() => values({ duration: 1, to: Number.NaN })).toThrow("finite ends");
  });

  test("every easing goes from 0 to 1 without a jump, and only back and elastic overshoot", () => {
    for (const [name, ease] of Object.entries(easings)) {
      const curve = Array.from({ length: 1001 }, (_, index) => ease(index / 1000));
      expect([name, Math.abs(curve[0]!), curve[1000]]).toEqual([name, 0, 1]);
      expect(Math.max(...curve.slice(1).map((value, index) => Math.abs(value - curve[index]!))), name).toBeLessThan(
        0.02,
      );
      expect(Math.min(...curve) < 0 || Math.max(...curve) > 1, name).toBe(/Back|Elastic/.test(name));
    }
  });
});
