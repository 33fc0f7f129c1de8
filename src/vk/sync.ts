/** Fences, semaphores and events. Timeouts are in seconds. */

import { choose, ExpectedError, requireInteger } from "./checks.ts";
import type { Device } from "./device.ts";
import { DeviceObject } from "./device-object.ts";
import { VK } from "./generated/constants.ts";
import type { VkEvent, VkFence, VkSemaphore } from "./generated/types.ts";
import { scratch } from "./native.ts";

function nanoseconds(timeout: number): bigint {
  if (!(timeout >= 0)) throw new RangeError(`A timeout is a number of seconds, 0 or more, not ${timeout}.`);
  return timeout > 1e9 ? 2n ** 64n - 1n : BigInt(Math.round(timeout * 1e9));
}

/** Polls between turns of the event loop, since a native wait would block it. */
async function poll(done: () => boolean, timeout: number): Promise<boolean> {
  const deadline = performance.now() + Number(nanoseconds(timeout)) / 1e6;
  while (!done()) {
    if (performance.now() >= deadline) return false;
    await Bun.sleep(1);
  }
  return true;
}

/** Options of `Fence.wait`. */
export interface FenceWaitOptions {
  /** In seconds. */
  timeout: number;
  /** Whether all of the fences must be signalled, or any one. Default: `all`. */
  until?: "all" | "any" | undefined;
}

/** Tells the CPU that a submit has finished. */
export class Fence extends DeviceObject<VkFence> {
  /** @internal The handle as a one-element array. */
  readonly list: BigUint64Array;

  constructor(device: Device, { name = "fence", signaled = false }: { name?: string; signaled?: boolean } = {}) {
    const flags = signaled ? VK.FENCE_CREATE_SIGNALED_BIT : 0;
    super(device, name, VK.OBJECT_TYPE_FENCE, device.create(device.vk.vkCreateFence, "VkFenceCreateInfo", { flags }));
    this.list = BigUint64Array.of(this.raw);
  }

  /** Blocks until the fences are signalled. False if the time ran out. */
  static wait(fences: readonly Fence[], { timeout, until = "all" }: FenceWaitOptions): boolean {
    const device = fences[0]?.device;
    if (!device) return until === "all";
    const handles = BigUint64Array.from(fences, (fence) => fence.handle);
    const all = choose("way to wait", { all: 1, any: 0 }, until);
    return device.vk.vkWaitForFences(device.handle, fences.length, handles, all, nanoseconds(timeout)) === VK.SUCCESS;
  }

  /** Like `Fence.wait`, while timers, promises and sockets keep running. */
  static waitAsync(fences: readonly Fence[], { timeout, until }: FenceWaitOptions): Promise<boolean> {
    return poll(() => Fence.wait(fences, { timeout: 0, until }), timeout);
  }

  /** Its status now, without waiting. */
  get signaled(): boolean {
    return this.device.vk.vkGetFenceStatus(this.device.handle, this.handle) === VK.SUCCESS;
  }

  /** Makes it unsignalled, for another submit. */
  reset(): void {
    this.assertAlive();
    this.device.vk.vkResetFences(this.device.handle, 1, this.list);
  }

  /** Blocks until it is signalled. False if `timeout` seconds ran out. */
  wait(timeout: number): boolean {
    return Fence.wait([this], { timeout });
  }

  /** Like `wait`, without blocking the event loop. */
  waitAsync(timeout: number): Promise<boolean> {
    return Fence.waitAsync([this], { timeout });
  }

  /** @internal */
  destroy(): void {
    this.device.vk.vkDestroyFence(this.device.handle, this.raw, null);
  }
}

/** A binary semaphore: one submit signals it and one waits for it. */
export class Semaphore extends DeviceObject<VkSemaphore> {
  constructor(device: Device, { name = "semaphore" }: { name?: string } = {}) {
    super(
      device,
      name,
      VK.OBJECT_TYPE_SEMAPHORE,
      device.create(device.vk.vkCreateSemaphore, "VkSemaphoreCreateInfo", {}),
    );
  }

  /** @internal */
  destroy(): void {
    this.device.vk.vkDestroySemaphore(this.device.handle, this.raw, null);
  }
}

/** A counter that only grows, which both the CPU and submits can signal and wait for. */
export class TimelineSemaphore extends DeviceObject<VkSemaphore> {
  constructor(device: Device, { name = "timeline", value = 0 }: { name?: string; value?: number } = {}) {
    using arena = scratch();
    const type = { semaphoreType: VK.SEMAPHORE_TYPE_TIMELINE, initialValue: BigInt(value) };
    const pNext = arena.struct("VkSemaphoreTypeCreateInfo", type);
    super(
      device,
      name,
      VK.OBJECT_TYPE_SEMAPHORE,
      device.create(device.vk.vkCreateSemaphore, "VkSemaphoreCreateInfo", { pNext }),
    );
  }

  /** The counter now. */
  get value(): number {
    using arena = scratch();
    return Number(
      arena.output((out) => this.device.vk.vkGetSemaphoreCounterValue(this.device.handle, this.handle, out)),
    );
  }

  /** Raises the value from the CPU. */
  signal(value: number): void {
    requireInteger(`The value for "${this.name}"`, value, 0);
    if (value <= this.value)
      throw new RangeError(`"${this.name}" is at ${this.value} and can only grow; ${value} is not more.`);
    using arena = scratch();
    const info = arena.struct("VkSemaphoreSignalInfo", { semaphore: this.handle, value: BigInt(value) });
    this.device.vk.vkSignalSemaphore(this.device.handle, info);
  }

  /** Blocks until the value is at least `value`. False if `timeout` seconds ran out. */
  wait(value: number, timeout: number): boolean {
    using arena = scratch();
    const info = arena.struct("VkSemaphoreWaitInfo", { pSemaphores: [this.handle], pValues: [BigInt(value)] });
    return this.device.vk.vkWaitSemaphores(this.device.handle, info, nanoseconds(timeout)) === VK.SUCCESS;
  }

  /** Like `wait`, without blocking the event loop. */
  waitAsync(value: number, timeout: number): Promise<boolean> {
    return poll(() => this.wait(value, 0), timeout);
  }

  /** @internal */
  destroy(): void {
    this.device.vk.vkDestroySemaphore(this.device.handle, this.raw, null);
  }
}

/** A flag that the CPU or commands set, and commands wait for. See also `cmd.setEvent` and `cmd.waitEvent`. */
export class GpuEvent extends DeviceObject<VkEvent> {
  constructor(device: Device, { name = "event" }: { name?: string } = {}) {
    if (!device.supportsEvents)
      throw new ExpectedError(`${device.gpu.name} has no events. Use cmd.barrier in their place.`);
    super(device, name, VK.OBJECT_TYPE_EVENT, device.create(device.vk.vkCreateEvent, "VkEventCreateInfo", {}));
  }

  /** Its status now. */
  get isSet(): boolean {
    return this.device.vk.vkGetEventStatus(this.device.handle, this.handle) === VK.EVENT_SET;
  }

  /** Sets it from the CPU. Do so before submitting the commands that wait for it. */
  set(): void {
    this.device.vk.vkSetEvent(this.device.handle, this.handle);
  }

  /** Resets it from the CPU. No submitted command may still be waiting for it. */
  reset(): void {
    this.device.vk.vkResetEvent(this.device.handle, this.handle);
  }

  /** @internal */
  destroy(): void {
    this.device.vk.vkDestroyEvent(this.device.handle, this.raw, null);
  }
}
