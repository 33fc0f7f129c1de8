/** Presents to a window through all that a surface can do: resize, vanish, get lost, or grumble for ever. */

import { ExpectedError } from "../../vk/checks.ts";
import { NO_FENCE } from "../../vk/command-pool.ts";
import type { Device } from "../../vk/device.ts";
import { failedWith } from "../../vk/errors.ts";
import { VK } from "../../vk/generated/constants.ts";
import type { GpuImage } from "../../vk/image.ts";
import { NativeArena, scratch } from "../../vk/native.ts";
import type { Surface } from "../../vk/surface.ts";
import type { Semaphore } from "../../vk/sync.ts";
import type { FrameData } from "../ring/frame-data.ts";
import { SlotImages } from "./offscreen.ts";
import { capabilitiesOf, chooseSettings, extentOf, type PresentMode, type SwapchainWishes } from "./surface-choice.ts";
import { Swapchain } from "./swapchain.ts";
import type { PresentTarget, TargetShape } from "./target.ts";

/** Longer than a slow display's refresh, and short enough for close and Ctrl-C to feel prompt. */
const ACQUIRE_NANOSECONDS = 100_000_000n;
/** A storm of resizes must not pile up swapchains; past this many, the queues are waited for once. */
const MAX_RETIRED = 4;
/** This many optimal frames in a row show that a swapchain fits, so the next complaint is a new one. */
const FRAMES_TO_TRUST = 120;
const FRAMES_BETWEEN_SIZE_CHECKS = 16;
/** Drivers refuse a swapchain while a window is changing. This many refusals in a row, some seconds' worth, are final. */
const MAX_REFUSALS = 100;

export class WindowTarget implements PresentTarget {
  shape: TargetShape;
  readonly finalLayout = VK.IMAGE_LAYOUT_PRESENT_SRC_KHR;
  readonly visibleToUser = true;
  renderFinished: Semaphore | undefined;
  presentMode: PresentMode = "fifo";
  lowLatency = false;

  private swapchain: Swapchain | undefined;
  /** Replaced, but their last presents may still be pending. */
  private readonly retired: Swapchain[] = [];
  private wishes: SwapchainWishes = { usage: 0, presentMode: "fifo", lowLatency: false };
  private windowWidth = 0;
  private windowHeight = 0;
  private status: "fine" | "suboptimal" | "stale" | "lost" = "stale";
  private available = false;
  /** While above zero, `SUBOPTIMAL` is ignored: making the swapchain again did not cure it. */
  private distrust = 0;
  private complaints = 0;
  private refusals = 0;
  private usage = 0;
  private readonly standIns: SlotImages;

  private readonly arena = new NativeArena();
  private readonly imageIndex = this.arena.block(this.arena.allocate(4));
  private readonly swapchainHandle = this.arena.block(this.arena.allocate(8));
  private readonly semaphoreHandle = this.arena.block(this.arena.allocate(8));
  private readonly presentInfo = this.arena.struct("VkPresentInfoKHR", {
    waitSemaphoreCount: 1,
    pWaitSemaphores: this.semaphoreHandle.address,
    swapchainCount: 1,
    pSwapchains: this.swapchainHandle.address,
    pImageIndices: this.imageIndex.address,
  });

  constructor(
    private readonly device: Device,
    private readonly surface: Surface,
    /** Blocks until every frame in flight has retired and its deletions have run. */
    private readonly waitForFrames: () => void,
  ) {
    const { pixelWidth, pixelHeight } = surface.source;
    this.shape = {
      width: Math.max(1, pixelWidth),
      height: Math.max(1, pixelHeight),
      format: "rgba8unorm",
      direct: true,
    };
    this.standIns = new SlotImages(device);
  }

  get presentable(): boolean {
    return this.renderFinished !== undefined;
  }

  /** The mode in use, after any fallback. */
  get actualPresentMode(): PresentMode {
    return this.swapchain?.settings.presentMode ?? this.presentMode;
  }

  prepare(usage: number): boolean {
    const { pixelWidth, pixelHeight, visible } = this.surface.source;
    const { wishes } = this;
    this.usage = usage;
    this.available = false;
    if (visible && pixelWidth > 0 && pixelHeight > 0) {
      // Wayland never says OUT_OF_DATE: the window's own size is the only sign of a resize.
      const resized = pixelWidth !== this.windowWidth || pixelHeight !== this.windowHeight;
      const rewished =
        usage !== wishes.usage || this.presentMode !== wishes.presentMode || this.lowLatency !== wishes.lowLatency;
      if ((resized || rewished) && this.status !== "lost") this.status = "stale";
      if (this.status !== "fine") this.recreate();
      this.available = this.status === "fine";
    }
    // Frames that are drawn for a readback alone go to stand-ins, which must allow what the passes have come to need.
    if (!this.available && usage !== wishes.usage && this.shape.format !== "rgba8unorm") {
      this.shape = { ...this.shape, format: "rgba8unorm", direct: true };
    }
    return this.available;
  }

  acquire(slot: FrameData, worthShowing: boolean): GpuImage {
    this.renderFinished = undefined;
    if (!this.available || !worthShowing || !this.tryAcquire(slot)) {
      return this.standIns.get(
        slot,
        this.shape,
        VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT | (this.shape.direct ? this.usage : 0),
      );
    }
    const acquired = this.swapchain!.images[this.imageIndex.u32(0)]!;
    // Once this frame retires, a present of the new swapchain is known to be done, and so are all before it.
    if (acquired.presented && this.retired.length > 0) for (const old of this.retired.splice(0)) old.dispose();
    acquired.presented = true;
    this.standIns.dispose();
    this.renderFinished = acquired.renderFinished;
    return acquired.image;
  }

  present(): void {
    if (!this.renderFinished) return;
    this.swapchainHandle.setU64(0, this.swapchain!.raw);
    this.semaphoreHandle.setU64(0, this.renderFinished.raw);
    try {
      this.note(this.device.vk.vkQueuePresentKHR(this.device.presentQueue, this.presentInfo));
    } catch (error) {
      this.noteFailure(error);
    }
  }

  dispose(): void {
    this.retireCurrent();
    for (const swapchain of this.retired.splice(0)) swapchain.dispose();
    this.standIns.dispose();
  }

  private tryAcquire(slot: FrameData): boolean {
    const { vk, handle } = this.device;
    try {
      const index = this.imageIndex.address;
      const result = vk.vkAcquireNextImageKHR(
        handle,
        this.swapchain!.raw,
        ACQUIRE_NANOSECONDS,
        slot.acquired.raw,
        NO_FENCE,
        index,
      );
      if (result === VK.TIMEOUT || result === VK.NOT_READY) return false;
      // SUBOPTIMAL still hands over the image and signals the semaphore, so this frame goes on.
      this.note(result);
      return true;
    } catch (error) {
      this.noteFailure(error);
      return false;
    }
  }

  private note(result: number): void {
    if (result !== VK.SUBOPTIMAL_KHR) {
      // Half each for the acquire and the present.
      if (this.distrust > 0) this.distrust -= 0.5;
    } else if (this.distrust <= 0) {
      this.status = "suboptimal";
    } else {
      this.distrust = FRAMES_TO_TRUST;
      if (++this.complaints % FRAMES_BETWEEN_SIZE_CHECKS === 0) this.checkSize();
    }
  }

  private checkSize(): void {
    try {
      const { width, height } = extentOf(capabilitiesOf(this.device, this.surface), this.surface);
      if (width !== this.shape.width || height !== this.shape.height) this.status = "stale";
    } catch (error) {
      this.noteFailure(error);
    }
  }

  private noteFailure(error: unknown): void {
    if (failedWith(error, VK.ERROR_SURFACE_LOST_KHR)) this.status = "lost";
    else if (!failedWith(error, VK.ERROR_OUT_OF_DATE_KHR)) throw error;
    else if (this.status !== "lost") this.status = "stale";
  }

  private recreate(): void {
    const { device, surface } = this;
    try {
      if (this.status === "lost") this.replaceSurface();
      const wishes = { usage: this.usage, presentMode: this.presentMode, lowLatency: this.lowLatency };
      if (this.retired.length >= MAX_RETIRED) this.destroyRetired();
      const settings = chooseSettings(device, surface, wishes);
      if (!settings) return;
      // The old one is retired by the call even if it fails.
      this.swapchain = new Swapchain(device, surface, settings, this.retireCurrent());
      if (!Bun.deepEquals(settings.shape, this.shape)) this.shape = settings.shape;
      this.wishes = wishes;
      this.windowWidth = surface.source.pixelWidth;
      this.windowHeight = surface.source.pixelHeight;
      this.distrust = this.status === "suboptimal" ? FRAMES_TO_TRUST : 0;
      this.status = "fine";
      this.refusals = 0;
    } catch (error) {
      if (!failedWith(error, VK.ERROR_INITIALIZATION_FAILED, VK.ERROR_NATIVE_WINDOW_IN_USE_KHR)) {
        this.noteFailure(error);
      } else if (++this.refusals >= MAX_REFUSALS) {
        const remedy = "Close whatever else draws to it, or update the driver.";
        throw new ExpectedError(`The driver keeps refusing this window: ${error.message} ${remedy}`, { cause: error });
      } else if (error.result === VK.ERROR_NATIVE_WINDOW_IN_USE_KHR) {
        // What holds the window may be a retired swapchain of ours.
        this.destroyRetired();
      }
    }
  }

  private retireCurrent(): Swapchain | undefined {
    const old = this.swapchain;
    if (old) this.retired.push(old);
    this.swapchain = undefined;
    return old;
  }

  /** Short of an extension that few drivers have, idle queues are the only other sign that presents are done. */
  private destroyRetired(): void {
    this.waitForFrames();
    this.device.vk.vkQueueWaitIdle(this.device.presentQueue);
    for (const swapchain of this.retired.splice(0)) swapchain.release(undefined);
  }

  private replaceSurface(): void {
    const { device, surface } = this;
    this.retireCurrent();
    this.destroyRetired();
    surface.destroy();
    using arena = scratch();
    const query = device.instance.vk.vkGetPhysicalDeviceSurfaceSupportKHR;
    if (!arena.receive("bool", (out) => query(device.gpu.handle, device.gpu.presentFamily, surface.handle, out))) {
      throw new ExpectedError(
        `The window's surface was lost, and ${device.gpu.name} cannot present to the new one. Start again.`,
      );
    }
    this.status = "stale";
  }
}
