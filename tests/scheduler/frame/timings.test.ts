import { expect, test } from "bun:test";
import { FrameScheduler } from "../../../src/scheduler/index.ts";
import { GpuClock } from "../../../src/scheduler/timing/gpu-clock.ts";
import { NANOSECONDS_PER_STEP } from "../simulated/queue.ts";
import { paint, Scene } from "../simulated/scene.ts";
import { Gate } from "./gate.ts";

test("the report counts every system, pass and wait", () => {
  using scheduler = new FrameScheduler({ size: [256, 256] }).add(paint);
  const { timings } = scheduler;
  scheduler.frame(() => timings.addSystem("move", 1, 2));
  expect(timings.report()).toMatchObject({ systems: {}, passes: {}, frameTime: { max: 0 } });
  timings.enabled = true;
  for (let i = 1; i <= 5; i++) scheduler.frame(() => timings.addSystem("move", 0, i));
  scheduler.finish();
  const { systems, passes, waits, frameTime, cpuTime } = timings.report();
  expect(systems).toEqual({ move: { count: 5, mean: 3, max: 5, last: 5 } });
  expect([passes.paint.cpu, passes.paint.gpu, waits.fence, waits.acquire].map(({ count }) => count)).toEqual([
    5, 5, 5, 5,
  ]);
  expect(Math.min(passes.paint.gpu.max, frameTime.p50, cpuTime.p50)).toBeGreaterThan(0);
});

test("the trace shows a frame's GPU work beside the next frame's CPU work", () => {
  using scheduler = new FrameScheduler({ size: [8, 8] }).add(paint);
  const { timings, device } = scheduler;
  timings.startTrace();
  // The two clocks are aligned by frames that start on an idle GPU.
  for (let i = 0; i < 20; i++) {
    scheduler.frame();
    scheduler.finish();
  }
  using gate = new Gate(device);
  scheduler.frame();
  // Frame 20 runs on the GPU wholly inside frame 21's update. The margins cover the estimate of the clocks' offset.
  const { fence } = scheduler.loop.ring.slotFor(20);
  scheduler.frame(() => {
    Bun.sleepSync(100);
    gate.open();
    fence.wait(100);
    Bun.sleepSync(5);
  });
  scheduler.finish();
  const { traceEvents } = JSON.parse(timings.traceJson());
  const track = (name) => traceEvents.find(({ ph, args }) => ph === "M" && args.name === name).tid;
  const span = (on, name) => traceEvents.find((it) => it.tid === track(on) && it.name === name);
  const [gpu, cpu] = [span("GPU", "frame 20"), span("CPU", "frame 21")];
  expect(gpu.ts).toBeGreaterThan(cpu.ts);
  expect(gpu.ts + gpu.dur).toBeLessThan(cpu.ts + cpu.dur);
  expect(traceEvents.filter(({ name }) => name === "paint")).toHaveLength(44);
});

test.each([36, 64])("GPU times are exact with a %d-bit counter, across its wrap", (timestampBits) => {
  using scene = new Scene({ timestampBits });
  scene.scheduler.timings.enabled = true;
  scene.frames(30);
  const step = NANOSECONDS_PER_STEP / 1e6;
  expect(scene.scheduler.timings.report().passes.paint.gpu).toEqual({ count: 30, mean: step, max: step, last: step });
});

test("a pause longer than the counter's lap does not shift the timeline", () => {
  const clock = new GpuClock(1, 36);
  const at = (milliseconds) => {
    const ticks = (milliseconds * 1e6) % 2 ** 36;
    return clock.advance(ticks % 2 ** 32, Math.floor(ticks / 2 ** 32), milliseconds + 77);
  };
  for (const time of [0, 16, 200_000, 250_000]) expect(at(time)).toBeCloseTo(time, 3);
  expect(clock.offset).toBeCloseTo(77, 3);
});

test("a GPU without timestamps gives CPU times only", () => {
  using scene = new Scene({ timestampBits: 0 });
  scene.scheduler.timings.enabled = true;
  scene.frames(3);
  expect(scene.scheduler.timings.report().passes.paint).toEqual({ cpu: expect.objectContaining({ count: 3 }) });
});

test.each([true, false])("with labels: %p, passes and objects are named for a debugger only if asked", (labels) => {
  using scene = new Scene({}, { labels });
  scene.frames(1);
  expect([...scene.driver.labels]).toEqual(labels ? ["paint"] : []);
  expect(scene.driver.state.all("Fence")[0].name).toBe(labels ? "slot 0 fence" : "");
});
