/** Chooses a swapchain's settings from what a surface offers. */

import { ExpectedError } from "../../vk/checks.ts";
import type { Device } from "../../vk/device.ts";
import { type Format, formatInfo } from "../../vk/formats.ts";
import { VK } from "../../vk/generated/constants.ts";
import type { VkSurfaceCapabilitiesKHR } from "../../vk/generated/types.ts";
import { scratch } from "../../vk/native.ts";
import type { Surface } from "../../vk/surface.ts";
import type { TargetShape } from "./target.ts";

export const PRESENT_MODES = {
  fifo: VK.PRESENT_MODE_FIFO_KHR,
  mailbox: VK.PRESENT_MODE_MAILBOX_KHR,
  immediate: VK.PRESENT_MODE_IMMEDIATE_KHR,
};

/** `fifo` waits for the display; `mailbox` does not, and never tears; `immediate` does not, and may tear. */
export type PresentMode = keyof typeof PRESENT_MODES;

/** Only FIFO is guaranteed. Someone who asked for no tearing never gets it. */
const FALLBACKS: Record<PresentMode, PresentMode[]> = {
  fifo: [],
  mailbox: ["mailbox"],
  immediate: ["immediate", "mailbox"],
};
const DIRECT_FORMATS: Format[] = ["bgra8unorm", "rgba8unorm"];
const FORMATS: Format[] = [...DIRECT_FORMATS, "bgra8unorm-srgb", "rgba8unorm-srgb", "rgb10a2unorm", "bgr10a2unorm"];
const NO_SIZE_OF_ITS_OWN = 0xffffffff;

export interface SwapchainWishes {
  readonly usage: number;
  readonly presentMode: PresentMode;
  readonly lowLatency: boolean;
}

export interface SwapchainSettings {
  readonly shape: TargetShape;
  readonly usage: number;
  readonly presentMode: PresentMode;
  readonly minImageCount: number;
  readonly compositeAlpha: number;
  readonly preTransform: number;
}

export function capabilitiesOf({ instance, gpu }: Device, surface: Surface): VkSurfaceCapabilitiesKHR {
  using arena = scratch();
  const query = instance.vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR;
  return arena.query("VkSurfaceCapabilitiesKHR", (out) => query(gpu.handle, surface.handle, out));
}

export function extentOf(
  capabilities: VkSurfaceCapabilitiesKHR,
  { source }: Surface,
): { width: number; height: number } {
  const { currentExtent, minImageExtent: min, maxImageExtent: max } = capabilities;
  if (currentExtent.width !== NO_SIZE_OF_ITS_OWN) return currentExtent;
  return {
    width: Math.min(Math.max(source.pixelWidth, min.width), max.width),
    height: Math.min(Math.max(source.pixelHeight, min.height), max.height),
  };
}

/** Undefined while the surface has no area. */
export function chooseSettings(
  device: Device,
  surface: Surface,
  wishes: SwapchainWishes,
): SwapchainSettings | undefined {
  using arena = scratch();
  const { vk } = device.instance;
  const gpu = device.gpu.handle;
  const capabilities = capabilitiesOf(device, surface);
  const { width, height } = extentOf(capabilities, surface);
  if (width === 0 || height === 0) return undefined;

  const offered = arena
    .enumerate("VkSurfaceFormatKHR", (count, items) =>
      vk.vkGetPhysicalDeviceSurfaceFormatsKHR(gpu, surface.handle, count, items),
    )
    .filter(({ colorSpace }) => colorSpace === VK.COLOR_SPACE_SRGB_NONLINEAR_KHR);
  const format = FORMATS.find((name) => offered.some((it) => it.format === formatInfo(name).vk));
  if (!format)
    throw new ExpectedError("This window offers no 8- or 10-bit sRGB format. Set the display to 24- or 30-bit colour.");
  const modes = arena.receiveAll("i32", (count, items) =>
    vk.vkGetPhysicalDeviceSurfacePresentModesKHR(gpu, surface.handle, count, items),
  );
  const presentMode = FALLBACKS[wishes.presentMode].find((mode) => modes.includes(PRESENT_MODES[mode])) ?? "fifo";

  const { minImageCount, maxImageCount, supportedCompositeAlpha, supportedTransforms, supportedUsageFlags } =
    capabilities;
  // Opaque is the lowest bit. Any other mode lets the desktop show through, so a last pass has to set alpha to 1.
  const compositeAlpha = supportedCompositeAlpha & -supportedCompositeAlpha;
  // Shaders declare a storage image's format, and cannot know the surface's.
  const usable = supportedUsageFlags & ~VK.IMAGE_USAGE_STORAGE_BIT;
  const direct =
    DIRECT_FORMATS.includes(format) &&
    !(wishes.usage & ~usable) &&
    compositeAlpha === VK.COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
  // One image beyond the minimum keeps acquire from waiting on the driver; in FIFO it is also a frame of delay.
  const spare = wishes.lowLatency && presentMode === "fifo" ? 0 : 1;
  const identity = VK.SURFACE_TRANSFORM_IDENTITY_BIT_KHR;
  return {
    shape: { width, height, format, direct },
    usage: VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT | (direct ? wishes.usage : 0),
    presentMode,
    minImageCount: Math.min(Math.max(2, minImageCount + spare), maxImageCount || Number.POSITIVE_INFINITY),
    compositeAlpha,
    preTransform: supportedTransforms & identity ? identity : capabilities.currentTransform,
  };
}
