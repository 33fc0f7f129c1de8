import { afterEach, expect, jest, spyOn, test } from "bun:test";
import { FrameScheduler } from "../../../src/scheduler/index.ts";
import { Pacer } from "../../../src/scheduler/timing/pacer.ts";
import { VK } from "../../../src/vk/index.ts";
import { paint, Scene } from "../simulated/scene.ts";
import { Gate } from "./gate.ts";

afterEach(() => jest.restoreAllMocks());

/** A clock that moves only by the sleeps that are asked for, which it returns. */
function pretendClock() {
  const clock = { now: 1000, sleeps: [] };
  spyOn(performance, "now").mockImplementation(() => clock.now);
  spyOn(globalThis, "setTimeout").mockImplementation((next, milliseconds) => {
    clock.sleeps.push(milliseconds);
    clock.now += milliseconds;
    return setImmediate(next);
  });
  return clock;
}

test("a frame cap sleeps away the rest of each frame, and keeps its rate exactly", async () => {
  using scheduler = new FrameScheduler({ size: [8, 8], maxFps: 60 }).add(paint);
  const clock = pretendClock();
  const starts = [];
  const update = () => {
    starts.push(clock.now);
    clock.now += 3;
  };
  await scheduler.run({ frames: 62, update });
  expect(clock.sleeps).toHaveLength(61);
  expect(Math.abs(starts[61] - starts[1] - 1000)).toBeLessThanOrEqual(1);
});

test("after a late frame there is no rush to catch up", () => {
  const clock = pretendClock();
  const pacer = Object.assign(new Pacer(), { maxFps: 100 });
  for (const work of [0, 500, 0, 0]) {
    clock.now += work;
    pacer.schedule(() => {}, "shown");
  }
  expect(clock.sleeps).toEqual([10, 10, 10]);
});

test("a hidden window sleeps between frames, and so does one that gets no image", async () => {
  using scene = new Scene();
  const clock = pretendClock();
  await scene.scheduler.run({ frames: 3 });
  expect(clock.sleeps).toEqual([]);
  scene.driver.script("vkAcquireNextImageKHR", VK.NOT_READY, VK.NOT_READY);
  await scene.scheduler.run({ frames: 3 });
  scene.window.visible = false;
  await scene.scheduler.run({ update: (frame) => frame.number === 8 && scene.scheduler.stop() });
  expect(clock.sleeps).toEqual([4, 4, 50, 50]);
});

test("stop does not wait for a long sleep to end", async () => {
  using scene = new Scene({}, { maxFps: 1 / 3600 });
  const run = scene.scheduler.run();
  scene.scheduler.stop();
  for (let i = 0; i < 3; i++) await new Promise(setImmediate);
  expect(Bun.peek.status(run)).toBe("fulfilled");
  expect(scene.scheduler.frames).toBe(1);
});

test("disposing the scheduler from a callback ends its run", async () => {
  using scene = new Scene();
  await scene.scheduler.run({ update: (frame) => frame.onRetired(() => scene.scheduler.dispose()) });
  expect(scene.scheduler.frames).toBeLessThanOrEqual(2);
});

test("low latency starts a frame only when the last has finished, with one image fewer", () => {
  using scene = new Scene({}, { overlap: 3 });
  const { queue, state } = scene.driver;
  const mostInFlight = () => {
    const counts = [];
    for (let i = 0; i < 8; i++) scene.scheduler.frame(() => counts.push(queue.submits - state.provenSubmit));
    return [Math.max(...counts), scene.window.newest.minImageCount];
  };
  expect(mostInFlight()).toEqual([2, 3]);
  scene.scheduler.lowLatency = true;
  expect(mostInFlight()).toEqual([0, 2]);
});

test("timers and sockets run while the loop waits for the GPU, and between its frames", async () => {
  using server = Bun.listen({
    hostname: "127.0.0.1",
    port: 0,
    socket: { data: (socket, data) => void socket.write(data) },
  });
  const echo = () =>
    new Promise((resolve) => {
      const socket = {
        open: (it) => void it.write("ping"),
        data(it, data) {
          resolve(String(data));
          it.end();
        },
      };
      Bun.connect({ hostname: "127.0.0.1", port: server.port, socket });
    });
  using scheduler = new FrameScheduler({ size: [8, 8], hangLimit: 100 }).add(paint);
  using gate = new Gate(scheduler.device);
  const run = scheduler.run();
  while (scheduler.frames < 2) await Bun.sleep(1);
  expect([await echo(), scheduler.frames]).toEqual(["ping", 2]);
  gate.open();
  while (scheduler.frames < 10) await Bun.sleep(1);
  expect(await echo()).toBe("ping");
  scheduler.stop();
  await run;
});

test("bad settings are refused", async () => {
  using scene = new Scene();
  expect(() => (scene.scheduler.maxFps = 0)).toThrow("maxFps must be above 0");
  expect(() => (scene.scheduler.presentMode = "vsync")).toThrow("Use one of: fifo, mailbox, immediate");
  await expect(scene.scheduler.run({ frames: Number.NaN, update: () => scene.scheduler.stop() })).rejects.toThrow(
    "frames is a count",
  );
  expect(() => new FrameScheduler({ hangLimit: 0 })).toThrow("hangLimit is a number of seconds above 0");
});
