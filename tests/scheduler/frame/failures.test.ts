// Failures that lavapipe cannot be made to have.
import { expect, test } from "bun:test";
import {
  backbuffer,
  FrameScheduler,
  GpuError,
  PassError,
  pass,
  transferTo,
  transientImage,
} from "../../../src/scheduler/index.ts";
import { Device, GpuBuffer, VK } from "../../../src/vk/index.ts";
import { SimulatedDriver } from "../simulated/driver.ts";
import { MIB } from "../simulated/hardware.ts";
import { paint, Scene } from "../simulated/scene.ts";

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

test.each([
  ["vkQueueSubmit2", "ERROR_DEVICE_LOST", "device-lost"],
  ["vkQueuePresentKHR", "ERROR_DEVICE_LOST", "device-lost"],
  ["vkQueueSubmit2", "ERROR_OUT_OF_DEVICE_MEMORY", "out-of-memory"],
  ["vkEndCommandBuffer", "ERROR_OUT_OF_HOST_MEMORY", "out-of-memory"],
])(
  "%s failing with %s names the frame and the pass, rejects reads, and lets all be freed",
  async (call, result, kind) => {
    using scene = new Scene();
    const { scheduler, driver } = scene;
    scene.frames(3);
    const buffer = new GpuBuffer(scheduler.device, { data: new Uint8Array(4) });
    scheduler.finish();
    const read = scheduler.read(buffer).catch((error) => error);
    driver.script(call, VK[result]);
    const error = await scheduler.run().catch((error) => error);
    expect(error).toBeInstanceOf(GpuError);
    expect(error).toMatchObject({ kind, frame: 3, pass: "paint", expected: true });
    expect(error.message).toContain(`in frame 3, last pass "paint": ${call} failed with VK_${result}`);
    expect(await read).toBe(error);
    expect(thrownBy(() => scheduler.frame())).toBe(error);
  },
);

test("a loss found while waiting blames the frame that was waited for", () => {
  using scene = new Scene();
  for (let i = 0; i < 5; i++) scene.scheduler.frame();
  scene.driver.script("vkWaitForFences", VK.ERROR_DEVICE_LOST);
  expect(thrownBy(() => scene.scheduler.frame())).toMatchObject({ kind: "device-lost", frame: 3, pass: "paint" });
});

test("running out of memory for a resource leaves the ring usable", () => {
  using scene = new Scene({ heaps: [16 * MIB, 16 * MIB] });
  const greedy = ({ device }) => new GpuBuffer(device, { size: 20 * MIB });
  expect(thrownBy(() => scene.scheduler.frame(greedy))).toMatchObject({ kind: "out-of-memory", frame: 0 });
  expect(scene.frames(2)).toEqual([0, 1]);
});

test("a read is rejected if the frame's images cannot be made", async () => {
  const huge = transientImage({ name: "huge", size: [4096, 4096] });
  using scene = new Scene({ heaps: [16 * MIB, 16 * MIB] }, {}, [pass({ name: "fill", uses: [transferTo(huge)] })]);
  const read = scene.scheduler.read(huge).catch((error) => error);
  expect(thrownBy(() => scene.scheduler.frame())).toMatchObject({ kind: "out-of-memory" });
  expect(await Promise.race([read, Bun.sleep(0)])).toBeInstanceOf(Error);
});

test("slow frames are no hang, however many there are", () => {
  using scene = new Scene({}, { hangLimit: 1, overlap: 1 });
  for (let i = 0; i < 4; i++) {
    // Four fifths of the limit, in waits of 4 ms.
    scene.driver.queue.stalledWaits = 200;
    scene.scheduler.frame();
  }
  expect(scene.frames(1)).toEqual([4]);
});

test("a hang is reported, and shutting down neither waits for the GPU nor frees what it uses", () => {
  const driver = new SimulatedDriver();
  const device = new Device(driver.options);
  const scheduler = new FrameScheduler({ device, hangLimit: 1 }).add(paint);
  driver.queue.stalledWaits = 1000;
  const error = thrownBy(() => {
    for (let i = 0; i < 3; i++) scheduler.frame();
  });
  expect(error).toMatchObject({ kind: "hang", frame: 0, pass: "paint" });
  driver.queue.stalledWaits = Number.POSITIVE_INFINITY;
  scheduler.dispose();
  device.dispose();
  expect(driver.state.violations).toEqual([]);
});

test.each(["before", "after"])("a pass that throws %s the acquire leaves no image or semaphore dangling", (when) => {
  const faulty = pass({
    name: "faulty",
    uses: when === "after" ? [transferTo(backbuffer)] : [],
    record({ frame }) {
      if (frame.number === 1) throw new Error("oops");
    },
  });
  using scene = new Scene({}, {}, [faulty, paint]);
  scene.frames(1);
  const error = thrownBy(() => scene.scheduler.frame());
  expect(error).toBeInstanceOf(PassError);
  expect(error.message).toBe('Pass "faulty" threw: oops');
  expect([scene.window.held, scene.window.presents]).toEqual([0, when === "after" ? 2 : 1]);
  expect(scene.frames(4)).toEqual([2, 3, 4, 5]);
});

test("a callback that changes the overlap does not put a frame on a slot in flight", () => {
  using scene = new Scene({}, { overlap: 3 });
  const { scheduler } = scene;
  scheduler.frame((frame) => frame.onRetired(() => (scheduler.overlap = 2)));
  for (let i = 0; i < 6; i++) scheduler.frame();
  expect(scheduler.overlap).toBe(2);
  expect(scene.frames(1)).toEqual([7]);
});

test("callbacks never run in the middle of a frame, even when a new surface has to wait for the GPU", () => {
  using scene = new Scene({}, { overlap: 4 });
  const { scheduler } = scene;
  const other = pass({ name: "other", uses: [] });
  scene.window.loseSurface();
  scheduler.frame((frame) => frame.onRetired(() => scheduler.add(other).finish()));
  scheduler.frame();
  expect(scene.frames(1)).toEqual([2]);
  expect(scheduler.plan.passes).toContain("other");
});
