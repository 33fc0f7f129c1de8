// Prints how many heap objects a frame leaves behind: as it is, and with one object added to show that they count.
import { heapStats } from "bun:jsc";
import { actions } from "../../src/engine/input/index.ts";
import { Recorder, Replay } from "../../src/engine/replay/index.ts";
import { Random } from "../../src/engine/time/index.ts";
import { Window } from "../../src/sdl/index.ts";
import { Frames, STEP } from "../support/frames.ts";
import { plugVirtualGamepad } from "./virtual-gamepad.ts";

const COUNT = 4000;
const path = process.argv[2]!;
const controls = actions({ jump: ["Space"], move: { negative: ["GamepadLeftStickLeft"], positive: ["KeyD"] } });
const random = new Random(1);
const frames = new Frames();
const { time, input } = frames;
let total = 0;
frames.fixed = frames.update = () => {
  total += +input.pressed(controls.jump) + input.axis(controls.move) + input.mouse.worldX + random.next();
};
time.every(0.1, () => total++);
time.tween({ duration: 1, repeat: Infinity, ease: "outBounce", update: (value) => (total += value) });

using window = new Window({ size: [64, 64] });
input.attach(window);
window.pump();
window.pump();
const gamepad = plugVirtualGamepad("Busy");
const view = [1, 0, 0, 1, 0, 0];

function liveFrame() {
  gamepad.setAxis("leftX", random.int(-30000, 30000));
  input.feed.press("Space");
  input.feed.moveMouse(random.next(), 1);
  input.setView(view, view);
  window.pump();
  frames.run(1, STEP * 0.7);
}

function objectsPerFrame(frame: () => void) {
  const count = () => Object.values(heapStats().objectTypeCounts).reduce((sum, each) => sum + each);
  for (let index = 0; index < COUNT; index++) frame();
  const before = count();
  for (let index = 0; index < COUNT; index++) frame();
  return (count() - before) / COUNT;
}

frames.recorder = new Recorder(path, 1);
const live = objectsPerFrame(liveFrame);
frames.recorder[Symbol.dispose]();
frames.recorder = undefined;
const replay = new Replay(path);
const replayed = objectsPerFrame(() => replay.nextFrame() && frames.run(1, replay.delta, replay));
const kept: object[] = [];
const control = objectsPerFrame(() => kept.splice(0, 1, {}));
console.log(JSON.stringify({ live, replayed, control, total, gamepad: input.gamepad().leftX !== 0 }));
