/** A window, its surfaces and a presentation engine that hands out images in any order. */
import { type SurfaceSource, VK, type VkStructs } from "../../../src/vk/index.ts";
import { decode } from "./decode.ts";
import { SimImage } from "./memory.ts";
import type { Queue, SimSemaphore } from "./queue.ts";
import { type Functions, put, putAll, SimObject, type State } from "./state.ts";

type SwapchainInfo = VkStructs["VkSwapchainCreateInfoKHR"];

class SimSurface extends SimObject {
  lost = false;
}

export class SimSwapchain extends SimObject {
  readonly images: SimImage[] = [];
  retired = false;
  outOfDate = false;
  lastPresent = 0;

  constructor(
    readonly surface: SimSurface,
    readonly info: SwapchainInfo,
  ) {
    super("SwapchainKHR");
  }
}

export class SimulatedWindow implements SurfaceSource {
  readonly instanceExtensions = ["VK_KHR_surface"];
  pixelWidth = 16;
  pixelHeight = 12;
  visible = true;
  /** The size that the surface reports, where that is ahead of what the window's events have said. */
  surfaceSize: { width: number; height: number } | undefined;
  surfacesMade = 0;
  swapchainsMade = 0;
  newest: SwapchainInfo | undefined;
  acquires = 0;
  presents = 0;
  /** Called with the colour of each image that reaches the screen, and the number of its present. */
  onShown: (color: number, present: number) => void = () => {};

  constructor(
    private readonly state: State,
    private readonly queue: Queue,
    /** The result that a test or the dice force on this call, if any. */
    private readonly forced: (call: string) => number | undefined,
  ) {}

  /** Images that were acquired and not presented. */
  get held(): number {
    return this.acquires - this.presents;
  }

  resize(width: number, height: number): void {
    Object.assign(this, { pixelWidth: width, pixelHeight: height, surfaceSize: undefined });
  }

  loseSurface(): void {
    for (const surface of this.state.all<SimSurface>("SurfaceKHR")) surface.lost = true;
  }

  createSurface(): bigint {
    this.surfacesMade++;
    return this.state.add(new SimSurface("SurfaceKHR")).handle as bigint;
  }

  functions(): Functions {
    const { state } = this;
    const { hardware } = state;
    const query =
      <Rest extends unknown[]>(answer: (...rest: Rest) => void) =>
      (_: number, surface: bigint, ...rest: Rest) =>
        state.get<SimSurface>("SurfaceKHR", surface).lost ? VK.ERROR_SURFACE_LOST_KHR : answer(...rest);
    const formats = hardware.formats.map((format) => ({ format, colorSpace: VK.COLOR_SPACE_SRGB_NONLINEAR_KHR }));
    return {
      vkGetPhysicalDeviceSurfaceCapabilitiesKHR: query((out: number) =>
        put(out, "VkSurfaceCapabilitiesKHR", this.capabilities()),
      ),
      vkGetPhysicalDeviceSurfaceFormatsKHR: query((count: number, items: number | null) =>
        putAll(count, items, "VkSurfaceFormatKHR", formats),
      ),
      vkGetPhysicalDeviceSurfacePresentModesKHR: query((count: number, items: number | null) =>
        putAll(count, items, "i32", hardware.presentModes),
      ),
      vkDestroySurfaceKHR(_: number, handle: bigint) {
        const surface = state.get("SurfaceKHR", handle);
        if (state.all<SimSwapchain>("SwapchainKHR").some((swapchain) => swapchain.surface === surface))
          state.fail("A surface was destroyed before its swapchains.");
        state.remove(surface);
      },
      vkCreateSwapchainKHR: (_: number, address: number, _allocator: null, out: number) =>
        this.createSwapchain(decode("VkSwapchainCreateInfoKHR", address), out),
      vkGetSwapchainImagesKHR(_: number, handle: bigint, count: number, items: number | null) {
        const handles = state.get<SimSwapchain>("SwapchainKHR", handle).images.map((image) => image.handle);
        putAll(count, items, "u64", handles);
      },
      vkDestroySwapchainKHR(_: number, handle: bigint) {
        const swapchain = state.get<SimSwapchain>("SwapchainKHR", handle);
        if (swapchain.lastPresent > state.provenPresent && !state.lost)
          state.fail("A swapchain was destroyed while a present may be pending.");
        for (const object of [...swapchain.images, swapchain]) state.remove(object);
      },
      vkAcquireNextImageKHR: (
        _: number,
        handle: bigint,
        timeout: bigint,
        signal: bigint,
        _fence: bigint,
        out: number,
      ) => {
        if (timeout > 1_000_000_000n) state.fail("An acquire has no useful timeout.");
        return this.acquire(state.get("SwapchainKHR", handle), state.get("Semaphore", signal), out);
      },
      vkQueuePresentKHR: (queue: number, address: number) => {
        const family = state.get<SimObject & { family: { presents: boolean } }>("Queue", queue).family;
        if (!family.presents) state.fail("An image went to a queue that cannot present.");
        const { pSwapchains, pWaitSemaphores, pImageIndices } = decode("VkPresentInfoKHR", address);
        const swapchain = state.get<SimSwapchain>("SwapchainKHR", pSwapchains[0]!);
        return this.present(swapchain.images[pImageIndices[0]!]!, state.get("Semaphore", pWaitSemaphores[0]!));
      },
    };
  }

  private capabilities() {
    const { hardware } = this.state;
    const size = this.surfaceSize ?? { width: this.pixelWidth, height: this.pixelHeight };
    const square = (side: number) => ({ width: side, height: side });
    return {
      minImageCount: hardware.minImages,
      maxImageCount: hardware.maxImages,
      currentExtent: hardware.sizeless ? square(0xffffffff) : size,
      minImageExtent: hardware.sizeless ? square(1) : size,
      maxImageExtent: hardware.sizeless ? square(hardware.maxExtent) : size,
      maxImageArrayLayers: 1,
      supportedTransforms: VK.SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
      currentTransform: VK.SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
      supportedCompositeAlpha: hardware.compositeAlpha,
      supportedUsageFlags: hardware.surfaceUsage,
    };
  }

  private checkSettings(info: SwapchainInfo): void {
    const { hardware } = this.state;
    const { minImageExtent: min, maxImageExtent: max } = this.capabilities();
    const { width, height } = info.imageExtent;
    const oneQueue = hardware.gpus[0]!.families.some(
      ({ flags, presents }) => presents && flags & VK.QUEUE_GRAPHICS_BIT,
    );
    const allowed = {
      size:
        width > 0 &&
        height > 0 &&
        width >= min.width &&
        width <= max.width &&
        height >= min.height &&
        height <= max.height,
      "image count": info.minImageCount >= hardware.minImages && info.minImageCount <= (hardware.maxImages || 99),
      format: hardware.formats.includes(info.imageFormat),
      "present mode": hardware.presentModes.includes(info.presentMode),
      usage: !(info.imageUsage & ~hardware.surfaceUsage),
      alpha: info.compositeAlpha & hardware.compositeAlpha && !(info.compositeAlpha & (info.compositeAlpha - 1)),
      // The alternative, a transfer of ownership, is not simulated.
      sharing:
        oneQueue || (info.imageSharingMode === VK.SHARING_MODE_CONCURRENT && info.pQueueFamilyIndices.length === 2),
    };
    for (const [what, fine] of Object.entries(allowed))
      if (!fine) this.state.fail(`The surface does not allow the swapchain's ${what}.`);
  }

  private createSwapchain(info: SwapchainInfo, out: number): number {
    const { state } = this;
    const surface = state.get<SimSurface>("SurfaceKHR", info.surface);
    if (info.oldSwapchain) {
      const old = state.get<SimSwapchain>("SwapchainKHR", info.oldSwapchain);
      if (old.retired || old.surface !== surface) state.fail("oldSwapchain is retired, or is another surface's.");
      // Even if the call goes on to fail.
      old.retired = true;
    }
    const failure = surface.lost ? VK.ERROR_SURFACE_LOST_KHR : this.forced("vkCreateSwapchainKHR");
    if (failure) return failure;
    if (state.all<SimSwapchain>("SwapchainKHR").some(({ retired }) => !retired))
      state.fail("The window already has a swapchain that is not retired.");
    this.checkSettings(info);
    const swapchain = state.add(new SimSwapchain(surface, info), out);
    for (let i = 0; i < info.minImageCount + state.hardware.extraImages; i++) {
      const image = new SimImage(info.imageExtent.width, info.imageExtent.height, info.imageFormat, info.imageUsage);
      swapchain.images.push(Object.assign(state.add(image), { swapchain }));
    }
    this.swapchainsMade++;
    this.newest = info;
    return VK.SUCCESS;
  }

  /** Being lost or out of date is for good. */
  private resultOf(call: string, swapchain: SimSwapchain): number {
    const { hardware } = this.state;
    const forced = this.forced(call);
    const resized =
      !hardware.sizeless && !Bun.deepEquals(this.capabilities().currentExtent, swapchain.info.imageExtent);
    const result =
      forced ?? (resized ? hardware.whenResized : hardware.alwaysSuboptimal ? VK.SUBOPTIMAL_KHR : VK.SUCCESS);
    swapchain.surface.lost ||= result === VK.ERROR_SURFACE_LOST_KHR;
    swapchain.outOfDate ||= result === VK.ERROR_OUT_OF_DATE_KHR;
    if (this.state.lost) return VK.ERROR_DEVICE_LOST;
    return swapchain.surface.lost ? VK.ERROR_SURFACE_LOST_KHR : swapchain.outOfDate ? VK.ERROR_OUT_OF_DATE_KHR : result;
  }

  private acquire(swapchain: SimSwapchain, semaphore: SimSemaphore, out: number): number {
    const { state } = this;
    if (swapchain.retired) state.fail("An image was asked of a retired swapchain.");
    if (semaphore.signaled) state.fail(`${semaphore} was given to an acquire while signalled.`);
    state.requireIdle(semaphore, "given to an acquire");
    const result = this.resultOf("vkAcquireNextImageKHR", swapchain);
    if (result !== VK.SUCCESS && result !== VK.SUBOPTIMAL_KHR) return result;
    const free = swapchain.images.filter((image) => !image.acquired);
    if (free.length < state.hardware.minImages) return VK.TIMEOUT;
    const image = state.random.pick(free);
    this.acquires++;
    Object.assign(image, { acquired: true, acquireStages: undefined, finishedBy: undefined });
    Object.assign(semaphore, { signaled: true, acquires: image });
    put(out, "u32", swapchain.images.indexOf(image));
    return result;
  }

  private present(image: SimImage, semaphore: SimSemaphore): number {
    const { state } = this;
    const swapchain = image.swapchain!;
    if (!image.acquired) state.fail("An image was presented without being acquired.");
    if (image.layout !== VK.IMAGE_LAYOUT_PRESENT_SRC_KHR)
      state.fail(`${image} was presented in layout ${image.layout}.`);
    if (!semaphore.signaled) state.fail(`A present waits for ${semaphore}, and nothing will signal it.`);
    if (image.finishedBy !== semaphore) state.fail(`The signal of ${semaphore} does not cover the change of layout.`);
    const result = this.resultOf("vkQueuePresentKHR", swapchain);
    if (result === VK.ERROR_OUT_OF_HOST_MEMORY || result === VK.ERROR_OUT_OF_DEVICE_MEMORY) return result;
    // A present that is refused still waits for its semaphore.
    const id = ++this.presents;
    Object.assign(semaphore, { signaled: false, heldByPresent: id });
    Object.assign(image, { acquired: false, lastPresent: { id, semaphore } });
    swapchain.lastPresent = id;
    if (result >= 0) this.queue.afterSubmitted(() => this.onShown(image.color, id));
    return result;
  }
}
