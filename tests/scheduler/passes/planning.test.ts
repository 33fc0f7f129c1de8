import { afterAll, expect, test } from "bun:test";
import { inflateSync } from "node:zlib";
import * as S from "framewheel/scheduler";
import { Device, GpuBuffer, GpuImage, GraphicsPipeline } from "framewheel/vk";
import { glsl, pixelAt, readAfterFrame, words } from "../../vk/support.ts";
import { clears, copies, declares, linesOf, runFrames, smallScheduler } from "./support.ts";

const device = new Device();
afterAll(() => device.dispose());

const [a, b, c, d] = [..."abcd"].map((name) => S.transientImage({ name }));
const frameNumber = ({ number }) => (number + 1) / 255;
const redAfterFrame = async (scheduler, image) => (await readAfterFrame(scheduler, image)).data[0];

test("passes run in the order added, unless before or after says otherwise", () => {
  using scheduler = smallScheduler({ device });
  const named = (name, options) => S.pass({ name, uses: [], ...options });
  const ui = named("ui");
  scheduler.add(
    named("debug", { after: [ui, "scene"] }),
    named("scene"),
    ui,
    named("sky", { before: "scene" }),
    named("last"),
  );
  scheduler.frame();
  expect(scheduler.plan.passes).toEqual(["sky", "scene", "ui", "debug", "last"]);
});

test("what nobody uses is dropped, back along the chain, until it is kept or read", async () => {
  using scheduler = smallScheduler({ device });
  const covered = S.pass({ name: "cover", uses: [S.colorAttachment(S.backbuffer, { clear: "blue" })] });
  scheduler.add(
    clears("a", a),
    copies("b", a, b),
    clears("kept", c, { keep: true }),
    clears("hidden", S.backbuffer),
    covered,
  );
  scheduler.frame();
  expect(scheduler.plan.passes).toEqual(["kept", "cover"]);
  expect(await redAfterFrame(scheduler, b)).toBe(255);
  scheduler.frame();
  expect(scheduler.plan.passes).toEqual(["kept", "cover"]);
});

test("steady frames and known switches are not planned again; a resize or a new pass is", () => {
  using scheduler = smallScheduler({ device, overlap: 3 });
  const history = S.historyImage({ name: "history" });
  const ran = [];
  const odd = S.pass({
    name: "odd",
    uses: [S.colorAttachment(a)],
    when: ({ frame }) => frame.number % 2 === 1,
    record: ({ frame }) => ran.push(frame.number),
  });
  scheduler.add(copies("a", history.previous, a), odd, copies("history", a, history), copies("show", a, S.backbuffer));
  const plansIn = (frames) => {
    const before = scheduler.loop.planner.planned;
    runFrames(scheduler, frames);
    return scheduler.loop.planner.planned - before;
  };
  expect(plansIn(6)).toBeGreaterThan(0);
  expect(ran).toEqual([1, 3, 5]);
  expect(plansIn(20)).toBe(0);
  scheduler.resize(8, 8);
  expect([plansIn(6) > 0, plansIn(20)]).toEqual([true, 0]);
  scheduler.add(declares("new"));
  expect([plansIn(6) > 0, plansIn(20)]).toEqual([true, 0]);
});

test("a pass added in the middle of planning joins the next frame", () => {
  using scheduler = smallScheduler({ device });
  const when = ({ frame }) => frame.number > 0 || scheduler.add(declares("late"));
  scheduler.add(clears("first", S.backbuffer, { when })).frame();
  expect(scheduler.plan.passes).toEqual(["first"]);
  scheduler.frame();
  expect(scheduler.plan.passes).toEqual(["first", "late"]);
});

test("load and store follow from the uses", () => {
  using scheduler = smallScheduler({ device });
  const depth = S.transientImage({ name: "depth", format: "depth32float" });
  const passes = [
    declares("fresh", S.colorAttachment(a), S.depthAttachment(depth)),
    declares("over", S.colorAttachment(a), S.depthAttachment(depth, { readOnly: true })),
    declares(
      "whole",
      S.sampled(a),
      S.colorAttachment(S.backbuffer, { overwrite: true }),
      S.depthAttachment(depth, { clear: 0 }),
    ),
  ];
  scheduler.add(...passes).frame();
  const operations = ({ name }) =>
    linesOf(scheduler, name).flatMap((line) => /load (\w+), store (\w+)/.exec(line)?.slice(1).join(" ") ?? []);
  expect(passes.map(operations)).toEqual([
    ["CLEAR STORE", "CLEAR STORE"],
    ["LOAD STORE", "LOAD NONE"],
    ["DONT_CARE STORE", "CLEAR DONT_CARE"],
  ]);
});

test("a clear colour in an array is read again each frame", async () => {
  using scheduler = smallScheduler({ device });
  const clear = [0.2, 0, 0];
  scheduler.add(declares("clear", S.colorAttachment(a, { clear })));
  expect(pixelAt(await readAfterFrame(scheduler, a), 3, 3)).toEqual([51, 0, 0, 255]);
  clear[0] = 0.4;
  expect(await redAfterFrame(scheduler, a)).toBe(102);
});

test("managed images follow the backbuffer's size, down to one pixel", async () => {
  using scheduler = smallScheduler({ device, size: [16, 8] });
  const images = [{ scale: 0.5 }, { size: [3, 5] }, { mips: 3 }].map((options, i) =>
    S.transientImage({ name: `${i}`, ...options }),
  );
  scheduler.add(...images.map((image) => clears(image.name, image)));
  const sizes = async () => {
    const reads = images.map((image) => scheduler.read(image));
    scheduler.frame();
    return (await Promise.all(reads)).map(({ width, height }) => `${width}x${height}`);
  };
  expect(await sizes()).toEqual(["8x4", "3x5", "16x8"]);
  scheduler.resize(1, 1);
  expect(await sizes()).toEqual(["1x1", "3x5", "4x1"]);
});

test("images with disjoint lifetimes share memory, and removing their passes frees it", async () => {
  using scheduler = smallScheduler({ size: [256, 256] });
  const result = S.persistentBuffer({ name: "result", size: 4 });
  const dot = S.transientImage({ name: "dot", size: [1, 1] });
  const chain = [
    clears("a", a, {}, frameNumber),
    copies("b", a, b),
    copies("c", b, c),
    copies("d", c, d),
    copies("dot", d, dot),
    copies("result", dot, result),
  ];
  const imagesInMemory = () => {
    runFrames(scheduler, 3);
    scheduler.finish();
    return Math.round(scheduler.device.memory.used / (256 * 256 * 4));
  };
  scheduler.buffer(result);
  const base = imagesInMemory();
  scheduler.add(...chain);
  expect(imagesInMemory() - base).toBe(2);
  expect((await readAfterFrame(scheduler, result))[0]).toBe(7);
  const together = declares("together", ...[a, b, c, d].map((image) => S.sampled(image)));
  scheduler.add(together);
  expect(imagesInMemory() - base).toBe(4);
  scheduler.remove(together, ...chain);
  expect(imagesInMemory() - base).toBe(0);
});

test("a history image gives the last written frame's content, and zero at first and after a resize", async () => {
  using scheduler = smallScheduler({ device });
  const history = S.historyImage({ name: "history" });
  scheduler.add(
    clears("write", history, { when: ({ frame }) => frame.number !== 2 }, frameNumber),
    copies("show", history.previous, S.backbuffer),
  );
  const seen = [];
  for (let frame = 0; frame < 7; frame++) {
    if (frame === 5) scheduler.resize(2, 2);
    seen.push(await redAfterFrame(scheduler, S.backbuffer));
  }
  expect(seen).toEqual([0, 1, 2, 2, 4, 0, 6]);
});

test("a layer of a history image that nothing writes stays zero", async () => {
  using scheduler = smallScheduler({ device });
  const history = S.historyImage({ name: "history", layers: 2 });
  scheduler.add(clears("write", history.layer(0)), copies("show", history.previous.layer(1), S.backbuffer));
  for (let frame = 0; frame < 3; frame++) expect(await redAfterFrame(scheduler, S.backbuffer)).toBe(0);
});

const painter = () =>
  new GraphicsPipeline({
    vertex: S.fullscreenVertex,
    fragment: glsl(
      "paint.frag",
      "layout(binding = 0) uniform Paint { vec4 paint; }; layout(location = 0) out vec4 c; void main() { c = paint; }",
    ),
  });

test("commands recorded once serve four frames in flight with fresh data, and are recorded again when they must", async () => {
  using scheduler = smallScheduler({ device, overlap: 4 });
  const pipeline = painter();
  let paint = new GpuBuffer(device, { size: 16 });
  let recordings = 0;
  const record = ({ cmd }) => {
    recordings++;
    cmd.bindPipeline(pipeline);
    cmd.bind("Paint", paint);
    cmd.draw(3);
  };
  scheduler.add(S.pass({ name: "paint", uses: [S.colorAttachment(S.backbuffer)], recordOnce: true, record }));
  const lastPixels = async (...reds) => {
    const reads = reds.map((red) => {
      paint.write(Float32Array.of(red / 255, 0, 0, 1));
      return readAfterFrame(scheduler, S.backbuffer);
    });
    return (await Promise.all(reads)).map(({ data }) => data.at(-4));
  };
  expect([await lastPixels(1, 2, 3, 4, 5, 6), recordings]).toEqual([[1, 2, 3, 4, 5, 6], 1]);
  scheduler.resize(9, 9);
  expect([await lastPixels(7, 8), recordings]).toEqual([[7, 8], 2]);
  scheduler.frame();
  paint.dispose();
  paint = new GpuBuffer(device, { size: 16 });
  expect([await lastPixels(9, 10), recordings]).toEqual([[9, 10], 3]);
});

test("a recorded copy to the backbuffer has one recording for each image", async () => {
  using scheduler = smallScheduler({ device, overlap: 3 });
  let recordings = 0;
  const record = ({ cmd }) => ++recordings && cmd.copy(a, S.backbuffer);
  scheduler.add(clears("a", a, {}, frameNumber), copies("show", a, S.backbuffer, { recordOnce: true, record }));
  const reds = await Promise.all([1, 2, 3, 4, 5, 6, 7].map(() => redAfterFrame(scheduler, S.backbuffer)));
  expect([reds, recordings]).toEqual([[1, 2, 3, 4, 5, 6, 7], 3]);
});

test("an image of the game's own keeps what passes drew from frame to frame", async () => {
  using scheduler = smallScheduler({ device });
  using canvas = new GpuImage(device, { size: [1, 1], usage: ["attachment"] });
  scheduler.add(
    clears("once", canvas, { when: ({ frame }) => frame.number === 0 }),
    declares("over", S.colorAttachment(canvas)),
  );
  runFrames(scheduler, 2);
  expect(words(await readAfterFrame(scheduler, canvas))).toEqual([0xff0000ff]);
});

test("encodePng writes the pixels as a PNG that another decoder accepts", async () => {
  const pixels = { width: 1, height: 2, format: "rgba8unorm", data: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8) };
  const png = Buffer.from(S.encodePng(pixels));
  expect([...inflateSync(png.subarray(png.indexOf("IDAT") + 4))]).toEqual([0, 1, 2, 3, 4, 0, 5, 6, 7, 8]);
  expect(await new Bun.Image(png).metadata()).toMatchObject({ width: 1, height: 2, format: "png" });
  expect(() => S.encodePng({ ...pixels, format: "r32float" })).toThrow("rgba8unorm");
  expect(() => S.encodePng({ ...pixels, height: 1 })).toThrow("one layer");
});
