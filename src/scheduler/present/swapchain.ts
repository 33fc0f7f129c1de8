import type { Device, FrameHooks } from "../../vk/device.ts";
import { DeviceObject } from "../../vk/device-object.ts";
import { formatInfo } from "../../vk/formats.ts";
import { VK } from "../../vk/generated/constants.ts";
import type { VkImage, VkSwapchainKHR } from "../../vk/generated/types.ts";
import { GpuImage } from "../../vk/image.ts";
import { scratch } from "../../vk/native.ts";
import type { Surface } from "../../vk/surface.ts";
import { Semaphore } from "../../vk/sync.ts";
import { PRESENT_MODES, type SwapchainSettings } from "./surface-choice.ts";

export interface SwapchainImage {
  readonly image: GpuImage;
  /**
   * One for each image, not for each slot: no fence says when a present has finished with its semaphore, but
   * acquiring the same image again does.
   */
  readonly renderFinished: Semaphore;
  presented: boolean;
}

/** One `VkSwapchainKHR`, and what belongs to each of its images. */
export class Swapchain extends DeviceObject<VkSwapchainKHR> {
  readonly images: SwapchainImage[] = [];

  constructor(
    device: Device,
    surface: Surface,
    readonly settings: SwapchainSettings,
    old: Swapchain | undefined,
  ) {
    const { shape, usage, presentMode, minImageCount, compositeAlpha, preTransform } = settings;
    const { width, height, format } = shape;
    const { queueFamily, presentFamily } = device.gpu;
    const shared = queueFamily !== presentFamily;
    const handle: VkSwapchainKHR = device.create(device.vk.vkCreateSwapchainKHR, "VkSwapchainCreateInfoKHR", {
      surface: surface.handle,
      minImageCount,
      imageFormat: formatInfo(format).vk,
      imageColorSpace: VK.COLOR_SPACE_SRGB_NONLINEAR_KHR,
      imageExtent: { width, height },
      imageArrayLayers: 1,
      imageUsage: usage,
      imageSharingMode: shared ? VK.SHARING_MODE_CONCURRENT : VK.SHARING_MODE_EXCLUSIVE,
      pQueueFamilyIndices: shared ? [queueFamily, presentFamily] : [],
      preTransform,
      compositeAlpha,
      presentMode: PRESENT_MODES[presentMode],
      // Unclipped where it is read back, since covered pixels would be undefined.
      clipped: !(usage & (VK.IMAGE_USAGE_TRANSFER_SRC_BIT | VK.IMAGE_USAGE_SAMPLED_BIT)),
      oldSwapchain: old?.raw,
    });
    super(device, "swapchain", VK.OBJECT_TYPE_SWAPCHAIN_KHR, handle);
    try {
      using arena = scratch();
      const handles = arena.receiveAll("u64", (count, items) =>
        device.vk.vkGetSwapchainImagesKHR(device.handle, handle, count, items),
      );
      for (const [index, borrowed] of (handles as VkImage[]).entries()) {
        using made = new DisposableStack();
        const renderFinished = made.use(new Semaphore(device, { name: `image ${index} rendered` }));
        const image = new GpuImage(device, { name: "backbuffer", size: [width, height], format }, { usage, borrowed });
        made.move();
        this.images.push({ image, renderFinished, presented: false });
      }
    } catch (error) {
      this.release(undefined);
      throw error;
    }
  }

  override release(frames: FrameHooks | undefined): void {
    for (const { image } of this.images) image.release(frames);
    super.release(frames);
    for (const { renderFinished } of this.images) renderFinished.release(frames);
  }

  destroy(): void {
    this.device.vk.vkDestroySwapchainKHR(this.device.handle, this.raw, null);
  }
}
