import { expect, test } from "bun:test";
import { join } from "node:path";
import { Device, Fence, GpuEvent, Semaphore, TimelineSemaphore, VK } from "framewheel/vk";
import { BEFORE_COPY, manualKit, TRANSFER, words } from "./support.ts";

const PATIENCE = 100;

test("a fence has a status, a reset, and waits for all or any with a timeout", () => {
  using device = new Device();
  const [on, off] = [new Fence(device, { signaled: true }), new Fence(device)];
  expect([on.signaled, off.signaled, on.wait(0), off.wait(0.001)]).toEqual([true, false, true, false]);
  expect(Fence.wait([on, off], { timeout: 0.001 })).toBe(false);
  expect(Fence.wait([off, on], { timeout: Number.POSITIVE_INFINITY, until: "any" })).toBe(true);
  on.reset();
  expect(Fence.wait([off, on], { timeout: 0.001, until: "any" })).toBe(false);
  expect(() => on.wait(-1)).toThrow("seconds");
  expect(() => Fence.wait([on], { timeout: 0, until: "some" })).toThrow("all, any");
});

test("a timeline holds a submit until the CPU signals, and the awaited fence lets timers run", async () => {
  using device = new Device();
  const { source, result, fence, copyOut } = manualKit(device);
  const timeline = new TimelineSemaphore(device, { value: 5 });
  copyOut().submit({ wait: [{ semaphore: timeline, value: 6 }], signal: [{ semaphore: timeline, value: 9 }], fence });
  expect([await fence.waitAsync(0.01), timeline.wait(9, 0.001), timeline.value]).toEqual([false, false, 5]);
  // Only this timer can end the wait, and the copy sees what it wrote after the submit.
  setTimeout(() => {
    source.write(Uint32Array.of(42));
    timeline.signal(6);
  }, 1);
  expect([await fence.waitAsync(PATIENCE), await timeline.waitAsync(9, PATIENCE)]).toEqual([true, true]);
  expect([words(result.read()), timeline.value]).toEqual([[42], 9]);
  expect(() => timeline.signal(9)).toThrow("can only grow");
  expect(() => timeline.signal(9.5)).toThrow("whole number");
  expect(() => copyOut().submit({ wait: [{ semaphore: timeline }] })).toThrow("give the value");
});

test("a binary semaphore orders two submits, which without it are a hazard", () => {
  using device = new Device();
  const { pool, source, result, fence, copyOut } = manualKit(device);
  const fillThenCopy = (uses) => {
    const first = pool.begin();
    first.fill(source, 7);
    first.submit({ signal: uses });
    copyOut().submit({ wait: uses, fence });
  };
  fillThenCopy([{ semaphore: new Semaphore(device), stages: TRANSFER }]);
  expect([fence.wait(PATIENCE), words(result.read())]).toEqual([true, [7]]);
  fence.reset();
  expect(() => fillThenCopy([])).toThrow("READ-AFTER-WRITE");
});

test("a submit that would hang or misuse its fence is refused", () => {
  using device = new Device();
  const { result, copyOut } = manualKit(device);
  const cmd = copyOut();
  const fence = new Fence(device, { name: "old", signaled: true });
  expect(() => cmd.submit({ fence })).toThrow('"old" is still signalled');
  fence.reset();
  cmd.submit({ fence });
  expect([fence.wait(PATIENCE), words(result.read())]).toEqual([true, [0]]);
  expect(() => cmd.submit()).toThrow("no longer recording");
  expect(() => copyOut().submit({ wait: [{ semaphore: new Semaphore(device) }] })).toThrow("no way to be signaled");
});

test("commands set, wait for and reset an event, and without the wait the copy is a hazard", () => {
  using device = new Device();
  const { pool, source, result, fence, copyOut } = manualKit(device);
  const [used, left] = [new GpuEvent(device), new GpuEvent(device)];
  const cmd = pool.begin();
  cmd.fill(source, 8);
  cmd.setEvent(used, BEFORE_COPY);
  cmd.setEvent(left, BEFORE_COPY);
  cmd.waitEvent(used, BEFORE_COPY);
  cmd.resetEvent(used, TRANSFER);
  copyOut(cmd).submit({ fence });
  expect([fence.wait(PATIENCE), words(result.read()), used.isSet, left.isSet]).toEqual([true, [8], false, true]);

  const careless = pool.begin();
  careless.fill(source, 9);
  careless.setEvent(used, BEFORE_COPY);
  expect(() => copyOut(careless).submit()).toThrow("READ-AFTER-WRITE");
});

test("the CPU sets and resets an event that commands wait for", () => {
  using device = new Device();
  const { pool, source, result, fence, copyOut } = manualKit(device);
  const event = new GpuEvent(device);
  const cmd = pool.begin();
  cmd.waitEvent(event, {
    ...BEFORE_COPY,
    srcStages: VK.PIPELINE_STAGE_2_HOST_BIT,
    srcAccess: VK.ACCESS_2_HOST_WRITE_BIT,
  });
  copyOut(cmd);
  expect(event.isSet).toBe(false);
  source.write(Uint32Array.of(10));
  event.set();
  cmd.submit({ fence });
  expect([fence.wait(PATIENCE), words(result.read()), event.isSet]).toEqual([true, [10], true]);
  event.reset();
  expect(event.isSet).toBe(false);
});

test("examples/sync.ts shows each, clean under validation, with the usual flags", () => {
  const example = join(import.meta.dir, "../../examples/sync.ts");
  const run = Bun.spawnSync([process.execPath, example, "--validate", "--headless", "--frames", "3", "--gpu", "cpu"]);
  expect(run.stderr.toString()).toBe("");
  expect(run.stdout.toString().trim().split("\n")).toEqual([
    "binary semaphore: 1",
    "event set by commands: 2",
    "event set by the CPU: 3",
    "event is set: true, after a reset: false",
    "before the signal, all fences: false, any fence: true",
    "timeline semaphore: 4",
  ]);
  expect(run.exitCode).toBe(0);
});
