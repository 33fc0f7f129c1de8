import { Recorder } from "../../../src/engine/replay/index.ts";
import { Random } from "../../../src/engine/time/index.ts";
import { Frames, STEP } from "../../support/frames.ts";

/** A game that logs all it can learn from time, input and random, in every step and update. */
export function loggingGame(seed: number) {
  const frames = new Frames();
  const { time, input } = frames;
  const { mouse } = input;
  const gamepad = input.gamepad(1);
  const random = new Random(seed);
  const log: unknown[][] = [];
  input.textEntry = true;
  frames.fixed = frames.update = () => {
    if (input.pressed("KeyP")) time.scale = 1.5 - time.scale;
    log.push([
      [time.delta, time.elapsed, time.alpha, random.next()],
      [input.anyPressed(), input.down("Space"), input.repeated("Space"), input.text, input.focused],
      [mouse.x, mouse.y, mouse.worldX, mouse.worldY, mouse.deltaX, mouse.deltaY, mouse.wheelX, mouse.wheelY],
      [gamepad.connected, gamepad.name, gamepad.leftX, input.down("GamepadEast", 1)],
    ]);
  };
  return { frames, log };
}

/** Records five frames that hold every kind of event. fixtures/v1.replay was made by this. */
export function recordSession(path: string) {
  const { frames, log } = loggingGame(42);
  const { feed } = frames.input;
  using recorder = new Recorder(path, 42);
  frames.recorder = recorder;
  feed.hold("Space");
  feed.moveMouse(10.5, 20);
  frames.run(1, STEP / 3);
  frames.input.setView([1, 0, 0, 1, 0, 0], [2, 0, 0, 2, 100, -50]);
  feed.type("né 🎮");
  feed.press("MouseRight");
  frames.run(1, STEP / 3);
  feed.connectGamepad(1, "Pad ü");
  feed.hold("GamepadEast", 1);
  feed.tilt("leftX", -0.7, 1);
  feed.scroll(0.5, -2);
  frames.run(1, 0.05);
  feed.disconnectGamepad(1);
  feed.focus(false);
  frames.run(1, 7);
  frames.run();
  return log;
}
