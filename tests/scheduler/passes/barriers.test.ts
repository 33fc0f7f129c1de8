import { afterAll, expect, test } from "bun:test";
import * as S from "framewheel/scheduler";
import { Device, GpuBuffer, GpuImage, readStruct, VK } from "framewheel/vk";
import { watchCalls, words } from "../../vk/support.ts";
import { clears, copies, declares, linesOf, runFrames, smallScheduler } from "./support.ts";

const device = new Device();
afterAll(() => device.dispose());

const image = S.transientImage({ name: "x" });
const depth = S.transientImage({ name: "x", format: "depth32float" });
const buffer = S.persistentBuffer({ name: "x", size: 16 });
const drawing = S.colorAttachment(S.transientImage({ name: "canvas" }));
const COLOR = "COLOR_ATTACHMENT_OUTPUT (COLOR_ATTACHMENT_READ|COLOR_ATTACHMENT_WRITE)";
const TESTS = "EARLY_FRAGMENT_TESTS|LATE_FRAGMENT_TESTS";
const WRITTEN = "ALL_TRANSFER (TRANSFER_WRITE)";

test.each([
  ["FRAGMENT_SHADER (SHADER_SAMPLED_READ)", "SHADER_READ_ONLY_OPTIMAL", S.sampled(image), drawing],
  ["VERTEX_SHADER (SHADER_SAMPLED_READ)", "SHADER_READ_ONLY_OPTIMAL", S.sampled(image, { stage: "vertex" }), drawing],
  ["COMPUTE_SHADER (SHADER_SAMPLED_READ)", "DEPTH_STENCIL_READ_ONLY_OPTIMAL", S.sampled(depth)],
  ["COMPUTE_SHADER (SHADER_STORAGE_READ)", "GENERAL", S.storageRead(image)],
  ["FRAGMENT_SHADER (SHADER_STORAGE_WRITE)", "GENERAL", S.storageWrite(image), drawing],
  ["COMPUTE_SHADER (SHADER_STORAGE_READ|SHADER_STORAGE_WRITE)", "GENERAL", S.storageReadWrite(image)],
  ["ALL_TRANSFER (TRANSFER_READ)", "TRANSFER_SRC_OPTIMAL", S.transferFrom(image)],
  [COLOR, "COLOR_ATTACHMENT_OPTIMAL", S.colorAttachment(image)],
  [
    `${TESTS} (DEPTH_STENCIL_ATTACHMENT_READ|DEPTH_STENCIL_ATTACHMENT_WRITE)`,
    "DEPTH_STENCIL_ATTACHMENT_OPTIMAL",
    S.depthAttachment(depth),
  ],
  [
    `FRAGMENT_SHADER|${TESTS} (DEPTH_STENCIL_ATTACHMENT_READ|SHADER_SAMPLED_READ)`,
    "DEPTH_STENCIL_READ_ONLY_OPTIMAL",
    S.depthAttachment(depth, { readOnly: true }),
    S.sampled(depth),
  ],
  ["VERTEX_SHADER|FRAGMENT_SHADER (UNIFORM_READ)", "", S.uniforms(buffer), drawing],
  ["VERTEX_SHADER (SHADER_STORAGE_READ)", "", S.storageRead(buffer, { stage: "vertex" }), drawing],
  ["VERTEX_ATTRIBUTE_INPUT (VERTEX_ATTRIBUTE_READ)", "", S.vertices(buffer), drawing],
  ["INDEX_INPUT (INDEX_READ)", "", S.indices(buffer), drawing],
  ["DRAW_INDIRECT (INDIRECT_COMMAND_READ)", "", S.indirect(buffer)],
  [WRITTEN, "", S.transferTo(buffer)],
])("after a copy, a use waits at exactly %s %s", (masks, layout, ...uses) => {
  using scheduler = smallScheduler({ device });
  scheduler.add(declares("write", S.transferTo(uses[0].resource)), declares("use", ...uses));
  runFrames(scheduler, 2);
  expect(linesOf(scheduler, "use")[0]).toBe(
    `barrier x: ${WRITTEN} -> ${masks}${layout && `, TRANSFER_DST_OPTIMAL -> ${layout}`}`,
  );
});

test("a host read is made visible at the end of the frame", () => {
  using scheduler = smallScheduler({ device });
  using result = new GpuBuffer(device, { name: "result", size: 4, memory: "readback" });
  const seen = [];
  scheduler.add(
    S.pass({ name: "fill", uses: [S.transferTo(result)], record: ({ cmd }) => cmd.fill(result, 5) }),
    S.pass({
      name: "see",
      uses: [S.hostRead(result)],
      record: ({ frame }) => frame.onRetired(() => seen.push(...words(result.read()))),
    }),
  );
  scheduler.frame();
  scheduler.finish();
  expect(linesOf(scheduler, "end")).toEqual([`barrier result: ${WRITTEN} -> HOST (HOST_READ)`]);
  expect(seen).toEqual([5]);
});

test("mips and layers are tracked apart, neighbours share a barrier, and a pass makes one call", () => {
  using scheduler = smallScheduler({ device });
  const stack = S.transientImage({ name: "stack", mips: 3, layers: 3 });
  scheduler.add(
    clears("all", stack),
    copies("shrink", stack.mip(0).layer(2), stack.mip(1).layer(2)),
    declares("sample", S.sampled(stack), S.storageWrite(buffer)),
  );
  scheduler.frame();
  const calls = watchCalls(device, { vkCmdPipelineBarrier2: (_, info) => readStruct("VkDependencyInfo", info) });
  scheduler.frame();
  const range = ({ subresourceRange: it, oldLayout }) => [
    it.baseMipLevel,
    it.levelCount,
    it.baseArrayLayer,
    it.layerCount,
    oldLayout,
  ];
  const [source, target] = [VK.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL];
  expect(calls.map(({ pImageMemoryBarriers }) => pImageMemoryBarriers.map(range))).toEqual([
    [[0, 3, 0, 3, VK.IMAGE_LAYOUT_UNDEFINED]],
    [
      [0, 1, 2, 1, target],
      [1, 1, 2, 1, target],
    ],
    [
      [0, 3, 0, 2, target],
      [0, 1, 2, 1, source],
      [1, 1, 2, 1, target],
      [2, 1, 2, 1, target],
    ],
  ]);
  expect(calls[2].pBufferMemoryBarriers).toHaveLength(1);
});

test("one barrier serves every read in a layout, and the next frame's write waits for them all", () => {
  using scheduler = smallScheduler({ device });
  scheduler.add(
    clears("write", image),
    declares("first", S.sampled(image), drawing),
    declares("second", S.sampled(image)),
  );
  runFrames(scheduler, 2);
  const shaders = "FRAGMENT_SHADER|COMPUTE_SHADER";
  expect(linesOf(scheduler, "first")[0]).toContain(`${WRITTEN} -> ${shaders} (SHADER_SAMPLED_READ)`);
  expect(linesOf(scheduler, "second")).toEqual([]);
  expect(linesOf(scheduler, "write")).toEqual([
    `barrier x: ${shaders} (NONE) -> ${WRITTEN}, UNDEFINED -> TRANSFER_DST_OPTIMAL`,
  ]);
});

test("an uploaded texture needs no barrier in any frame", () => {
  using scheduler = smallScheduler({ device });
  using texture = new GpuImage(device, { size: [1, 1], data: new Uint8Array(4) });
  scheduler.add(declares("sample", S.sampled(texture)));
  runFrames(scheduler, 2);
  expect(linesOf(scheduler, "sample")).toEqual([]);
});

test("a read waits for the last frame's write, and a depth image for the last frame's tests", () => {
  using scheduler = smallScheduler({ device });
  scheduler.add(
    declares("read", S.uniforms(buffer)),
    declares("write", S.transferTo(buffer)),
    declares("test", S.depthAttachment(depth)),
  );
  runFrames(scheduler, 2);
  expect(linesOf(scheduler, "read")).toEqual([`barrier x: ${WRITTEN} -> COMPUTE_SHADER (UNIFORM_READ)`]);
  expect(linesOf(scheduler, "write")).toEqual([`barrier x: COMPUTE_SHADER (NONE) -> ${WRITTEN}`]);
  expect(linesOf(scheduler, "test")[0]).toStartWith(`barrier x: ${TESTS} (DEPTH_STENCIL_ATTACHMENT_WRITE) -> ${TESTS}`);
});

const EVENT_CALLS = {
  vkCmdSetEvent2: null,
  vkCmdFillBuffer: null,
  vkCmdWaitEvents2: null,
  vkCmdCopyImageToBuffer: null,
};

test.each([1, 2, 4])(
  "independent work between a writer and its reader splits the barrier, at overlap %d",
  async (overlap) => {
    using scheduler = smallScheduler({ overlap, size: [1, 1] });
    const result = S.persistentBuffer({ name: "result", size: 4 });
    const fill = S.pass({ name: "other", uses: [S.transferTo(buffer)], record: ({ cmd }) => cmd.fill(buffer, 0) });
    scheduler.add(
      clears("write", image, {}, ({ number }) => number / 255),
      fill,
      copies("read", image, result),
    );
    runFrames(scheduler, 9);
    const calls = watchCalls(scheduler.device, EVENT_CALLS);
    const read = scheduler.read(result);
    scheduler.frame();
    expect(calls).toEqual(Object.keys(EVENT_CALLS));
    expect((await read)[0]).toBe(9);
  },
);

test("no event is used where the work between depends on the writer, or the device has none", () => {
  const [middle, other] = ["middle", "other"].map((name) => S.transientImage({ name }));
  const usesEvent = (between, supportsEvents) => {
    using scheduler = smallScheduler();
    scheduler.device.supportsEvents = supportsEvents;
    scheduler.add(
      declares("write", S.transferTo(image), S.transferTo(middle)),
      between,
      declares("read", S.sampled(image)),
    );
    scheduler.frame();
    return scheduler.plan.toText().includes("event");
  };
  const [independent, dependent] = [
    clears("between", other, { keep: true }),
    copies("between", middle, other, { keep: true }),
  ];
  expect([usesEvent(independent, true), usesEvent(dependent, true), usesEvent(independent, false)]).toEqual([
    true,
    false,
    false,
  ]);
});

test("the image is acquired just before the first pass that needs it, with the earlier ones submitted", () => {
  using scheduler = smallScheduler();
  const calls = watchCalls(scheduler.device, { vkQueueSubmit2: () => "submit" });
  const { target } = scheduler.loop;
  const acquire = target.acquire.bind(target);
  target.acquire = (...parameters) => calls.push("acquire") && acquire(...parameters);
  const noted = (name, use) => S.pass({ name, uses: [use], keep: true, record: () => calls.push(name) });
  const early = noted("early", S.colorAttachment(image));
  scheduler.add(early, noted("show", S.colorAttachment(S.backbuffer))).frame();
  scheduler.remove(early).frame();
  expect(calls).toEqual(["early", "submit", "acquire", "show", "submit", "acquire", "show", "submit"]);
});

test("the plan prints as text and as Mermaid", () => {
  using scheduler = smallScheduler({ device });
  scheduler.add(
    clears("paint", image),
    declares('say "hi"', S.storageWrite(buffer)),
    declares("blur", S.sampled(image)),
    declares("show", S.colorAttachment(S.backbuffer, { clear: "red" })),
    clears("spare", depth),
    clears("debug", depth, { when: () => false }),
  );
  runFrames(scheduler, 2);
  const storage = "COMPUTE_SHADER (SHADER_STORAGE_WRITE)";
  expect(scheduler.plan.toText().split("\n")).toEqual([
    "pass paint (transfer)",
    `  barrier x: COMPUTE_SHADER (NONE) -> ${WRITTEN}, UNDEFINED -> TRANSFER_DST_OPTIMAL`,
    "  set event 0",
    'pass say "hi" (compute)',
    `  barrier x: ${storage} -> ${storage}`,
    "pass blur (compute)",
    `  wait event 0 x: ${WRITTEN} -> COMPUTE_SHADER (SHADER_SAMPLED_READ), TRANSFER_DST_OPTIMAL -> SHADER_READ_ONLY_OPTIMAL`,
    "submit, then acquire",
    "pass show (graphics)",
    `  barrier backbuffer: COLOR_ATTACHMENT_OUTPUT (NONE) -> ${COLOR}, UNDEFINED -> COLOR_ATTACHMENT_OPTIMAL`,
    "  attachment backbuffer: load CLEAR, store STORE",
    "end",
    "  barrier backbuffer: COLOR_ATTACHMENT_OUTPUT (COLOR_ATTACHMENT_WRITE) -> COLOR_ATTACHMENT_OUTPUT (NONE), COLOR_ATTACHMENT_OPTIMAL -> TRANSFER_SRC_OPTIMAL",
    "left out: spare (nothing uses its output)",
    "left out: debug (switched off)",
  ]);
  expect(
    scheduler.plan
      .toMermaid()
      .replace(/\|"(\w+)[^"]*"\|/g, "|$1|")
      .split("\n  "),
  ).toEqual([
    "flowchart TD",
    'start(["earlier frames"])',
    'p0["paint (transfer)"]',
    'p1["say #quot;hi#quot; (compute)"]',
    'p2["blur (compute)"]',
    'p3["show (graphics)"]',
    'finish(["end of frame"])',
    "start -->|x| p0",
    "start -->|x| p1",
    "start -->|backbuffer| p3",
    "p0 -.->|x| p2",
    "p3 -->|backbuffer| finish",
  ]);
});
