import { afterAll, beforeAll, expect, test } from "bun:test";
import { Replay } from "../../src/engine/replay/index.ts";
import { loggingGame } from "../engine/replay/session.ts";
import { startX11, type X11Display } from "../support/display.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startPuppet } from "./puppet.ts";

let display: X11Display;
// The developer's own gamepads stay out of it.
const env = () => ({ ...display.env, SDL_GAMECONTROLLER_IGNORE_DEVICES_EXCEPT: "0x0000/0x0000" });
beforeAll(async () => {
  display = await startX11({ width: 800, height: 600 });
});
afterAll(() => display[Symbol.asyncDispose]());

test("real keys: names, text, repeats, and release when the focus goes", async () => {
  await using app = await startPuppet(env(), { title: "Keys", size: [200, 200] });
  const window = await display.findWindow("Keys");
  for (const [key, name] of Object.entries({ q: "KeyQ", Left: "ArrowLeft", Shift_L: "ShiftLeft" })) {
    await display.key(key);
    await app.sees(({ seen }) => seen.presses.shift(), name);
  }

  await app.run(({ input }) => void Object.assign(input, { textEntry: true }));
  await display.type("Hi 5!");
  await app.sees(({ seen }) => seen.text, "Hi 5!");

  await display.keyDown("BackSpace");
  await app.sees(({ seen }) => seen.repeats > 2, true);
  expect(await app.run(({ seen }) => seen.presses.filter((name) => name === "Backspace").length)).toBe(1);
  await window.minimize();
  await app.sees(({ input }) => [input.focused, input.down("Backspace")], [false, false]);
  await display.keyUp("BackSpace");
});

test("a real mouse: position through a letterbox and a camera, buttons, wheel and relative mode", async () => {
  await using app = await startPuppet(env(), { title: "Mouse", size: [400, 200] });
  const window = await display.findWindow("Mouse");
  await app.run(({ input }) => input.setView([0.5, 0, 0, 0.5, -50, 0], [1, 0, 0, 1, 1000, 2000]));
  await window.moveMouse(160, 80);
  await app.sees(({ input: { mouse } }) => [mouse.x, mouse.y, mouse.worldX, mouse.worldY], [30, 40, 1030, 2040]);

  await display.click(4);
  await app.sees(({ seen }) => [seen.wheelY, seen.presses.pop()], [1, "WheelUp"]);
  // SDL ignores a click that comes right after the focus, as it may be the one that gave it.
  await app.run(() => Bun.sleepSync(50));
  await display.click(3);
  await app.sees(({ seen }) => seen.presses.pop(), "MouseRight");

  await app.run(({ input }) => void Object.assign(input.mouse, { relative: true }));
  await app.run(({ seen }) => void Object.assign(seen, { deltaX: 0 }));
  for (let push = 0; push < 6; push++) await display.xdotool("mousemove_relative", 150, 0);
  await app.sees(({ seen }) => seen.deltaX > 800, true);
});

test("gamepads: hot plug, buttons, sticks, triggers, rumble and unplugging", async () => {
  await using app = await startPuppet(env(), { title: "Pads", size: [64, 64] });
  await display.findWindow("Pads");
  const names = (expected: string[]) =>
    app.sees(({ input }) => input.gamepads.map((pad) => (pad.connected ? pad.name : "")).slice(0, 3), expected);
  await app.run(({ gamepads, plugVirtualGamepad: plug }) => void gamepads.push(plug("One"), plug("Two")));
  await names(["One", "Two", ""]);

  await app.run(({ gamepads: [, two] }) => [
    two!.setButton("GamepadNorth", true),
    two!.setAxis("leftY", -32768),
    two!.setAxis("rightX", 3000),
    two!.setAxis("rightTrigger", 32767),
  ]);
  const second = (expected: unknown[]) =>
    app.sees(({ input }) => {
      const { leftY, rightX, rightTrigger } = input.gamepad(1);
      return [input.down("GamepadNorth", 1), input.down("GamepadNorth", 0), leftY, rightX, rightTrigger];
    }, expected);
  await second([true, false, -1, 0, 1]);

  await app.run(({ input }) => input.gamepad(1).rumble(0.02, { strong: 1, weak: 0.5 }));
  await app.sees(({ gamepads }) => gamepads.map(({ rumbles }) => rumbles.flat()), [[], [65535, 32768, 0, 0]]);

  await app.run(({ gamepads }) => gamepads[0]!.unplug());
  await names(["", "Two", ""]);
  await app.run(({ gamepads, plugVirtualGamepad: plug }) => void gamepads.push(plug("Three")));
  await names(["Three", "Two", ""]);
  await app.run(({ gamepads }) => gamepads[1]!.unplug());
  await second([false, false, 0, 0, 0]);

  await app.run(({ open }) => void open({ size: [64, 64] }));
  await app.sees(({ games }) => games[1]!.input.gamepad(0).name, "Three");
});

test("a ninth gamepad gets the first slot that comes free", async () => {
  await using app = await startPuppet(env(), { size: [64, 64] });
  await app.sees(({ frames }) => frames.time.frame > 1, true);
  await app.run(({ gamepads, plugVirtualGamepad: plug }) => void gamepads.push(...[..."abcdefghi"].map(plug)));
  await app.run(({ gamepads }) => gamepads[2]!.unplug());
  await app.sees(({ input }) => input.gamepads.map(({ name }) => name).join(""), "abidefgh");
});

test("play recorded in a window is the same when replayed with none", async () => {
  using folder = scratchFolder();
  await using app = await startPuppet(env());
  await app.run(({ open, Recorder }, path) => {
    const { frames, input } = open({ title: "Record", size: [300, 300] });
    frames.recorder = new Recorder(path, 1);
    input.textEntry = true;
    input.setView([1 / 3, 0, 0, 1 / 3, -7, 0], [0.8, 0.6, -0.6, 0.8, 11, 13]);
  }, folder.path("play.replay"));
  const window = await display.findWindow("Record");
  await window.moveMouse(100, 200);
  await display.key("p", "space");
  await display.click(5);
  await app.sees(({ seen }) => [seen.text, seen.wheelY], ["p ", -1]);
  const recorded = await app.run(({ frames, log, close }) => {
    close(0);
    frames.recorder![Symbol.dispose]();
    return log;
  });

  const replay = new Replay(folder.path("play.replay"));
  const { frames, log } = loggingGame(replay.seed);
  frames.input.setView([5, 0, 0, 5, 0, 0], [1, 0, 0, 1, 0, 0]);
  frames.play(replay);
  expect(log).toEqual(recorded);
  expect(frames.input.mouse.worldX).toBeCloseTo(0.8 * (100 / 3 - 7) - 0.6 * (200 / 3) + 11);
});

test("pumping, input, timers, recording and replaying allocate nothing per frame", async () => {
  using folder = scratchFolder();
  const child = Bun.spawn([process.execPath, `${import.meta.dir}/steady-frames.ts`, folder.path("steady.replay")], {
    // With no collector, every object that was made is still there to count.
    env: { ...env(), BUN_JSC_useGC: "0", SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS: "1" },
  });
  const { live, replayed, control, gamepad } = await child.stdout.json();
  expect(gamepad).toBe(true);
  expect(control).toBeGreaterThanOrEqual(1);
  // The compiler and the counting itself make a few hundred objects in all.
  expect(Math.max(live, replayed)).toBeLessThan(0.5);
});
