import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { EventKind, InputEvents } from "../../../src/engine/input/events.ts";
import { Recorder, Replay, ReplayError } from "../../../src/engine/replay/index.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { loggingGame, recordSession } from "./session.ts";

const FIXTURE = join(import.meta.dir, "fixtures/v1.replay");
const good = readFileSync(FIXTURE);

test("the version 1 fixture plays as it was recorded, whatever the live input and view", () => {
  using folder = scratchFolder();
  const replay = new Replay(FIXTURE);
  expect(replay).toMatchObject({ seed: 42, frameCount: 5, complete: true });
  const { frames, log } = loggingGame(replay.seed);
  frames.input.setView([3, 0, 0, 3, 1, 1], [9, 0, 0, 9, 1, 1]);
  frames.input.feed.hold("KeyP");
  frames.input.feed.moveMouse(1, 1);
  frames.play(replay);
  expect(log).toEqual(recordSession(folder.path("new folder/again.replay")));
  expect(frames.input.mouse).toMatchObject({ x: 10.5, worldX: 121, worldY: -10 });
  expect(readFileSync(folder.path("new folder/again.replay"))).toEqual(good);
});

test("the fixture holds every kind of event", () => {
  const replay = new Replay(FIXTURE);
  const kinds = new Set<number>();
  while (replay.nextFrame()) {
    for (let index = 0; index < replay.events.length; index++) kinds.add(replay.events.at(index).kind);
  }
  expect(kinds).toEqual(new Set(Object.values(EventKind)));
});

test("a frame larger than the recorder's buffer is kept whole", () => {
  using folder = scratchFolder();
  const events = new InputEvents();
  events.add(EventKind.text).text = "é".repeat(9000);
  for (let count = 0; count < 3000; count++) events.add(EventKind.wheel, count, 1);
  using recorder = new Recorder(folder.path("big"), -1);
  recorder.writeFrame(1, events);
  const replay = new Replay(folder.path("big"));
  replay.nextFrame();
  expect([replay.seed, replay.events.at(0).text, replay.events.at(3000).operands[0]]).toEqual([
    -1,
    events.at(0).text,
    2999,
  ]);
});

test("a change to any byte is refused, by the file's name", () => {
  using folder = scratchFolder();
  for (let index = 0; index < good.length; index++) {
    const path = folder.write("bad.replay", Uint8Array.from(good).with(index, good[index]! ^ 0x10));
    expect(() => new Replay(path), `byte ${index}`).toThrow(`Cannot replay ${path}: it is `);
  }
});

test("a file cut anywhere plays its whole frames, or says that it has none", () => {
  using folder = scratchFolder();
  const outcomes = new Set<unknown>();
  for (let size = 0; size < good.length; size++) {
    try {
      const replay = new Replay(folder.write("cut", good.subarray(0, size)));
      outcomes.add(replay.complete ? "complete" : replay.frameCount);
    } catch (error) {
      outcomes.add((error as Error).message.includes("ends before its first frame") ? 0 : error);
    }
  }
  expect([...outcomes]).toEqual([0, 1, 2, 3, 4, 5]);
  const zeroed = folder.write("zeroed", Buffer.concat([good.subarray(0, -12), Buffer.alloc(4096)]));
  expect(new Replay(zeroed)).toMatchObject({ frameCount: 5, complete: false });
});

test("a recording survives a killed process, to its last frame", async () => {
  using folder = scratchFolder();
  const crash = `
    import { InputEvents } from "../../../src/engine/input/events.ts";
    import { Recorder } from "../../../src/engine/replay/index.ts";
    const recorder = new Recorder(process.argv[1], 9);
    for (let frame = 0; frame < 100; frame++) recorder.writeFrame(0.01, new InputEvents());
    process.kill(process.pid, "SIGKILL");`;
  const child = Bun.spawn([process.execPath, "-e", crash, folder.path("crash")], { cwd: import.meta.dir });
  await child.exited;
  expect(child.signalCode).toBe("SIGKILL");
  expect(new Replay(folder.path("crash"))).toMatchObject({ seed: 9, frameCount: 100, complete: false });
}, 60_000);

test("each kind of wrong file gets its own reason", () => {
  using folder = scratchFolder();
  const open = (content: string | Uint8Array) => () => new Replay(folder.write("wrong", content));
  expect(() => new Replay(folder.path("absent"))).toThrow("there is no such file");
  expect(() => new Replay(folder.root)).toThrow("it is a folder");
  expect(open("{}")).toThrow("not a Framewheel replay");
  expect(open(Uint8Array.from(good).with(8, 2))).toThrow("the newer format 2");
  expect(open(Buffer.concat([good, good]))).toThrow(`damaged at byte ${good.length}, after 5 good frames`);
  expect(open("{}")).toThrow(ReplayError);
});

test("an event that is out of range is refused, though its checksum is right", () => {
  using folder = scratchFolder();
  const events = new InputEvents();
  events.add(EventKind.gamepadDisconnected, 99);
  using recorder = new Recorder(folder.path("odd"), 1);
  recorder.writeFrame(0.01, events);
  expect(() => new Replay(folder.path("odd"))).toThrow("damaged");
});

test("recording replaces a replay, but no other file", () => {
  using folder = scratchFolder();
  const source = folder.write("main.ts", "my game");
  expect(() => new Recorder(source, 1)).toThrow("a file that is not a replay");
  expect(readFileSync(source, "utf8")).toBe("my game");
  recordSession(folder.write("old", Buffer.concat([good, good])));
  expect(new Replay(folder.path("old")).complete).toBe(true);
});

test("a full disk is an expected failure", () => {
  expect(() => new Recorder("/dev/full", 1)).toThrow("the disk is full");
});
