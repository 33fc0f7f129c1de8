import { afterAll, expect, test } from "bun:test";
import * as S from "framewheel/scheduler";
import { ComputePipeline, Device, GpuBuffer, GpuImage, GraphicsPipeline } from "framewheel/vk";
import { glsl, readAfterFrame } from "../../vk/support.ts";
import { clears, copies, declares, smallScheduler } from "./support.ts";

const device = new Device();
afterAll(() => device.dispose());

const image = (name, options) => S.transientImage({ name, ...options });
const [a, b, stack] = [image("a"), image("b"), image("stack", { mips: 2 })];
const depth = image("depth", { format: "depth32float" });
const buffer = S.persistentBuffer({ name: "buffer", size: 64 });
const drawing = S.colorAttachment(b);
const records = (record, ...uses) => S.pass({ name: "p", uses, record, keep: true });

test.each([
  [/"a" in two ways/, S.sampled(a), S.colorAttachment(a)],
  [/"a" in two ways/, S.colorAttachment(a), S.colorAttachment(a)],
  [/Give the copy a pass of its own/, S.transferFrom(a), drawing],
  [/Add colorAttachment/, S.vertices(buffer)],
  [/\.mip\(n\)/, S.colorAttachment(stack)],
  [/Depth formats go with depthAttachment/, S.colorAttachment(depth)],
  [/two depth attachments/, S.depthAttachment(depth), S.depthAttachment(depth)],
  [/"h\.previous", which is read-only\. Write "h"/, S.transferTo(S.historyImage({ name: "h" }).previous)],
  [/Wrap each resource/, a],
])("making a pass fails with %p", (message, ...uses) => {
  expect(() => declares("p", ...uses)).toThrow(new RegExp(`^Pass "p" .*${message.source}`));
});

test("bad descriptions are refused where they are written", () => {
  expect(() => S.pass({ name: "p" })).toThrow("list of uses");
  expect(() => S.sampled(buffer)).toThrow("takes an image");
  expect(() => S.uniforms(a)).toThrow("takes a buffer");
  expect(() => declares("p", S.sampled(a, { stage: "pixel" }))).toThrow("vertex, fragment, both");
  expect(() => S.colorAttachment(a, { clear: "reddish" })).toThrow("not a CSS colour");
  expect(() => S.depthAttachment(depth, { clear: 1, readOnly: true })).toThrow("both cleared and read-only");
  expect(() => image("x", { scale: 0 })).toThrow("more than 0");
  expect(() => image("x", { size: [1.5, 2] })).toThrow('size of "x"');
  expect(() => stack.mip(2)).toThrow("from 0 to 1");
  expect(() => buffer.range(60, 8)).toThrow("outside buffer");
  using scheduler = smallScheduler({ device });
  expect(() => scheduler.add(declares("p"), declares("p"))).toThrow('already a pass "p"');
  expect(() => scheduler.add({ name: "q" })).toThrow("not a pass");
});

const readWrite = new ComputePipeline({
  shader: glsl("a.comp", "layout(binding = 0) buffer B { uint n; }; void main() { n++; }"),
});
const inVertex = new GraphicsPipeline({
  vertex: glsl(
    "a.vert",
    "layout(binding = 0) uniform sampler2D t; void main() { gl_Position = textureLod(t, vec2(0), 0.0); }",
  ),
});
const binds =
  (pipeline, name, resource) =>
  ({ cmd }) =>
    cmd.bindPipeline(pipeline) ?? cmd.bind(name, resource);
const once = (record) => S.pass({ name: "p", uses: [], recordOnce: true, record });

const cases = {
  'Pass "p" uses "a" without declaring it. Add transferTo(a) to its uses.': [records(({ cmd }) => cmd.clear(a, 0))],
  "Add transferTo(stack mip 1)": [records(({ cmd }) => cmd.clear(stack.mip(1), 0), S.transferTo(stack.mip(0)))],
  "Add storageReadWrite(buffer)": [records(binds(readWrite, "B", buffer))],
  "Mark it readonly or writeonly": [records(binds(readWrite, "B", buffer), S.storageWrite(buffer))],
  'the option { stage: "both" }': [clears("w", a), records(binds(inVertex, "t", a), S.sampled(a), drawing)],
  'Pass "p" reads "a", which nothing has written. Add a pass that writes it.': [declares("p", S.sampled(a))],
  'reads "stack", which nothing has written': [clears("w", stack.mip(0)), declares("p", S.sampled(stack))],
  'Its writer "w" is switched off': [clears("w", a, { when: () => false }), declares("p", S.sampled(a))],
  'Its writer "w" runs later: add after: "w"': [declares("p", S.sampled(a)), clears("w", a)],
  '"p" after "q" after "p". Remove one': [clears("p", a, { after: "q" }), clears("q", b, { after: "p" })],
  'Pass "p" is to run before "q", which was not added': [clears("p", a, { before: "q" })],
  "Give them the same size and samples": [declares("p", drawing, S.colorAttachment(image("half", { scale: 0.5 })))],
  'Pass "p" cannot resolve "a"': [declares("p", S.colorAttachment(a, { resolve: b }))],
  "Give it depthWrite: false": [
    clears("w", depth),
    records(({ cmd }) => cmd.bindPipeline(inVertex), S.depthAttachment(depth, { readOnly: true })),
  ],
  "depends on the window": [clears("w", S.backbuffer), copies("p", S.backbuffer, buffer)],
  "upload memory lasts one frame": [once(({ cmd, frame }) => cmd.copy(frame.allocate(4), buffer))],
  'Pass "p" threw: Its record function is async': [records(async () => {})],
  'Pass "p" threw: JSON': [clears("p", a, { when: () => JSON.parse("{") })],
  'The mips of image "tiny"': [clears("p", image("tiny", { size: [1, 1], mips: 2 }), { keep: true })],
};

test.each(Object.keys(cases))("a frame fails with: %s, and works once the passes are gone", async (message) => {
  using scheduler = smallScheduler({ device });
  scheduler.add(...cases[message]);
  expect(() => scheduler.frame()).toThrow(message);
  scheduler.remove(...cases[message]).add(clears("fine", S.backbuffer));
  expect((await readAfterFrame(scheduler, S.backbuffer)).data[0]).toBe(255);
});

test("a real resource must be alive, on this device, made for the use and given content", () => {
  using scheduler = smallScheduler({ device });
  using other = new Device();
  const failsWith = (use, message) => {
    const pass = declares("p", use);
    expect(() => scheduler.add(pass).frame()).toThrow(message);
    scheduler.remove(pass);
  };
  using texture = new GpuImage(device, { name: "texture", size: [1, 1] });
  failsWith(S.sampled(texture), "Give it data");
  failsWith(S.colorAttachment(texture), /Pass "p".*Add "attachment" to its usage/);
  failsWith(S.transferTo(new GpuBuffer(other, { size: 4 })), "another device");
  texture.dispose();
  failsWith(S.transferTo(texture), 'Pass "p" uses "texture", which was disposed');
});

test("once a pass writes an uploaded resource, its readers must declare it", () => {
  using scheduler = smallScheduler({ device });
  using data = new GpuBuffer(device, { name: "data", data: new Uint32Array(1) });
  scheduler.add(records(({ cmd }) => cmd.copy(data, buffer), S.transferTo(buffer))).frame();
  scheduler.add(declares("w", S.transferTo(data)));
  expect(() => scheduler.frame()).toThrow("Add transferFrom(data)");
});

test("cmd is of no use after its pass", () => {
  using scheduler = smallScheduler({ device });
  const kept = [];
  const record = ({ cmd }) => kept.push(cmd);
  scheduler.add(records(record, S.transferTo(a))).frame();
  expect(() => kept[0].clear(a, 0)).toThrow("no longer recording");
});
