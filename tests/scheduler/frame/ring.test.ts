// On lavapipe, with validation.
import { describe, expect, spyOn, test } from "bun:test";
import {
  backbuffer,
  colorAttachment,
  depthAttachment,
  FrameScheduler,
  pass,
  transferFrom,
  transferTo,
  transientImage,
} from "../../../src/scheduler/index.ts";
import { Device, GpuBuffer, GpuImage } from "../../../src/vk/index.ts";
import { paint } from "../simulated/scene.ts";
import { Gate } from "./gate.ts";

const size = [8, 8];
const words = (bytes) => [...new Uint32Array(bytes.buffer)];
const noise = (length) => new Uint8Array(length).map((_, i) => (i * 31 + (i >> 9)) & 255);

function copier(source, target) {
  const record = ({ cmd }) => cmd.copy(source(), target);
  return pass({ name: "copy", uses: [transferTo(target)], record });
}

describe("while frames are in flight", () => {
  test("each reads the data of its own time, though the source is rewritten, replaced and disposed", async () => {
    using scheduler = new FrameScheduler({ size, overlap: 4 });
    const { device } = scheduler;
    const target = new GpuBuffer(device, { size: 4 });
    let source = new GpuBuffer(device, { data: Uint32Array.of(1) });
    scheduler.add(copier(() => source, target));
    using gate = new Gate(device);
    const reads = [];
    const frame = () => scheduler.frame(() => reads.push(scheduler.read(target)));
    frame();
    source.write(Uint32Array.of(2));
    frame();
    source.dispose();
    source = new GpuBuffer(device, { data: Uint32Array.of(3) });
    frame();
    source.dispose();
    gate.open();
    scheduler.finish();
    expect((await Promise.all(reads)).flatMap(words)).toEqual([1, 2, 3]);
  });

  test("the backbuffer can be resized", async () => {
    using scheduler = new FrameScheduler({ size, overlap: 3 }).add(paint);
    using gate = new Gate(scheduler.device);
    const reads = [3, 5, 7].map((width) => {
      scheduler.resize(width, 2);
      const read = scheduler.read(backbuffer);
      scheduler.frame();
      return read;
    });
    gate.open();
    expect((await Promise.all(reads)).map(({ width, data }) => [width, data.at(-4)])).toEqual([
      [3, 0],
      [5, 1],
      [7, 2],
    ]);
  });

  test("images that consecutive frames share are ordered between them", async () => {
    const depth = transientImage({ name: "depth", format: "depth32float" });
    const color = transientImage({ name: "color" });
    const clear = [0, 0, 0, 1];
    using scheduler = new FrameScheduler({ size, overlap: 4 }).add(
      pass({ name: "draw", uses: [colorAttachment(color, { clear }), depthAttachment(depth, { clear: 1 })] }),
      pass({
        name: "show",
        uses: [transferFrom(color), transferTo(backbuffer)],
        record: ({ cmd }) => cmd.copy(color, backbuffer),
      }),
    );
    const reads = [];
    for (let i = 0; i < 6; i++) {
      clear[0] = i / 255;
      scheduler.frame(() => reads.push(scheduler.read(backbuffer)));
    }
    expect((await Promise.all(reads)).map(({ data }) => data[0])).toEqual([0, 1, 2, 3, 4, 5]);
  });

  test("uploads of any size go ahead with no wait, and their staging memory is given back", async () => {
    using scheduler = new FrameScheduler({ size }).add(paint);
    const { device } = scheduler;
    const waits = ["vkDeviceWaitIdle", "vkQueueWaitIdle", "vkWaitForFences"].map(
      (name) => device.vk[name] && spyOn(device.vk, name),
    );
    const [bytes, pixels] = [noise(20_000_001), noise(1023 * 1025 * 4)];
    using gate = new Gate(device);
    const big = new GpuBuffer(device, { data: bytes });
    const tiny = new GpuBuffer(device, { data: Uint8Array.of(7) });
    scheduler.frame();
    const image = new GpuImage(device, { size: [1023, 1025], data: pixels });
    const reads = [big, tiny, image].map((resource) => scheduler.read(resource));
    scheduler.frame();
    expect(waits.map((wait) => wait.mock.calls.length)).toEqual([0, 0, 0]);
    gate.open();
    const [first, second, third] = await Promise.all(reads);
    expect([Buffer.from(first).equals(bytes), second[0], Buffer.from(third.data).equals(pixels)]).toEqual([
      true,
      7,
      true,
    ]);
    for (const resource of [big, tiny, image]) resource.dispose();
    scheduler.finish();
    expect(device.memory.used).toBeLessThan(1 << 20);
  });

  test("a read waits for its frame, and needs no further one", async () => {
    using scheduler = new FrameScheduler({ size }).add(paint);
    using gate = new Gate(scheduler.device);
    const read = scheduler.read(backbuffer);
    scheduler.frame();
    await Bun.sleep(5);
    expect(Bun.peek.status(read)).toBe("pending");
    gate.open();
    expect(await read).toMatchObject({ width: 8, height: 8, format: "rgba8unorm" });
  });
});

describe("writes from inside a pass", () => {
  test("come after those from before the frame", async () => {
    using scheduler = new FrameScheduler({ size });
    const image = new GpuImage(scheduler.device, { size: [2, 1], data: Uint32Array.of(1, 2) });
    scheduler.add(pass({ name: "atlas", uses: [], record: () => image.write(Uint32Array.of(3), { x: 1 }) }));
    const read = scheduler.read(image);
    scheduler.frame();
    expect(words((await read).data)).toEqual([1, 3]);
  });

  test("that wait for the next frame are dropped with their buffer", () => {
    using scheduler = new FrameScheduler({ size, overlap: 1 });
    const buffer = new GpuBuffer(scheduler.device, { size: 4 });
    const record = () => {
      buffer.write(Uint32Array.of(1));
      buffer.dispose();
    };
    scheduler.add(pass({ name: "once", uses: [transferTo(buffer)], when: () => !buffer.disposed, record }));
    scheduler.frame();
    const copies =
      scheduler.device.vk.vkCmdCopyBuffer && spyOn(scheduler.device.vk, "vkCmdCopyBuffer").mockImplementation(() => {});
    scheduler.frame();
    expect(copies).not.toHaveBeenCalled();
  });
});

test("what a first write leaves out is zero, to the last odd byte", async () => {
  using scheduler = new FrameScheduler({ size });
  new GpuBuffer(scheduler.device, { data: new Uint8Array(7).fill(9) }).dispose();
  scheduler.finish();
  const buffer = new GpuBuffer(scheduler.device, { size: 7 });
  buffer.write(Uint8Array.of(1));
  const read = scheduler.read(buffer);
  scheduler.finish();
  expect([...(await read)]).toEqual([1, 0, 0, 0, 0, 0, 0]);
});

test("use after dispose is a JavaScript error", async () => {
  const scheduler = new FrameScheduler({ size });
  const { device } = scheduler;
  const [source, target] = ["source", "target"].map((name) => new GpuBuffer(device, { name, data: new Uint8Array(4) }));
  let kept = new Float32Array(1);
  scheduler.add(copier(() => source, target)).frame((frame) => (kept = frame.allocate(16).f32));
  source.dispose();
  scheduler.finish();
  const gone = '"source" was used after it was disposed';
  expect(() => scheduler.frame()).toThrow(gone);
  expect(() => source.write(new Uint8Array(4))).toThrow(gone);
  await expect(scheduler.read(source)).rejects.toThrow(gone);
  scheduler.dispose();
  expect(kept.length).toBe(0);
  expect(() => scheduler.frame()).toThrow("This scheduler was disposed");
  expect(() => new GpuBuffer(device, { size: 4 })).toThrow("This device was used after it was disposed");
});

test("after update or a pass throws, the next frames are right", async () => {
  const fail = () => {
    throw new Error("oops");
  };
  using scheduler = new FrameScheduler({ size }).add(
    pass({ name: "faulty", uses: [colorAttachment(backbuffer)], record: ({ frame }) => frame.number === 0 && fail() }),
    paint,
  );
  expect(() => scheduler.frame(fail)).toThrow("oops");
  expect(() => scheduler.frame()).toThrow('Pass "faulty" threw: oops');
  await scheduler.run({ frames: 3 });
  expect((await scheduler.lastPicture()).data[0]).toBe(3);
});

test("a callback that throws keeps no other from running, and its error reaches the next caller", async () => {
  using scheduler = new FrameScheduler({ size }).add(paint);
  const read = scheduler.read(backbuffer);
  scheduler.frame((frame) =>
    frame.onRetired(() => {
      throw new Error("oops");
    }),
  );
  expect((await read).width).toBe(8);
  expect(() => scheduler.frame()).toThrow("oops");
  scheduler.frame();
});

test("the overlap can change while running", async () => {
  using scheduler = new FrameScheduler({ size }).add(paint);
  const [reads, slots] = [[], []];
  await scheduler.run({
    frames: 16,
    update(frame) {
      reads.push(scheduler.read(backbuffer));
      slots.push(frame.slot);
      scheduler.overlap = [4, 1, 3, 2][frame.number >> 2];
    },
  });
  expect(slots).toEqual([0, 1, 2, 3, 0, 0, 0, 0, 0, 0, 1, 2, 0, 1, 0, 1]);
  expect((await Promise.all(reads)).map(({ data }) => data[0])).toEqual([...slots.keys()]);
  expect(() => (scheduler.overlap = 5)).toThrow("overlap must be a whole number from 1 to 4");
});

test("shutdown finishes what is in flight and leaves nothing on the device", async () => {
  using device = new Device();
  const scheduler = new FrameScheduler({ device, size, overlap: 3 }).add(paint);
  scheduler.timings.enabled = true;
  const buffer = new GpuBuffer(device, { data: Uint32Array.of(5) });
  const inFlight = scheduler.read(backbuffer);
  scheduler.frame((frame) => frame.allocate(1 << 20));
  const [loose, tooLate] = [scheduler.read(buffer), scheduler.read(backbuffer).catch((error) => error.message)];
  buffer.dispose();
  scheduler.dispose();
  expect([device.undisposed, device.memory.used]).toEqual([[], 0]);
  expect([(await inFlight).width, words(await loose)]).toEqual([8, [5]]);
  expect(await tooLate).toContain("disposed before a frame could deliver this read");
});
