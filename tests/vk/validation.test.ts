import { expect, test } from "bun:test";
import * as S from "framewheel/scheduler";
import { Device, GpuBuffer, GpuEvent, GpuImage, NativeArena, readStruct, ValidationError, VK } from "framewheel/vk";
import { systemDriver } from "../../src/vk/driver.ts";
import { manualKit, TRANSFER, WRITTEN } from "./support.ts";

/** The messages of all that `body` and then disposing `owner` throw. */
function messagesOf(owner, body) {
  return [body, () => owner.dispose()].flatMap((step) => {
    try {
      step();
      return [];
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      return error.messages;
    }
  });
}

function hasNewLayers() {
  const layers = new NativeArena().enumerate(
    "VkLayerProperties",
    systemDriver().instanceFunction(0, "vkEnumerateInstanceLayerProperties"),
  );
  return (
    (layers.find(({ layerName }) => layerName === "VK_LAYER_KHRONOS_validation").specVersion & 0x3fffff) >= 4 << 12
  );
}

test("validation is on in tests, and can be switched off", () => {
  const doubleFill = (device) => () => {
    const { pool, source } = manualKit(device);
    const cmd = pool.begin();
    cmd.fill(source, 1);
    cmd.fill(source, 2);
  };
  const [on, off] = [new Device(), new Device({ validate: false })];
  expect(messagesOf(on, doubleFill(on))).toEqual([expect.stringMatching(/"source".*WRITE-AFTER-WRITE/)]);
  expect(messagesOf(off, doubleFill(off))).toEqual([]);
});

test("the layers do not fall silent after ten messages of a kind", () => {
  const device = new Device();
  const { pool, source } = manualKit(device);
  const cmd = pool.begin();
  for (let word = 0; word <= 15; word++) cmd.fill(source, word);
  expect(messagesOf(device, () => device.checkValidation())).toHaveLength(15);
});

test("a hazard in a pass names the pass and the object, and the next frame works", () => {
  using scheduler = new S.FrameScheduler({ size: [4, 4] });
  const counts = S.persistentBuffer({ name: "counts", size: 4 });
  const record = ({ cmd, frame }) => {
    cmd.fill(counts, 1);
    if (frame.number === 0) cmd.fill(counts, 2);
  };
  scheduler.add(S.pass({ name: "twice", uses: [S.transferTo(counts)], record }));
  expect(() => scheduler.frame()).toThrow(/in pass "twice", about "counts": \[SYNC-HAZARD-WRITE-AFTER-WRITE/);
  scheduler.frame();
});

test("an invalid call in a pass is kept from the driver, and the error is the layers' own", () => {
  using scheduler = new S.FrameScheduler({ size: [4, 4] });
  const record = ({ frame }) => scheduler.device.create(frame.device.vk.vkCreateBuffer, "VkBufferCreateInfo", {});
  scheduler.add(S.pass({ name: "raw", uses: [], record }));
  expect(() => scheduler.frame()).toThrow(/in pass "raw".*VUID-VkBufferCreateInfo/);
});

test("a hazard across submits is found", () => {
  const device = new Device();
  const { pool, source } = manualKit(device);
  const messages = messagesOf(device, () => {
    for (const word of [1, 2]) {
      const cmd = pool.begin();
      cmd.fill(source, word);
      cmd.submit();
    }
  });
  expect(messages).toEqual([expect.stringMatching(/^Vulkan validation at submit.*WRITE-AFTER-WRITE/)]);
});

test("a hazard on an attachment is found by layers 1.4, and missed by 1.3.239", () => {
  const scheduler = new S.FrameScheduler({ size: [4, 4] });
  const image = new GpuImage(scheduler.device, { name: "canvas", size: [4, 4], usage: ["attachment"] });
  scheduler.add(
    S.pass({ name: "a", uses: [S.colorAttachment(image)] }),
    S.pass({ name: "b", uses: [S.transferFrom(image)] }),
  );
  const { vk } = scheduler.device;
  const barrier = vk.vkCmdPipelineBarrier2;
  const arena = new NativeArena();
  // Every barrier forgets to flush what was written.
  vk.vkCmdPipelineBarrier2 = (commands, info) => {
    const pImageMemoryBarriers = readStruct("VkDependencyInfo", info).pImageMemoryBarriers.map((it) => ({
      ...it,
      srcAccessMask: 0n,
    }));
    barrier(commands, arena.struct("VkDependencyInfo", { pImageMemoryBarriers }));
  };
  const messages = messagesOf(scheduler, () => scheduler.frame());
  expect(messages.some((message) => /pass "b".*SYNC-HAZARD/.test(message))).toBe(hasNewLayers());
});

/** An image is cleared, other work is done, and the image is copied: a split barrier with a change of layout. */
function splitGraph(between) {
  const scheduler = new S.FrameScheduler({ size: [4, 4], overlap: 3 });
  const image = S.transientImage({ name: "image" });
  const result = S.persistentBuffer({ name: "result", size: 64 });
  const undeclared = new GpuBuffer(scheduler.device, { name: "undeclared", size: 4 });
  scheduler.add(
    S.pass({ name: "write", uses: [S.transferTo(image)], record: ({ cmd }) => cmd.clear(image, 1) }),
    S.pass({ name: "other", uses: [], record: (context) => between({ ...context, undeclared }) }),
    S.pass({
      name: "read",
      uses: [S.transferFrom(image), S.transferTo(result)],
      record: ({ cmd }) => cmd.copy(image, result),
    }),
  );
  return scheduler;
}

test("split barriers are clean, and after many of them a true hazard at submit is still told, and blamed on no pass", () => {
  const scheduler = splitGraph(({ cmd, frame, undeclared }) => {
    if (frame.number >= 30) frame.device.vk.vkCmdFillBuffer(cmd.handle, undeclared.handle, 0, 4, 0);
  });
  let shown = 0;
  scheduler.add(S.pass({ name: "show", uses: [S.colorAttachment(S.backbuffer)], record: () => shown++ }));
  for (let frame = 0; frame <= 30; frame++) scheduler.frame();
  expect(scheduler.plan.toText()).toContain("wait event 0 image");
  scheduler.add(S.pass({ name: "later", uses: [], record: () => shown++ }));
  const messages = messagesOf(scheduler, () => scheduler.frame());
  expect(messages).toEqual([expect.stringMatching(/^Vulkan validation at submit.*WRITE-AFTER-WRITE/)]);
  expect(shown).toBe(33);
});

test("a true hazard with a split barrier's change of layout is still told", () => {
  const scheduler = splitGraph(({ cmd, frame }) => {
    const image = [...frame.device.objects].find(({ name }) => name === "image");
    cmd.barrier({ ...WRITTEN, dstStages: TRANSFER, dstAccess: VK.ACCESS_2_TRANSFER_WRITE_BIT });
    cmd.transfers.clear(image, image.whole, 0, 0, 0, 0);
  });
  expect(messagesOf(scheduler, () => scheduler.frame())[0]).toMatch(
    /in pass "read".*WRITE-AFTER-WRITE.*vkCmdWaitEvents/,
  );
});

test("an object that outlives its device is told", () => {
  const device = new Device();
  const leaked = new GpuEvent(device, { name: "forgotten" });
  expect(device.undisposed).toEqual(["forgotten"]);
  device.objects.delete(leaked);
  expect(messagesOf(device, () => {}).join()).toContain("forgotten");
});
