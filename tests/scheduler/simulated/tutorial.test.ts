// The usual hand-written loop, with and without its usual bugs, to show that the simulated driver tells them apart.
import { expect, test } from "bun:test";
import { chooseSettings } from "../../../src/scheduler/present/surface-choice.ts";
import { Swapchain } from "../../../src/scheduler/present/swapchain.ts";
import { CommandPool, Device, Fence, NativeArena, Semaphore, VK } from "../../../src/vk/index.ts";
import { SimulatedDriver } from "./driver.ts";

const STAGE = VK.PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT;

function tutorialLoop(seed, { semaphorePerSlot = false, resetBeforeAcquire = false } = {}) {
  const driver = new SimulatedDriver({}, seed);
  driver.odds = { vkAcquireNextImageKHR: [[VK.TIMEOUT, 0.2]] };
  const device = new Device(driver.options);
  const settings = chooseSettings(device, device.surface, { usage: 0, presentMode: "fifo", lowLatency: false });
  const swapchain = new Swapchain(device, device.surface, settings, undefined);
  const slots = [0, 1].map(() => ({
    pool: new CommandPool(device),
    fence: new Fence(device, { signaled: true }),
    acquired: new Semaphore(device),
    rendered: new Semaphore(device),
  }));
  const index = new Uint32Array(1);
  for (let frame = 0; frame < 60; frame++) {
    const { pool, fence, acquired, rendered } = slots[frame % 2];
    while (!fence.wait(0.1));
    if (resetBeforeAcquire) fence.reset();
    if (device.vk.vkAcquireNextImageKHR(device.handle, swapchain.handle, 1000n, acquired.handle, 0n, index)) continue;
    if (!resetBeforeAcquire) fence.reset();
    const { image, renderFinished } = swapchain.images[index[0]];
    const semaphore = semaphorePerSlot ? rendered : renderFinished;
    pool.reset();
    const cmd = pool.begin();
    cmd.barrier({ image, srcStages: STAGE, dstStages: STAGE, newLayout: VK.IMAGE_LAYOUT_PRESENT_SRC_KHR });
    cmd.submit({ wait: [{ semaphore: acquired, stages: STAGE }], signal: [{ semaphore, stages: STAGE }], fence });
    const arena = new NativeArena();
    const info = { pWaitSemaphores: [semaphore.handle], pSwapchains: [swapchain.handle], pImageIndices: [index[0]] };
    device.vk.vkQueuePresentKHR(device.queue, arena.struct("VkPresentInfoKHR", info));
    arena.reset();
  }
  device.dispose();
  driver.assertClean();
  return driver.window.presents;
}

test.each([1, 2, 3])("seed %d: the right loop passes, and each tutorial bug is caught", (seed) => {
  expect(tutorialLoop(seed)).toBeGreaterThan(30);
  expect(() => tutorialLoop(seed, { semaphorePerSlot: true })).toThrow(
    "signalled again while a present may still wait",
  );
  expect(() => tutorialLoop(seed, { resetBeforeAcquire: true })).toThrow(
    "Fence is waited for, and nothing will signal",
  );
});
