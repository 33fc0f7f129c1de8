import { Allocator } from "./allocator.ts";
import type { GpuBuffer } from "./buffer.ts";
import type { DeviceObject } from "./device-object.ts";
import { closeTable, type Driver, functionTable, type NativeFunction, systemDriver } from "./driver.ts";
import { failedWith, isOutOfMemory } from "./errors.ts";
import { VK } from "./generated/constants.ts";
import type {
  DeviceFunctions,
  VkDevice,
  VkPhysicalDeviceFeatures,
  VkPhysicalDeviceLimits,
  VkQueue,
  VkStructs,
} from "./generated/types.ts";
import { chooseGpu, type Gpu, listGpus } from "./gpu-choice.ts";
import { tuneHeap } from "./heap.ts";
import type { GpuImage, ImageRegion } from "./image.ts";
import { Instance } from "./instance.ts";
import { readStruct, type StructInit, type StructName, scratch } from "./native.ts";
import { PipelineCache } from "./pipeline-cache.ts";
import { Surface, type SurfaceSource } from "./surface.ts";

/** Options of `new Device`. */
export interface DeviceOptions {
  /** The window to present to. Without one the device is headless. */
  surface?: SurfaceSource | undefined;
  /** Part of a GPU's name, or a kind such as `integrated`. Default: discrete, then integrated, then CPU. */
  gpu?: string | undefined;
  /** Core and synchronization validation. Default: on under `bun test`, else off. */
  validate?: boolean | undefined;
  /** Name objects and label passes for a debugger. Default: on with validation and under RenderDoc. */
  labels?: boolean | undefined;
  /** More device extensions to enable. */
  extensions?: readonly string[] | undefined;
  /** @internal */
  driver?: Driver | undefined;
}

/** What a frame scheduler does for the device's resources while it has frames in flight. */
export interface FrameHooks {
  destroyLater(object: { destroy(): void }): void;
  writeBuffer(buffer: GpuBuffer, data: Uint8Array, offset: number): void;
  writeImage(image: GpuImage, data: Uint8Array, region: Required<ImageRegion>): void;
}

/** Switched on wherever the GPU has them. */
const OPTIONAL_FEATURES = [
  "samplerAnisotropy",
  "fillModeNonSolid",
  "largePoints",
  "depthClamp",
  "independentBlend",
  "multiDrawIndirect",
  "drawIndirectFirstInstance",
  "fragmentStoresAndAtomics",
  "vertexPipelineStoresAndAtomics",
  "imageCubeArray",
  "fullDrawIndexUint32",
  "shaderStorageImageExtendedFormats",
] as const;

const PORTABILITY = "VK_KHR_portability_subset";

/** A Vulkan 1.3 device with its instance, one queue for all work, and a memory allocator. */
export class Device implements Disposable {
  readonly instance: Instance;
  readonly gpu: Gpu;
  readonly limits: VkPhysicalDeviceLimits;
  /** The optional core features that are enabled. */
  readonly features: Partial<VkPhysicalDeviceFeatures> = {};
  readonly handle: VkDevice;
  /** Device-level functions, straight from the driver. An error result throws a `VulkanError`. */
  readonly vk: DeviceFunctions;
  readonly queue: VkQueue;
  /** @internal The commonest commands that take a handle, for one that fits a number. */
  readonly narrow: Readonly<Record<"push" | "bindPipeline" | "bindSets", NativeFunction>>;
  /** @internal */
  readonly presentQueue: VkQueue;
  /** @internal */
  readonly surface: Surface | undefined;
  /** @internal */
  readonly allocator: Allocator;
  /** @internal */
  readonly pipelineCache = new PipelineCache(this);
  /** @internal */
  readonly objects = new Set<DeviceObject>();
  /** @internal Objects made on demand from descriptions (pipelines, samplers), which nobody has to dispose. */
  readonly implicitObjects = new WeakSet<DeviceObject>();
  /** @internal Rises whenever something that a descriptor set can refer to is destroyed. */
  destructions = 0;
  /** @internal False on portability drivers without `VkEvent`. */
  supportsEvents = true;
  /** @internal */
  frames: FrameHooks | undefined;
  /** @internal The GPU is stuck in a frame. Waiting would never end, and nothing that it uses may be freed. */
  hung = false;
  private isDisposed = false;

  constructor(options: DeviceOptions = {}) {
    const driver = options.driver ?? systemDriver();
    tuneHeap();
    this.instance = new Instance({
      driver,
      validate: options.validate ?? process.env.NODE_ENV === "test",
      labels: options.labels ?? process.env.ENABLE_VULKAN_RENDERDOC_CAPTURE === "1",
      extensions: options.surface?.instanceExtensions ?? [],
    });
    this.surface = options.surface && new Surface(this.instance, options.surface);
    try {
      const extensions = [...(this.surface ? ["VK_KHR_swapchain"] : []), ...(options.extensions ?? [])];
      this.gpu = chooseGpu(listGpus(this.instance, this.surface, extensions), options.gpu);
      this.handle = this.createHandle(extensions);
    } catch (error) {
      this.surface?.destroy();
      this.instance.destroy();
      throw error;
    }
    this.limits = this.gpu.properties.limits;
    this.vk = functionTable((name) => driver.deviceFunction(this.instance.handle, this.handle, name));
    const narrow = (name: string): NativeFunction =>
      driver.deviceFunction(this.instance.handle, this.handle, name, true)!;
    this.narrow = {
      push: narrow("vkCmdPushConstants"),
      bindPipeline: narrow("vkCmdBindPipeline"),
      bindSets: narrow("vkCmdBindDescriptorSets"),
    };
    this.queue = this.queueOf(this.gpu.queueFamily);
    this.presentQueue = this.queueOf(this.gpu.presentFamily);
    this.allocator = new Allocator(this);
  }

  /** Bytes of GPU memory in use, and reserved from the driver. */
  get memory(): { used: number; reserved: number } {
    return { used: this.allocator.usedBytes, reserved: this.allocator.reservedBytes };
  }

  /** The names of the objects that were made and are not yet disposed. */
  get undisposed(): string[] {
    return [...this.objects].filter((object) => !this.implicitObjects.has(object)).map((object) => object.name);
  }

  /** Throws a `ValidationError` if the layers reported anything since the last check. A scheduler does this itself. */
  checkValidation(): void {
    this.instance.validation?.check();
  }

  /** @internal Calls a `vkCreate...` function of the usual shape. */
  create<Handle extends bigint, N extends StructName>(
    call: (device: VkDevice, info: number, allocator: null, out: number) => number,
    struct: N,
    init: StructInit<VkStructs[N]>,
  ): Handle {
    using arena = scratch();
    return arena.output((out) => call(this.handle, arena.struct(struct, init), null, out));
  }

  /** @internal */
  nameObject(objectType: number, objectHandle: bigint, pObjectName: string): void {
    if (!this.instance.labels) return;
    using arena = scratch();
    const info = arena.struct("VkDebugUtilsObjectNameInfoEXT", { objectType, objectHandle, pObjectName });
    this.vk.vkSetDebugUtilsObjectNameEXT(this.handle, info);
  }

  /** @internal The `VkFormatFeatureFlags` of optimally tiled images. */
  formatFeatures(format: number): number {
    using arena = scratch();
    const query = this.instance.vk.vkGetPhysicalDeviceFormatProperties;
    return arena.query("VkFormatProperties", (out) => query(this.gpu.handle, format, out)).optimalTilingFeatures;
  }

  /** @internal For shutdown, which has to go on even when the device is gone. */
  settle(): void {
    try {
      this.vk.vkDeviceWaitIdle(this.handle);
    } catch (error) {
      if (!failedWith(error, VK.ERROR_DEVICE_LOST) && !isOutOfMemory(error)) throw error;
    }
  }

  /** Waits for the GPU, frees all that is left, and throws any validation messages not yet reported. */
  dispose(): void {
    if (this.isDisposed || this.hung) return;
    if (this.frames) throw new Error("A FrameScheduler is still using this device. Dispose the scheduler first.");
    this.isDisposed = true;
    this.settle();
    for (const object of [...this.objects].reverse()) object.dispose();
    this.pipelineCache.saveAndDestroy();
    this.allocator.destroy();
    this.vk.vkDestroyDevice(this.handle, null);
    closeTable(this.vk, "This device was used after it was disposed.");
    this.surface?.destroy();
    this.instance.destroy();
    this.checkValidation();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  private createHandle(extensions: string[]): VkDevice {
    using arena = scratch();
    const { gpu } = this;
    const { vk } = this.instance;
    const portable = gpu.extensions.includes(PORTABILITY);
    // The query fills this struct in, and chaining it again below enables all that the driver has.
    const portability = portable ? arena.struct("VkPhysicalDevicePortabilitySubsetFeaturesKHR", {}) : 0;
    const query = (out: number): void => vk.vkGetPhysicalDeviceFeatures2(gpu.handle, out);
    const offered = arena.query("VkPhysicalDeviceFeatures2", query, portability).features;
    if (portable) this.supportsEvents = readStruct("VkPhysicalDevicePortabilitySubsetFeaturesKHR", portability).events;
    for (const feature of OPTIONAL_FEATURES) this.features[feature] = offered[feature];

    const info = arena.struct("VkDeviceCreateInfo", {
      pNext: arena.struct("VkPhysicalDeviceVulkan13Features", {
        pNext: arena.struct("VkPhysicalDeviceVulkan12Features", { pNext: portability, timelineSemaphore: true }),
        synchronization2: true,
        dynamicRendering: true,
        maintenance4: true,
        shaderDemoteToHelperInvocation: true,
        shaderTerminateInvocation: true,
      }),
      pQueueCreateInfos: [...new Set([gpu.queueFamily, gpu.presentFamily])].map((queueFamilyIndex) => ({
        queueFamilyIndex,
        pQueuePriorities: [1],
      })),
      ppEnabledExtensionNames: [...new Set(portable ? [...extensions, PORTABILITY] : extensions)],
      pEnabledFeatures: this.features,
    });
    return arena.receive("ptr", (out) => vk.vkCreateDevice(gpu.handle, info, null, out)) as VkDevice;
  }

  private queueOf(family: number): VkQueue {
    using arena = scratch();
    return arena.receive("ptr", (out) => this.vk.vkGetDeviceQueue(this.handle, family, 0, out)) as VkQueue;
  }
}
