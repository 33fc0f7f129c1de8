// What a surface can do and lavapipe's does not. Disposing a Scene checks the driver's rules and looks for leaks.
import { describe, expect, test } from "bun:test";
import { backbuffer, colorAttachment, pass, transferTo, transientImage } from "../../../src/scheduler/index.ts";
import { GpuBuffer, VK } from "../../../src/vk/index.ts";
import { NON_COHERENT, PORTABILITY, PRESENTS_ELSEWHERE, USUAL_GPU } from "../simulated/hardware.ts";
import { paint, paintNumber, Scene } from "../simulated/scene.ts";

const ACQUIRE = "vkAcquireNextImageKHR";
const PRESENT = "vkQueuePresentKHR";
const range = (from, count) => Array.from({ length: count }, (_, i) => from + i);
const scratch = transientImage({ name: "scratch" });
const early = pass({
  name: "early",
  uses: [transferTo(scratch)],
  keep: true,
  record: ({ cmd }) => paintNumber(cmd, scratch, 1),
});

describe("images in any order", () => {
  test.each([
    [1, 6],
    [2, 3],
    [4, 2],
  ])("%d slots and %d images", (overlap, images) => {
    using scene = new Scene({ minImages: images, maxImages: images }, { overlap });
    expect(scene.frames(40)).toEqual(range(0, 40));
  });
});

describe("acquire", () => {
  test.each(["TIMEOUT", "NOT_READY", "ERROR_OUT_OF_DATE_KHR"])("%s drops that frame alone", (result) => {
    using scene = new Scene({}, {}, [early, paint]);
    scene.driver.script(ACQUIRE, VK.SUCCESS, VK[result], VK[result]);
    expect(scene.frames(8)).toEqual([0, 3, 4, 5, 6, 7]);
    expect(scene.window.swapchainsMade).toBe(result === "ERROR_OUT_OF_DATE_KHR" ? 3 : 1);
  });

  test("a frame that got no image is still fenced, and still delivers its reads", async () => {
    using scene = new Scene({}, {}, [early, paint]);
    scene.frames(5);
    scene.driver.script(ACQUIRE, VK.TIMEOUT);
    const read = scene.scheduler.read(backbuffer);
    expect(scene.frames(1)).toEqual([]);
    expect([...(await read).data.subarray(0, 4)]).toEqual([5, 0, 0, 255]);
  });

  test("comes after the earlier passes are submitted", () => {
    const seen = [];
    const note = () => seen.push([scene.driver.queue.submits, scene.driver.count(ACQUIRE)]);
    using scene = new Scene({}, {}, [
      pass({ name: "first", uses: [transferTo(scratch)], keep: true, record: note }),
      pass({ name: "second", uses: [transferTo(backbuffer)], record: note }),
    ]);
    scene.scheduler.frame();
    expect(seen).toEqual([
      [0, 0],
      [1, 1],
    ]);
  });

  test("the barriers chain to both semaphores when the first and last use are in different stages", () => {
    using scene = new Scene({}, {}, [paint, pass({ name: "over", uses: [colorAttachment(backbuffer)] })]);
    expect(scene.frames(6)).toEqual(range(0, 6));
  });
});

describe("SUBOPTIMAL", () => {
  test.each([ACQUIRE, PRESENT])("from %s shows the frame, then makes a new swapchain", (call) => {
    using scene = new Scene();
    scene.driver.script(call, VK.SUBOPTIMAL_KHR);
    expect(scene.frames(1)).toEqual([0]);
    expect(scene.window.swapchainsMade).toBe(1);
    expect(scene.frames(5)).toEqual(range(1, 5));
    expect(scene.window.swapchainsMade).toBe(2);
  });

  test("for ever costs one more swapchain, and a real change of size is still noticed", () => {
    using scene = new Scene({ alwaysSuboptimal: true, whenResized: VK.SUBOPTIMAL_KHR });
    expect(scene.frames(300)).toEqual(range(0, 300));
    expect(scene.window.swapchainsMade).toBe(2);
    scene.window.surfaceSize = { width: 5, height: 6 };
    scene.frames(20);
    expect(scene.window.newest.imageExtent).toEqual({ width: 5, height: 6 });
  });
});

describe("old swapchains", () => {
  test("one that a present found out of date goes when that is safe, with no idle wait", () => {
    using scene = new Scene();
    scene.driver.script(PRESENT, VK.SUCCESS, VK.ERROR_OUT_OF_DATE_KHR);
    expect(scene.frames(12)).toEqual([0, ...range(2, 10)]);
    expect(scene.driver.count("vkDestroySwapchainKHR")).toBe(1);
    expect(scene.driver.queue.idleWaits).toBe(0);
  });

  test("do not pile up in a storm of resizes", () => {
    using scene = new Scene();
    for (let width = 1; width <= 50; width++) {
      scene.window.resize(width, 4);
      scene.scheduler.frame();
      expect(scene.driver.state.all("SwapchainKHR").length).toBeLessThanOrEqual(5);
    }
    expect(scene.window.presents).toBe(50);
  });

  test.each(["ERROR_INITIALIZATION_FAILED", "ERROR_NATIVE_WINDOW_IN_USE_KHR"])(
    "%s is retried, but not for ever",
    (result) => {
      using scene = new Scene();
      scene.frames(1);
      scene.window.resize(9, 9);
      scene.driver.script("vkCreateSwapchainKHR", VK[result], VK[result]);
      expect(scene.frames(4)).toEqual([3, 4]);
      scene.window.resize(8, 8);
      scene.driver.odds = { vkCreateSwapchainKHR: [[VK[result], 1]] };
      expect(() => scene.frames(200)).toThrow(
        `The driver keeps refusing this window: vkCreateSwapchainKHR failed with VK_${result}`,
      );
    },
  );
});

describe("a window with nothing to show in", () => {
  test.each([
    ["minimized", { visible: false }],
    ["0x0", { pixelWidth: 0, pixelHeight: 0 }],
    ["0x0 before its events say so", { surfaceSize: { width: 0, height: 0 } }],
  ])("%s: no swapchain, no GPU work, and it comes back", (_, change) => {
    using scene = new Scene();
    Object.assign(scene.window, change);
    let updates = 0;
    for (let i = 0; i < 5; i++) scene.scheduler.frame(() => updates++);
    expect([updates, scene.window.swapchainsMade, scene.driver.queue.submits]).toEqual([5, 0, 0]);
    Object.assign(scene.window, { visible: true }).resize(7, 7);
    expect(scene.frames(2)).toEqual([5, 6]);
  });

  test("still frees what is disposed, and answers reads", async () => {
    using scene = new Scene();
    scene.frames(3);
    scene.window.visible = false;
    new GpuBuffer(scene.scheduler.device, { size: 4 }).dispose();
    for (let i = 0; i < 3; i++) scene.scheduler.frame();
    expect(scene.driver.count("vkDestroyBuffer")).toBe(1);
    const read = scene.scheduler.read(backbuffer);
    scene.scheduler.frame();
    expect((await read).data[0]).toBe(6);
  });
});

test("a surface with no size of its own follows the window's pixels, within its limits", () => {
  using scene = new Scene({ sizeless: true, maxExtent: 40 });
  scene.frames(1);
  expect(scene.window.newest.imageExtent).toEqual({ width: 16, height: 12 });
  scene.window.resize(64, 24);
  expect(scene.frames(10)).toEqual(range(1, 10));
  expect(scene.window.newest.imageExtent).toEqual({ width: 40, height: 24 });
  expect(scene.window.swapchainsMade).toBe(2);
});

test.each([
  ["no limit on images", { maxImages: 0, minImages: 3 }],
  ["exactly one count of images", { maxImages: 3, minImages: 3 }],
  ["RGBA", { formats: [VK.FORMAT_R8G8B8A8_UNORM] }],
  ["only sRGB", { formats: [VK.FORMAT_R8G8B8A8_SRGB] }],
  ["no transfer usage", { surfaceUsage: VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT }],
  [
    "no opaque alpha",
    { compositeAlpha: VK.COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR | VK.COMPOSITE_ALPHA_INHERIT_BIT_KHR },
  ],
  ["another queue family for presenting", { gpus: [{ ...USUAL_GPU, families: PRESENTS_ELSEWHERE }] }],
  ["a portability driver", { gpus: [{ ...USUAL_GPU, extensions: ["VK_KHR_swapchain", PORTABILITY] }] }],
  ["non-coherent memory", { ...NON_COHERENT, atom: 256, alignment: 4 }],
])("it shows and reads the same with %s", async (_, hardware) => {
  using scene = new Scene(hardware);
  expect(scene.frames(6)).toEqual(range(0, 6));
  const read = scene.scheduler.read(backbuffer);
  scene.frames(1);
  expect([...(await read).data.subarray(0, 4)]).toEqual([6, 0, 0, 255]);
});

test("non-coherent memory is flushed for uploads and for a frame's own data", async () => {
  using scene = new Scene(NON_COHERENT);
  const { scheduler } = scene;
  const buffer = new GpuBuffer(scheduler.device, { data: Uint32Array.of(1, 2) });
  const record = ({ cmd, frame }) => cmd.copy(frame.upload(Uint32Array.of(9)), buffer.range(4));
  scheduler.add(pass({ name: "copy", uses: [transferTo(buffer)], record }));
  const read = scheduler.read(buffer);
  scheduler.frame();
  expect([...new Uint32Array((await read).buffer)]).toEqual([1, 9]);
});

describe("a lost surface", () => {
  test.each([ACQUIRE, PRESENT])("found by %s is made again", (call) => {
    using scene = new Scene();
    scene.driver.script(call, VK.SUCCESS, VK.SUCCESS, VK.ERROR_SURFACE_LOST_KHR);
    expect(scene.frames(6)).toEqual([0, 1, 3, 4, 5]);
    expect(scene.window.surfacesMade).toBe(2);
  });

  test("whose successor the GPU cannot present to is an error each time, and gets no swapchain", () => {
    const family = { ...USUAL_GPU.families[0] };
    using scene = new Scene({ gpus: [{ ...USUAL_GPU, families: [family] }] });
    scene.frames(2);
    scene.window.loseSurface();
    scene.frames(1);
    // Only the query's answer changes: the queue that was made still presents.
    scene.driver.state.hardware.gpus[0].families = [{ ...family, presents: false }];
    for (let i = 0; i < 2; i++) expect(() => scene.scheduler.frame()).toThrow("cannot present to the new one");
    expect(scene.window.swapchainsMade).toBe(1);
  });
});

describe("present modes", () => {
  const { PRESENT_MODE_FIFO_KHR: fifo, PRESENT_MODE_MAILBOX_KHR: mailbox, PRESENT_MODE_IMMEDIATE_KHR: immediate } = VK;
  test.each([
    ["mailbox", "mailbox", [fifo, mailbox, immediate]],
    ["mailbox", "fifo", [fifo, immediate]],
    ["immediate", "mailbox", [fifo, mailbox]],
    ["immediate", "fifo", [fifo]],
  ])("asking for %s while running gives %s", (wanted, given, presentModes) => {
    using scene = new Scene({ presentModes });
    scene.frames(2);
    scene.scheduler.presentMode = wanted;
    expect(scene.frames(2)).toEqual([2, 3]);
    expect(scene.scheduler.presentMode).toBe(given);
    expect(scene.window.newest.presentMode).toBe({ fifo, mailbox, immediate }[given]);
  });
});
