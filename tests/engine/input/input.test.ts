import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { CONTROLS } from "../../../src/engine/input/controls.ts";
import { Input } from "../../../src/engine/input/input.ts";
import { Frames, STEP } from "../../support/frames.ts";

/** Frames that note what `read` gives in each fixed step and each update. */
function watching<T>(read: (input: Input) => T) {
  const frames = new Frames();
  const seen = { fixed: [] as T[], update: [] as T[] };
  frames.fixed = () => seen.fixed.push(read(frames.input));
  frames.update = () => seen.update.push(read(frames.input));
  return { frames, seen, input: frames.input, feed: frames.input.feed };
}

const space = (input: Input) =>
  `${input.pressed("Space") ? "P" : ""}${input.down("Space") ? "D" : ""}${input.released("Space") ? "R" : ""}`;

describe("one fixed step and one update see each press", () => {
  test("in a frame of three steps", () => {
    const { frames, seen, feed } = watching(space);
    feed.hold("Space");
    frames.run(1, 3 * STEP);
    feed.release("Space");
    frames.run(1, 2 * STEP);
    expect(seen).toEqual({ fixed: ["PD", "D", "D", "R", ""], update: ["PD", "R"] });
  });

  test("tapped within a frame that runs no step", () => {
    const { frames, seen, feed } = watching(space);
    frames.run(1, STEP / 4);
    feed.press("Space");
    expect(frames.run(3, STEP / 4)).toBe(0);
    frames.run(2);
    expect(seen).toEqual({ fixed: ["", "PDR", ""], update: ["", "PDR", "", "", "", ""] });
  });

  test("and each bit of text, motion and scrolling, whatever the frames' lengths", () => {
    const script = fc.array(fc.record({ steps: fc.constantFrom(0, 0.3, 1, 3), acts: fc.boolean() }), { maxLength: 30 });
    const property = fc.property(script, (frameList) => {
      const { frames, seen, feed, input } = watching(({ text, mouse }) => [text.length, mouse.deltaX, mouse.wheelY]);
      input.textEntry = true;
      for (const { steps, acts } of frameList) {
        if (acts) {
          feed.type("a");
          feed.moveMouseBy(1, 0);
          feed.scroll(0, 1);
        }
        frames.run(1, steps * STEP);
      }
      frames.run(2);
      const count = frameList.filter(({ acts }) => acts).length;
      for (const stage of [seen.fixed, seen.update]) {
        expect([0, 1, 2].map((part) => stage.reduce((sum, row) => sum + row[part]!, 0))).toEqual([count, count, count]);
      }
    });
    fc.assert(property, { seed: 1 });
  });

  test("but a press during a pause is not saved up for the fixed stage; a release is", () => {
    const { frames, seen, feed } = watching(space);
    feed.hold("Space");
    frames.run();
    frames.time.paused = true;
    feed.release("Space");
    feed.press("Space");
    frames.run();
    frames.time.paused = false;
    frames.run();
    expect(seen).toEqual({ fixed: ["PD", "R"], update: ["PD", "PDR", ""] });
  });
});

test("each control can be fed, and moves no other", () => {
  for (const control of CONTROLS) {
    const input = new Input();
    input.feed.press(control);
    input.beginFrame();
    expect(CONTROLS.filter((other) => input.pressed(other))).toEqual([control]);
    expect([input.anyPressed(), input.value(control)]).toEqual([control, 1]);
    input.beginFrame();
    expect([input.anyPressed(), input.value(control)]).toEqual([undefined, 0]);
  }
});

test("losing the focus releases keys and mouse buttons", () => {
  const { frames, feed, input } = watching(space);
  feed.hold("KeyW");
  feed.hold("MouseLeft");
  frames.run();
  feed.focus(false);
  frames.run();
  expect([input.focused, input.down("KeyW"), input.down("MouseLeft")]).toEqual([false, false, false]);
  expect([input.released("KeyW"), input.released("MouseLeft")]).toEqual([true, true]);
});

test("text arrives only while text entry is on", () => {
  const { frames, feed, input, seen } = watching(({ text }) => text);
  feed.type("lost");
  frames.run();
  input.textEntry = true;
  feed.type("é");
  feed.type("日本");
  frames.run(2);
  expect(seen.update).toEqual(["", "é日本", ""]);
});

test("a misspelt name is refused, with the likely one", () => {
  const input = new Input();
  for (const [wrong, right] of Object.entries({ a: "KeyA", Left: "ArrowLeft", space: "Space", Shift: "ShiftLeft" })) {
    expect(() => input.down(wrong as never)).toThrow(`Did you mean "${right}"?`);
  }
  expect(() => input.down("GamepadSouth", 8)).toThrow("from 0 to 7");
});

describe("the mouse", () => {
  test("has a world position that follows the camera, and keeps the last good view", () => {
    const { frames, feed, input } = watching(space);
    const identity = [1, 0, 0, 1, 0, 0];
    feed.moveMouse(30, 40);
    frames.run();
    input.setView(identity, [0, 2, -2, 0, 1000, 500]);
    frames.run();
    expect(input.mouse).toMatchObject({ x: 30, y: 40, worldX: 920, worldY: 560, deltaX: 0 });
    input.setView(identity, [Infinity, 0, 0, Infinity, Number.NaN, 0]);
    frames.run();
    expect(input.mouse).toMatchObject({ worldX: 920, worldY: 560 });
  });

  test("counts a touchpad's fractions as one notch", () => {
    const { frames, feed, seen } = watching((input) => input.pressed("WheelUp"));
    for (let frame = 0; frame < 5; frame++) {
      feed.scroll(0, 0.25);
      frames.run();
    }
    expect(seen.update).toEqual([false, false, false, true, false]);
  });
});

describe("a gamepad", () => {
  test("has a round dead zone, and its full range outside it", () => {
    const { frames, feed, input } = watching(space);
    const stick = (x: number, y: number) => {
      feed.tilt("leftX", x);
      feed.tilt("leftY", y);
      frames.run();
      return [input.gamepad().leftX, input.gamepad().leftY].map((value) => +value.toFixed(4));
    };
    input.deadZone = 0.2;
    expect(stick(0.14, 0.14)).toEqual([0, 0]);
    expect(stick(0.36, -0.48)).toEqual([0.3, -0.4]);
    expect(stick(1, 1)).toEqual([+Math.SQRT1_2.toFixed(4), +Math.SQRT1_2.toFixed(4)]);
    expect(stick(0.99, 0.1)[1]).toBeGreaterThan(0.09);
    expect(() => Object.assign(input, { deadZone: 1 })).toThrow("dead zone");
  });

  test("gives one press for a trigger that trembles at the threshold", () => {
    const { frames, feed, input, seen } = watching((input) => input.pressed("GamepadLeftTrigger"));
    input.deadZone = 0;
    for (const value of [0.45, 0.51, 0.49, 0.52, 0.1, 0.6]) {
      feed.tilt("leftTrigger", value);
      frames.run();
    }
    expect(seen.update).toEqual([false, true, false, false, false, true]);
  });

  test("is released when unplugged, and leaves the others alone", () => {
    const { frames, feed, input } = watching(space);
    for (const slot of [0, 1]) {
      feed.hold("GamepadSouth", slot);
      feed.hold("GamepadLeftStickUp", slot);
    }
    frames.run();
    expect(input.gamepad(0)).toMatchObject({ connected: true, justConnected: true, leftY: -1 });
    feed.disconnectGamepad(0);
    frames.run();
    expect(input.gamepad(0)).toMatchObject({ connected: false, justDisconnected: true, leftY: 0 });
    expect([input.released("GamepadSouth", 0), input.value("GamepadLeftStickUp", 0)]).toEqual([true, 0]);
    expect([input.down("GamepadSouth", 0), input.down("GamepadSouth", 1), input.down("GamepadSouth")]).toEqual([
      false,
      true,
      true,
    ]);
  });
});
