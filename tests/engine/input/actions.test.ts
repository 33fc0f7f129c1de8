import { expect, test } from "bun:test";
import { join } from "node:path";
import { actions, BindingsError } from "../../../src/engine/input/index.ts";
import { Input } from "../../../src/engine/input/input.ts";
import savedV1 from "./fixtures/bindings-v1.json";

const controls = actions({
  jump: ["Space", "GamepadSouth"],
  move: { negative: ["KeyA", "GamepadLeftStickLeft"], positive: ["KeyD", "GamepadLeftStickRight"] },
  climb: { negative: ["KeyW"], positive: ["KeyS"] },
});

test("an action goes down with its first control and up with its last", () => {
  const input = new Input();
  const after = (act: () => void) => {
    act();
    input.beginFrame();
    return [input.pressed(controls.jump), input.down(controls.jump), input.released(controls.jump)];
  };
  expect(after(() => input.feed.hold("Space"))).toEqual([true, true, false]);
  expect(after(() => input.feed.hold("GamepadSouth"))).toEqual([false, true, false]);
  expect(after(() => input.feed.release("Space"))).toEqual([false, true, false]);
  expect(after(() => input.feed.release("GamepadSouth"))).toEqual([false, false, true]);
});

test("an axis joins keys and sticks, for everyone or for one gamepad", () => {
  const input = new Input();
  input.deadZone = 0;
  input.feed.tilt("leftX", -0.25, 1);
  input.beginFrame();
  expect([undefined, 0, 1].map((slot) => input.axis(controls.move, slot))).toEqual([-0.25, 0, -0.25]);
  input.feed.hold("KeyA");
  input.feed.hold("KeyD");
  input.beginFrame();
  expect(input.axis(controls.move)).toBe(0);
});

test("a diagonal is no faster", () => {
  const input = new Input();
  input.feed.hold("KeyD");
  input.feed.hold("KeyW");
  input.beginFrame();
  expect(input.direction([0, 0], controls.move, controls.climb)).toEqual([1 / Math.SQRT2, -1 / Math.SQRT2]);
});

test("rebinding holds for one app, and can be undone", () => {
  const [rebound, other] = [new Input(), new Input()];
  rebound.bindings.set(controls.jump, ["KeyJ"]);
  for (const input of [rebound, other]) {
    input.feed.hold("KeyJ");
    input.beginFrame();
  }
  expect([rebound.down(controls.jump), other.down(controls.jump)]).toEqual([true, false]);
  rebound.bindings.reset(controls);
  expect(rebound.down(controls.jump)).toBe(false);
});

test("version 1 bindings load, and save the same", () => {
  const { bindings } = new Input();
  bindings.set(controls.climb.negative, ["KeyI"]);
  bindings.load(controls, { ...savedV1, actions: { ...savedV1.actions, removedSince: ["KeyX"] } });
  expect(bindings.get(controls.jump)).toEqual(["KeyJ", "MouseRight"]);
  expect(bindings.get(controls.climb.negative)).toEqual(["KeyW"]);
  expect(bindings.save(controls)).toEqual(savedV1);
});

test.each([
  [null, "not an object"],
  [{ version: 1, actions: [] }, "not an object"],
  [{ version: 2, actions: {} }, "version 2, and this game reads 1"],
  [{ version: 1, actions: { jump: "KeyK" } }, '"jump" is not a list'],
  [{ version: 1, actions: { jump: ["KeyK"], "move.positive": ["d"] } }, 'Did you mean "KeyD"?'],
])("%j is refused, and the controls stay", (saved, message) => {
  const { bindings } = new Input();
  bindings.set(controls.jump, ["KeyJ"]);
  expect(() => bindings.load(controls, saved)).toThrow(message);
  expect(() => bindings.load(controls, saved)).toThrow(BindingsError);
  expect(bindings.get(controls.jump)).toEqual(["KeyJ"]);
});

test("without types, misuse still gets a clear error", () => {
  expect(() => actions({ jump: "Space" as never })).toThrow('"jump" needs a list of controls');
  expect(() => new Input().pressed(controls.move as never)).toThrow("input.axis");
  expect(() => new Input().pressed(undefined as never)).toThrow("an action made by actions()");
});

test("a misspelt action or key is a compile error", () => {
  const result = Bun.spawnSync([process.execPath, "--bun", "run", "tsc", "-p", join(import.meta.dir, "fixtures")]);
  expect([result.stdout.toString(), result.exitCode]).toEqual(["", 0]);
}, 60_000);
