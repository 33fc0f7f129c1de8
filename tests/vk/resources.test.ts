import { afterAll, expect, test } from "bun:test";
import * as S from "framewheel/scheduler";
import {
  ComputePipeline,
  Device,
  Fence,
  GpuBuffer,
  GpuEvent,
  GpuImage,
  Sampler,
  TimelineSemaphore,
  VK,
} from "framewheel/vk";
import { BEFORE_HOST, glsl, manualKit, readAfterFrame, words } from "./support.ts";

const device = new Device();
afterAll(() => device.dispose());

/** The first channel of a GLSL expression over `source`, from 0 to 255. */
async function sample(declaration, expression, image, sampler) {
  const shader = glsl(
    "sample.comp",
    `layout(local_size_x = 1) in; layout(binding = 0) uniform ${declaration};
     layout(binding = 1) writeonly buffer Out { uint result; };
     void main() { result = uint(round(255.0 * vec4(${expression}).r)); }`,
  );
  using scheduler = new S.FrameScheduler({ device, size: [4, 4] });
  using pipeline = new ComputePipeline({ shader });
  using source = new GpuImage(device, { name: "picture", format: "r8unorm", ...image });
  const out = S.persistentBuffer({ name: "out", size: 4 });
  const record = ({ cmd }) => {
    cmd.bindPipeline(pipeline);
    if (declaration.includes("apart")) cmd.bind("apart", sampler);
    cmd.bind("source", source, sampler);
    cmd.bind("Out", out);
    cmd.dispatch(1);
  };
  scheduler.add(S.pass({ name: "sample", uses: [S.storageWrite(out)], record }));
  const read = scheduler.read(out);
  read.catch(() => {});
  scheduler.frame();
  return words(await read)[0];
}

const ramp = { size: [2, 1], data: Uint8Array.of(0, 200) };

test("samplers filter and wrap", async () => {
  const at = (u, options) =>
    sample("sampler2D source", `textureLod(source, vec2(${u}, 0.5), 0.0)`, ramp, options && new Sampler(options));
  expect(await at(0.5)).toBe(100);
  expect(await at(0.5, { filter: "nearest" })).toBe(200);
  expect(await at(1.75, { anisotropy: 1000 })).toBe(200);
  expect(await at(1.75, { wrap: "mirror" })).toBe(0);
  expect(await at(1.25, { wrap: ["repeat", "clamp"] })).toBe(0);
  expect(new Sampler().handleOn(device)).toBe(new Sampler({ filter: "linear" }).handleOn(device));
  expect(() => new Sampler({ wrap: "tile" })).toThrow("clamp, repeat, mirror");
});

test("a texture and its sampler can be bound apart, and a depth image compared", async () => {
  const apart = "texture2D source; layout(set = 1, binding = 0) uniform sampler apart";
  expect(await sample(apart, "textureLod(sampler2D(source, apart), vec2(0.5), 0.0)", ramp, new Sampler())).toBe(100);
  const depth = { size: [1, 1], format: "depth32float", data: Float32Array.of(0.5) };
  const lit = (compare) =>
    sample(
      "sampler2DShadow source",
      "textureLod(source, vec3(0.25), 0.0)",
      depth,
      new Sampler({ filter: "nearest", compare }),
    );
  expect([await lit("less"), await lit("greater")]).toEqual([255, 0]);
});

test("mips are made from the top one, and layers and cube faces are where they were put", async () => {
  expect(await sample("sampler2D source", "texelFetch(source, ivec2(0), 1)", { ...ramp, mips: "all" })).toBe(100);
  const faces = { size: [1, 1], layers: 6, data: Uint8Array.of(10, 20, 30, 40, 50, 60) };
  expect(await sample("sampler2DArray source", "texelFetch(source, ivec3(0, 0, 4), 0)", faces)).toBe(50);
  expect(await sample("samplerCube source", "textureLod(source, vec3(0, -1, 0), 0.0)", faces)).toBe(40);
});

test("an image that does not suit the shader's type is refused", async () => {
  const flat = (image) => sample("sampler2D source", "texelFetch(source, ivec2(0), 0)", image);
  await expect(flat({ size: [1, 1], layers: 2, data: new Uint8Array(2) })).rejects.toThrow(".layer(n)");
  await expect(flat({ size: [1, 1], format: "r32uint", data: new Uint8Array(4) })).rejects.toThrow("usampler2D");
  await expect(flat({ ...ramp, usage: [] })).rejects.toThrow('Add "sampled"');
  await expect(sample("sampler2DMS source", "texelFetch(source, ivec2(0), 0)", ramp)).rejects.toThrow("multisampled");
  const oblong = { size: [2, 1], layers: 6, data: new Uint8Array(12) };
  await expect(sample("samplerCube source", "textureLod(source, vec3(1), 0.0)", oblong)).rejects.toThrow("six square");
});

test("copies go between buffers, mips and layers, and scale and convert", async () => {
  using scheduler = new S.FrameScheduler({ device, size: [4, 4] });
  const bytes = S.persistentBuffer({ name: "bytes", data: Uint8Array.of(9, 9, 9, 9, 1, 2, 3, 4) });
  const stack = S.transientImage({ name: "stack", size: [2, 2], mips: 2, layers: 3 });
  const swapped = S.transientImage({ name: "swapped", size: [2, 1], format: "bgra8unorm" });
  const out = S.persistentBuffer({ name: "out", size: 13 });
  const part = stack.mip(1).layer(2);
  const steps = [
    [bytes.range(4), part],
    [part, swapped],
    [swapped, out.range(4)],
  ];
  for (const [i, [from, to]] of steps.entries())
    scheduler.add(
      S.pass({ name: `${i}`, uses: [S.transferFrom(from), S.transferTo(to)], record: ({ cmd }) => cmd.copy(from, to) }),
    );
  expect([...(await readAfterFrame(scheduler, out))]).toEqual([0, 0, 0, 0, 3, 2, 1, 4, 3, 2, 1, 4, 0]);
});

test("bad sizes, formats and ranges are refused, and nothing is left behind", () => {
  const image = (options) => () => new GpuImage(device, { name: "bad", size: [4, 4], ...options });
  const before = device.undisposed;
  expect(image({ size: [0, 4] })).toThrow('width of image "bad"');
  expect(image({ size: [4, 1e6] })).toThrow('height of image "bad"');
  expect(image({ mips: 4 })).toThrow("from 1 to 3");
  expect(image({ format: "rgb8" })).toThrow("rgba8unorm");
  expect(image({ samples: 3 })).toThrow("Use 1 or 4");
  expect(image({ format: "depth32float", usage: ["storage"] })).toThrow("Choose another format");
  expect(image({ data: new Uint8Array(3) })).toThrow("needs 64");
  expect(image({ data: new Uint8Array(64) })).toThrow("needs a FrameScheduler");
  expect(() => new GpuBuffer(device, {})).toThrow("at least 1");
  expect(() => new GpuBuffer(device, { size: 2, data: new Uint8Array(3), memory: "upload" })).toThrow("outside buffer");
  expect(() => new GpuBuffer(device, { data: new Uint8Array(3) })).toThrow('memory: "upload"');
  expect(device.undisposed).toEqual(before);
});

test("commands that would be undefined on a GPU are refused", () => {
  const cmd = manualKit(device).pool.begin();
  using buffer = new GpuBuffer(device, { size: 256 });
  using image = new GpuImage(device, { size: [2, 2] });
  using samples = new GpuImage(device, { size: [2, 2], samples: 4, usage: ["attachment"] });
  using other = new Device();
  expect(() => cmd.copy(buffer.range(0, 8), buffer.range(4))).toThrow("overlaps itself");
  expect(() => cmd.copy(buffer.range(2), image)).toThrow("multiple of 4");
  expect(() => cmd.copy(image, buffer.range(0, 15))).toThrow("needs 16 bytes");
  expect(() => cmd.copy(samples, buffer)).toThrow("multisampled");
  expect(() => cmd.copy(samples, image)).toThrow("samples");
  expect(() => cmd.fill(buffer.range(1, 4), 0)).toThrow("multiples of 4");
  expect(() => cmd.bindIndices(buffer.range(2), "uint32")).toThrow("multiple of 4");
  expect(() => cmd.fill(new GpuBuffer(other, { size: 4 }), 0)).toThrow("another device");
  expect(() => cmd.clear(S.backbuffer, 0)).toThrow("only inside its passes");
});

const store = (binding) =>
  glsl(
    "store.comp",
    `layout(local_size_x = 1) in; layout(binding = ${binding}) buffer Out { uint word; }; void main() { word = ${binding}u; }`,
  );

test("two command buffers of one pool each keep their own bindings", () => {
  const { pool, fence } = manualKit(device);
  const jobs = [1, 2].map((binding) => ({
    cmd: pool.begin(),
    pipeline: new ComputePipeline({ shader: store(binding) }),
    out: new GpuBuffer(device, { size: 4, memory: "readback" }),
  }));
  for (const { cmd, pipeline } of jobs) cmd.bindPipeline(pipeline);
  for (const { cmd, out } of jobs) cmd.bind("Out", out);
  for (const { cmd } of jobs) {
    cmd.dispatch(1);
    cmd.barrier({
      ...BEFORE_HOST,
      srcStages: VK.PIPELINE_STAGE_2_COMPUTE_SHADER_BIT,
      srcAccess: VK.ACCESS_2_SHADER_WRITE_BIT,
    });
    cmd.submit({ fence });
    fence.wait(100);
    fence.reset();
  }
  expect(jobs.flatMap(({ out }) => words(out.read()))).toEqual([1, 2]);
});

test("use after dispose is a JavaScript error, with validation off too", () => {
  const bare = new Device({ validate: false });
  const { pool, source, result, fence, copyOut } = manualKit(bare);
  const [image, event, timeline] = [
    new GpuImage(bare, { size: [1, 1] }),
    new GpuEvent(bare),
    new TimelineSemaphore(bare),
  ];
  const pipeline = new ComputePipeline({ shader: store(1) });
  const [recorded, bound, cmd] = [copyOut(), pool.begin(), pool.begin()];
  bound.bindPipeline(pipeline);
  bound.bind("Out", source);
  for (const object of [source, result, fence, image, event, timeline, source]) object.dispose();
  const uses = [
    () => recorded.submit(),
    () => bound.dispatch(1),
    () => source.write(new Uint8Array(1)),
    () => result.read(),
    () => cmd.fill(source, 0),
    () => cmd.clear(image, 0),
    () => image.view(),
    () => fence.wait(0),
    () => fence.reset(),
    () => event.set(),
    () => timeline.value,
  ];
  for (const use of uses) expect(use).toThrow("after it was disposed");
  pipeline.dispose();
  expect(() => cmd.bindPipeline(pipeline)).toThrow("after it was disposed");
  pool.reset();
  expect(() => cmd.handle).toThrow("no longer recording");
  bare.dispose();
  expect(() => pool.begin()).toThrow("after it was disposed");
  expect(() => new Fence(bare)).toThrow("after it was disposed");
});
