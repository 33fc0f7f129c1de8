import { afterAll, expect, spyOn, test } from "bun:test";
import * as S from "framewheel/scheduler";
import { ComputePipeline, Device, GpuBuffer, GpuImage, GraphicsPipeline, Sampler } from "framewheel/vk";
import { glsl, pixelAt, readAfterFrame, words } from "./support.ts";

const device = new Device();
afterAll(() => device.dispose());

const white = glsl("white.frag", "layout(location = 0) out vec4 color; void main() { color = vec4(1); }");
const tinted = glsl(
  "tint.frag",
  "layout(location = 0) in vec4 shade; layout(location = 0) out vec4 color; void main() { color = shade; }",
);
const placed = glsl(
  "placed.vert",
  `layout(location = 0) in vec3 at; layout(location = 1) in vec4 tint; layout(location = 0) out vec4 shade;
   void main() { gl_Position = vec4(at, 1); shade = tint; }`,
);
const fullscreen = (options) => new GraphicsPipeline({ vertex: S.fullscreenVertex, fragment: white, ...options });
const mesh = (options) => new GraphicsPipeline({ vertex: placed, fragment: tinted, ...options });
const cover = (z, ...tint) => Float32Array.of(-1, -1, z, ...tint, 3, -1, z, ...tint, -1, 3, z, ...tint);
const target = S.transientImage({ name: "target" });

/** The 4x2 picture of one pass. */
async function picture(record, uses = [S.colorAttachment(target)], result = target) {
  using scheduler = new S.FrameScheduler({ device, size: [4, 2] });
  scheduler.add(S.pass({ name: "draw", uses, record: ({ cmd, frame }) => record(cmd, frame) }));
  const read = scheduler.read(result);
  read.catch(() => {});
  scheduler.frame();
  return await read;
}

/** Which pixels are lit, as in "##../....". */
const lit = async (record) =>
  words(await picture(record))
    .map((word, i) => (i === 4 ? "/" : "") + (word ? "#" : "."))
    .join("");

function draw(cmd, pipeline, vertices) {
  cmd.bindPipeline(pipeline);
  if (vertices) cmd.bindVertices(vertices);
  cmd.draw(3);
}

test("shaders that bind nothing get an empty layout, and cover the target", async () => {
  const pipeline = fullscreen();
  expect(await lit((cmd) => draw(cmd, pipeline))).toBe("####/####");
  const { layout } = pipeline.variantFor(device, { colors: ["rgba8unorm"] }, "probe");
  expect([layout.sets, layout.pushBytes]).toEqual([[], 0]);
});

test("a translucent CSS clear colour is premultiplied", async () => {
  const cleared = await picture(() => {}, [S.colorAttachment(target, { clear: "rgb(255 100 0 / 0.2)" })]);
  expect(pixelAt(cleared, 0, 0)).toEqual([51, 20, 0, 51]);
});

test("viewport and scissor are dynamic or fixed, and the dynamic ones outlast a fixed pipeline", async () => {
  const dynamic = fullscreen();
  const fixed = fullscreen({ viewport: [0, 0, 2, 2], scissor: [1, 1, 3, 1] });
  expect(await lit((cmd) => draw(cmd, fixed))).toBe("..../.#..");
  const mixed = (cmd) => {
    cmd.setViewport(3, 0, 1, 2);
    cmd.setScissor(-5, -5, 100, 6);
    for (const pipeline of [dynamic, fixed, dynamic]) draw(cmd, pipeline);
  };
  expect(await lit(mixed)).toBe("...#/.#..");
});

test("vertex layouts: packed formats, strides, instances, matrices and unused attributes", async () => {
  const vertex = glsl(
    "instanced.vert",
    `layout(location = 0) in vec2 at; layout(location = 1) in mat2 place; layout(location = 3) in vec4 tint;
     layout(location = 0) out vec4 shade; void main() { gl_Position = vec4(at * place[0] + place[1], 0, 1); shade = tint; }`,
  );
  const vertexBuffers = [
    { attributes: { unused: "float32", at: "float32x2" }, stride: 16 },
    { attributes: { tint: "unorm8x4", place: "float32x2" }, per: "instance" },
  ];
  const pipeline = new GraphicsPipeline({ vertex, fragment: tinted, vertexBuffers, topology: "triangle-strip" });
  const instances = Float32Array.of(0, 0.5, 1, -1, -1, 0, 0.5, 1, 0.5, 0);
  new Uint32Array(instances.buffer).fill(0x11223344, 0, 1).fill(0x55667788, 5, 6);
  const result = await picture((cmd, frame) => {
    cmd.bindPipeline(pipeline);
    cmd.bindVertices(frame.upload(Float32Array.of(9, 0, 0, 9, 9, 1, 0, 9, 9, 0, 1, 9, 9, 1, 1, 9)));
    cmd.bindVertices(frame.upload(instances), 1);
    cmd.draw(4, 2);
  });
  expect(words(result)).toEqual([0x11223344, 0, 0, 0, 0, 0, 0, 0x55667788]);
});

test.each([
  ["none", [51, 0, 0, 102]],
  ["alpha", [112, 153, 0, 255]],
  ["add", [153, 255, 0, 255]],
  ["multiply", [82, 153, 0, 255]],
  ["screen", [133, 255, 0, 255]],
])("blending: %s", async (blend, expected) => {
  const record = (cmd, frame) => draw(cmd, mesh({ blend }), frame.upload(cover(0, 0.2, 0, 0, 0.4)));
  const pixel = pixelAt(await picture(record, [S.colorAttachment(target, { clear: [0.4, 1, 0, 1] })]), 0, 0);
  for (const [channel, value] of pixel.entries()) expect(Math.abs(value - expected[channel])).toBeLessThanOrEqual(1);
});

test("an integer attachment beside a blended one is written as it is", async () => {
  const fragment = glsl(
    "id.frag",
    "layout(location = 0) out vec4 c; layout(location = 1) out uint id; void main() { c = vec4(1); id = 77u; }",
  );
  const ids = S.transientImage({ name: "ids", format: "r32uint" });
  const uses = [S.colorAttachment(target), S.colorAttachment(ids)];
  expect(words(await picture((cmd) => draw(cmd, fullscreen({ fragment, blend: "alpha" })), uses, ids))[0]).toBe(77);
});

test("depth is tested and written as asked, also with no fragment shader", async () => {
  const depth = S.transientImage({ name: "depth", format: "depth32float" });
  const both = (options, result) =>
    picture(
      (cmd, frame) => {
        const pipeline = mesh(options);
        draw(cmd, pipeline, frame.upload(cover(0.25, 1, 0, 0, 1)));
        draw(cmd, pipeline, frame.upload(cover(0.5, 0, 1, 0, 1)));
      },
      [...("fragment" in options ? [] : [S.colorAttachment(target)]), S.depthAttachment(depth)],
      result,
    );
  expect(pixelAt(await both({}), 0, 0)).toEqual([255, 0, 0, 255]);
  expect(pixelAt(await both({ depthWrite: false }), 0, 0)).toEqual([0, 255, 0, 255]);
  expect(pixelAt(await both({ depthCompare: "greater" }), 0, 0)).toEqual([0, 0, 0, 0]);
  expect(new Float32Array((await both({ fragment: undefined }, depth)).data.buffer)[0]).toBe(0.25);
});

test("culling follows the front face", async () => {
  const drawn = (options) => lit((cmd, frame) => draw(cmd, mesh(options), frame.upload(cover(0, 1, 1, 1, 1))));
  expect([await drawn({ cull: "back" }), await drawn({ cull: "back", frontFace: "cw" })]).toEqual([
    "..../....",
    "####/####",
  ]);
});

test("multisampling resolves an edge to its coverage", async () => {
  const samples = S.transientImage({ name: "samples", samples: 4 });
  const edge = Float32Array.of(0.25, -9, 0, 1, 1, 1, 1, 0.25, 9, 0, 1, 1, 1, 1, -9, 0, 0, 1, 1, 1, 1);
  const result = await picture(
    (cmd, frame) => draw(cmd, mesh(), frame.upload(edge)),
    [S.colorAttachment(samples, { resolve: target })],
  );
  expect([1, 2, 3].map((x) => Math.round(pixelAt(result, x, 0)[0] / 64))).toEqual([4, 2, 0]);
});

test("indexed and indirect draws", async () => {
  const pipeline = mesh({ blend: "add" });
  const result = await picture((cmd, frame) => {
    cmd.bindPipeline(pipeline);
    cmd.bindVertices(
      frame.upload(Float32Array.of(...cover(0, 0.2, 0, 0, 0), ...cover(0, 0, 0.2, 0, 0), ...cover(0, 0, 0, 0.2, 0))),
    );
    cmd.drawIndirect(frame.upload(Uint32Array.of(3, 1, 0, 0, 3, 2, 0, 0)), 2);
    cmd.bindIndices(frame.upload(Uint16Array.of(6, 7, 8, 3, 4, 5)), "uint16");
    cmd.drawIndexed(3, 1, 3);
    // A buffer of its own: in an indirect draw, lavapipe 22.3 ignores the offset at which indices are bound.
    cmd.bindIndices(new GpuBuffer(device, { data: Uint32Array.of(3, 4, 5) }), "uint32");
    cmd.drawIndexedIndirect(frame.upload(Uint32Array.of(3, 2, 0, 3, 0)));
  });
  expect(pixelAt(result, 0, 0)).toEqual([153, 51, 102, 0]);
});

const counter = glsl(
  "count.comp",
  `layout(local_size_x = 4, local_size_y = 2) in; layout(push_constant) uniform P { uint a; uint b; };
   layout(binding = 0) buffer Out { uint total; }; layout(set = 2, binding = 3) uniform Scale { uint by; } scale;
   void main() { atomicAdd(total, (a + b) * scale.by); }`,
);

test("dispatches by groups, by invocations and from a buffer, with more sets than one pool holds", async () => {
  using scheduler = new S.FrameScheduler({ device, size: [4, 2] });
  const pipeline = new ComputePipeline({ shader: counter });
  const totals = S.persistentBuffer({ name: "totals", size: 256 * 300 });
  const record = ({ cmd, frame }) => {
    cmd.bindPipeline(pipeline);
    cmd.push(Uint32Array.of(1));
    cmd.push(Uint32Array.of(2), 4);
    for (let i = 0; i < 300; i++) {
      cmd.bind("scale", frame.upload(Uint32Array.of(i + 1)));
      cmd.bind("Out", totals.range(i * 256, 4));
      if (i === 0) cmd.dispatchOver(5, 3);
      else if (i === 1) cmd.dispatchIndirect(frame.upload(Uint32Array.of(3, 1, 1)));
      else cmd.dispatch(1);
    }
  };
  scheduler.add(S.pass({ name: "count", uses: [S.storageReadWrite(totals)], record }));
  const result = words(await readAfterFrame(scheduler, totals));
  expect([result[0], result[64], result[299 * 64]]).toEqual([4 * 8 * 3, 3 * 8 * 3 * 2, 8 * 3 * 300]);
});

test("dispatches that take turns with a few resources share their descriptor sets", async () => {
  using scheduler = new S.FrameScheduler({ device, size: [4, 2] });
  const pipeline = new ComputePipeline({ shader: counter });
  const totals = S.persistentBuffer({ name: "totals", size: 256 * 3 });
  const record = ({ cmd, frame }) => {
    cmd.bindPipeline(pipeline);
    cmd.push(Uint32Array.of(1, 2));
    const scales = [1, 2, 3].map((scale) => frame.upload(Uint32Array.of(scale)));
    for (let i = 0; i < 30; i++) {
      cmd.bind("scale", scales[i % 3]);
      cmd.bind("Out", totals.range((i % 3) * 256, 4));
      cmd.dispatch(1);
    }
  };
  scheduler.add(S.pass({ name: "count", uses: [S.storageReadWrite(totals)], record }));
  using updates = spyOn(device.vk, "vkUpdateDescriptorSets");
  const result = words(await readAfterFrame(scheduler, totals));
  expect([result[0], result[64], result[128]]).toEqual([240, 480, 720]);
  // The shader has two sets.
  expect(updates).toHaveBeenCalledTimes(6);
});

test("one image is bound with one sampler, slice and type after another, also after a disposal", async () => {
  using scheduler = new S.FrameScheduler({ device, size: [4, 2] });
  const reading = (type, place) =>
    new ComputePipeline({
      shader: glsl(
        "read.comp",
        `layout(binding = 0) uniform ${type} source; layout(binding = 1) writeonly buffer Out { uint red; };
         void main() { red = uint(round(textureLod(source, ${place}, 0).r * 255)); }`,
      ),
    });
  const [flat, layered] = [reading("sampler2D", "vec2(1.25, 0.5)"), reading("sampler2DArray", "vec3(1.25, 0.5, 0)")];
  using image = new GpuImage(device, { size: [2, 1], layers: 2, data: Uint32Array.of(10, 20, 30, 40) });
  const [clamp, repeat] = ["clamp", "repeat"].map((wrap) => new Sampler({ filter: "nearest", wrap }));
  const [first, second] = [image.layer(0), image.layer(1)];
  const bindings = [
    [flat, first, clamp],
    [flat, first, repeat],
    [flat, second, repeat],
    [layered, second, repeat],
    [flat, first, clamp],
  ];
  const reds = S.persistentBuffer({ name: "reds", size: 256 * bindings.length });
  const record = ({ cmd }) => {
    for (const [i, [pipeline, slice, sampler]] of bindings.entries()) {
      cmd.bindPipeline(pipeline);
      cmd.bind("source", slice, sampler);
      cmd.bind("Out", reds.range(i * 256, 4));
      cmd.dispatch(1);
    }
  };
  scheduler.add(S.pass({ name: "read", uses: [S.storageWrite(reds)], record }));
  for (let frame = 0; frame < 6; frame++) {
    // This makes the frames give up their descriptor sets.
    new GpuBuffer(device, { size: 4 }).dispose();
    const result = words(await readAfterFrame(scheduler, reds));
    expect(bindings.map((_, i) => result[i * 64])).toEqual([20, 10, 30, 30, 20]);
  }
});

test("each misuse of a pipeline says what to do", async () => {
  const refused = (record, message, uses) => expect(picture(record, uses)).rejects.toThrow(message);
  const compute = (record) => (cmd, frame) => {
    cmd.bindPipeline(new ComputePipeline({ shader: counter }));
    record(cmd, frame);
  };
  const noAttachment = [S.transferTo(target)];
  await refused((cmd) => cmd.draw(3), "Call cmd.bindPipeline first");
  await refused((cmd) => draw(cmd, mesh()), "Call cmd.bindVertices");
  await refused((cmd) => draw(cmd, fullscreen()) ?? cmd.drawIndexed(3), "needs 3 indices");
  await refused((cmd) => draw(cmd, fullscreen()), "Add colorAttachment", noAttachment);
  await refused(
    compute(() => {}),
    "a pass of its own",
  );
  await refused(
    compute((cmd) => cmd.dispatch(1)),
    'Call cmd.bind("Out"',
    noAttachment,
  );
  await refused(
    compute((cmd) => cmd.bind("scal", target)),
    'It has: "Out", "scale"',
    noAttachment,
  );
  await refused(
    compute((cmd) => cmd.bind("scale", target)),
    "takes a buffer",
    noAttachment,
  );
  await refused(
    compute((cmd) => cmd.push(new Uint32Array(3))),
    "8 bytes of push constants",
    noAttachment,
  );
  await refused(
    compute((cmd, frame) => cmd.bind("scale", frame.upload(new Uint8Array(2)))),
    "at least 4 bytes",
    noAttachment,
  );
  const empty = new ComputePipeline({ shader: glsl("empty.comp", "void main() {}") });
  await refused((cmd) => cmd.bindPipeline(empty) ?? cmd.dispatch(-1), "workgroups, not -1x1x1", noAttachment);
  expect(() => fullscreen({ vertex: white })).toThrow("given as a vertex shader");
  expect(() => fullscreen({ vertex: undefined })).toThrow("needs a vertex shader");
  expect(() => fullscreen({ blend: "over" })).toThrow("none, alpha, add");
  expect(() => mesh({ vertexBuffers: [{ attributes: { at: "float32x3" } }] })).toThrow('"tint"');
  expect(() => mesh({ vertexBuffers: [{ attributes: { at: "float32x3", tint: "uint8x4" } }] })).toThrow("gives uint");
});

const tunable = glsl(
  "tunable.frag",
  `layout(constant_id = 7) const int red = 1; layout(constant_id = 2) const float green = 0;
   layout(constant_id = 3) const bool blue = false; layout(constant_id = 0) const uint alpha = 9;
   layout(location = 0) out vec4 color;
   void main() { color = vec4(-red / 255.0, green, blue, alpha / 255.0); }`,
);

test("specialization constants are set by name, and the rest keep their values", async () => {
  const drawn = async (constants) =>
    pixelAt(await picture((cmd) => draw(cmd, fullscreen({ fragment: tunable, constants }))), 0, 0);
  expect(await drawn({ blue: true, green: 0.2, red: -30 })).toEqual([30, 51, 255, 9]);
  expect(await drawn({ alpha: 200 })).toEqual([0, 0, 0, 200]);
});

test("a constant that sizes the workgroup is reflected with its given value", () => {
  const shader = glsl(
    "sized.comp",
    "layout(constant_id = 4) const uint width = 1; layout(local_size_x_id = 4) in; void main() {}",
  );
  const pipeline = new ComputePipeline({ shader, constants: { width: 32 } });
  pipeline.prepare(device);
  expect(pipeline.workgroup).toEqual([32, 1, 1]);
});

test.each([
  [{ reed: 1 }, /no constant "reed".*red, green, blue, alpha/],
  [{ red: 0.5 }, /"red".*type int, not 0.5/],
  [{ alpha: -1 }, /type uint/],
  [{ blue: 1 }, /type bool/],
  [{ green: true }, /type float/],
])("the constants %j are refused", (constants, message) => {
  expect(() => fullscreen({ fragment: tunable, constants })).toThrow(message);
});
