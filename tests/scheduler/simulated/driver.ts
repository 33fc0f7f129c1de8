/** A deterministic Vulkan driver for `new Device({ driver })`, as awkward as the specification allows and as strict. */
import type { Driver, NativeFunction } from "../../../src/vk/driver.ts";
import { readStruct, VK } from "../../../src/vk/index.ts";
import { commandFunctions } from "./commands.ts";
import { type Hardware, PORTABILITY, USUAL_HARDWARE } from "./hardware.ts";
import { memoryFunctions } from "./memory.ts";
import { SimulatedWindow } from "./presentation.ts";
import { Queue } from "./queue.ts";
import { type Functions, put, putAll, SimObject, State } from "./state.ts";

/** These have effects even when they fail, so they look for a forced result themselves. */
const FAIL_BY_THEMSELVES = ["vkAcquireNextImageKHR", "vkQueuePresentKHR", "vkCreateSwapchainKHR"];
const REPORT_LOSS = ["vkQueueSubmit2", "vkWaitForFences", "vkQueueWaitIdle", "vkDeviceWaitIdle"];
const PLAIN_OBJECTS = ["Sampler", "ShaderModule", "PipelineLayout", "DescriptorSetLayout", "PipelineCache"];
const PLAINLY_DESTROYED = [...PLAIN_OBJECTS, "Pipeline", "ImageView", "Fence", "Event", "QueryPool"];
const PORTABILITY_ENUMERATION = "VK_KHR_portability_enumeration";

export class SimulatedDriver implements Driver {
  readonly state: State;
  readonly queue: Queue;
  readonly window: SimulatedWindow;
  readonly calls = new Map<string, number>();
  /** How often each forced result was given, by `call result`. */
  readonly forcedResults = new Map<string, number>();
  readonly labels = new Set<string>();
  /** For each call, results that it gives by chance. */
  odds: Record<string, readonly (readonly [result: number, chance: number])[]> = {};
  private readonly scripted = new Map<string, number[]>();
  private readonly functions: Functions;
  private showsPortable = false;
  private gpu = 0;

  constructor(hardware: Partial<Hardware> = {}, seed = 1) {
    this.state = new State(seed, { ...USUAL_HARDWARE, ...hardware });
    this.queue = new Queue(this.state);
    this.window = new SimulatedWindow(this.state, this.queue, (call) => this.forced(call));
    this.functions = {
      ...this.instanceFunctions(),
      ...this.deviceFunctions(),
      ...memoryFunctions(this.state),
      ...commandFunctions(this.state, this.labels),
      ...this.queue.functions(),
      ...this.window.functions(),
    };
  }

  /** The options that put a device or a scheduler on this driver, in its window. */
  get options(): { driver: Driver; surface: SimulatedWindow; validate: false } {
    return { driver: this, surface: this.window, validate: false };
  }

  /** Makes the next calls of a function give these results. `SUCCESS` lets one through. */
  script(call: string, ...results: number[]): void {
    this.scripted.getOrInsert(call, []).push(...results);
  }

  count(call: string): number {
    return this.calls.get(call) ?? 0;
  }

  /** Throws unless every rule was kept and every object destroyed. */
  assertClean(): void {
    const { violations, objects } = this.state;
    if (violations.length > 0) throw new Error(violations.join("\n"));
    if (objects.size > 0) throw new Error(`Leaked: ${[...objects.values()].join(", ")}.`);
  }

  instanceFunction(_instance: number, name: string): NativeFunction | undefined {
    const call = this.functions[name] as NativeFunction | undefined;
    if (!call) return undefined;
    const [failsByItself, reportsLoss] = [FAIL_BY_THEMSELVES.includes(name), REPORT_LOSS.includes(name)];
    const drifts = reportsLoss || failsByItself;
    return (...parameters) => {
      this.calls.set(name, this.count(name) + 1);
      if (drifts && !this.state.lost) this.queue.drift();
      if (reportsLoss && this.state.lost) return VK.ERROR_DEVICE_LOST;
      return (failsByItself ? undefined : this.forced(name)) ?? call(...parameters) ?? VK.SUCCESS;
    };
  }

  deviceFunction(instance: number, _device: number, name: string): NativeFunction | undefined {
    return this.instanceFunction(instance, name);
  }

  private forced(call: string): number | undefined {
    const result =
      this.scripted.get(call)?.shift() ?? this.odds[call]?.find(([, chance]) => this.state.random.chance(chance))?.[0];
    if (!result) return undefined;
    this.state.lost ||= result === VK.ERROR_DEVICE_LOST;
    this.forcedResults.set(`${call} ${result}`, (this.forcedResults.get(`${call} ${result}`) ?? 0) + 1);
    return result;
  }

  /** A physical device's handle is its index plus one. */
  private instanceFunctions(): Functions {
    const { state } = this;
    const { hardware } = state;
    const gpuOf = (handle: number) => hardware.gpus[handle - 1]!;
    const extensions = (count: number, items: number | null, names: string[]): void =>
      putAll(
        count,
        items,
        "VkExtensionProperties",
        names.map((extensionName) => ({ extensionName })),
      );
    return {
      vkEnumerateInstanceLayerProperties: (count: number) => put(count, "u32", 0),
      vkEnumerateInstanceExtensionProperties: (_: null, count: number, items: number | null) =>
        extensions(count, items, ["VK_KHR_surface", "VK_EXT_debug_utils", PORTABILITY_ENUMERATION]),
      vkCreateInstance: (address: number, _: null, out: number) => {
        const { flags, ppEnabledExtensionNames } = readStruct("VkInstanceCreateInfo", address);
        this.showsPortable = flags !== 0 && ppEnabledExtensionNames.includes(PORTABILITY_ENUMERATION);
        state.add(new SimObject("Instance"), out, true);
      },
      vkDestroyInstance: (handle: number) => state.remove(state.get("Instance", handle)),
      vkEnumeratePhysicalDevices: (_: number, count: number, items: number | null) => {
        const shown = hardware.gpus.flatMap((gpu, i) =>
          this.showsPortable || !gpu.extensions.includes(PORTABILITY) ? [i + 1] : [],
        );
        putAll(count, items, "ptr", shown);
      },
      vkEnumerateDeviceExtensionProperties: (gpu: number, _: null, count: number, items: number | null) =>
        extensions(count, items, gpuOf(gpu).extensions),
      vkGetPhysicalDeviceProperties: (gpu: number, out: number) =>
        put(out, "VkPhysicalDeviceProperties", {
          apiVersion: (1 << 22) | (gpuOf(gpu).minorVersion << 12),
          deviceType: gpuOf(gpu).type,
          deviceName: gpuOf(gpu).name,
          limits: {
            maxImageDimension2D: 4096,
            maxImageArrayLayers: 256,
            maxFramebufferWidth: 4096,
            maxFramebufferHeight: 4096,
            maxPushConstantsSize: 128,
            maxBoundDescriptorSets: 4,
            maxColorAttachments: 4,
            maxMemoryAllocationCount: hardware.maxAllocations,
            bufferImageGranularity: hardware.granularity,
            nonCoherentAtomSize: hardware.atom,
            minUniformBufferOffsetAlignment: 256,
            minStorageBufferOffsetAlignment: 256,
            timestampPeriod: 1,
          },
        }),
      vkGetPhysicalDeviceQueueFamilyProperties(gpu: number, count: number, items: number | null) {
        const common = { queueCount: 1, timestampValidBits: hardware.timestampBits };
        const families = gpuOf(gpu).families.map(({ flags }) => ({ ...common, queueFlags: flags }));
        putAll(count, items, "VkQueueFamilyProperties", families);
      },
      vkGetPhysicalDeviceSurfaceSupportKHR: (gpu: number, family: number, _surface: bigint, out: number) =>
        put(out, "bool", gpuOf(gpu).families[family]!.presents),
      vkGetPhysicalDeviceMemoryProperties: (_: number, out: number) =>
        put(out, "VkPhysicalDeviceMemoryProperties", {
          memoryTypeCount: hardware.memoryTypes.length,
          memoryTypes: hardware.memoryTypes,
          memoryHeapCount: hardware.heaps.length,
          memoryHeaps: hardware.heaps.map((size) => ({ size })),
        }),
      // No optional feature, and on a portability driver no events.
      vkGetPhysicalDeviceFeatures2() {},
      vkGetPhysicalDeviceFormatProperties: (_: number, _format: number, out: number) =>
        put(out, "VkFormatProperties", { optimalTilingFeatures: 0x1ffff }),
      vkGetPhysicalDeviceImageFormatProperties: (...parameters: number[]) =>
        put(parameters[6]!, "VkImageFormatProperties", { sampleCounts: 1, maxMipLevels: 1, maxArrayLayers: 1 }),
      vkCreateDevice: (gpu: number, address: number, _: null, out: number) => {
        const { ppEnabledExtensionNames: enabled, pQueueCreateInfos } = readStruct("VkDeviceCreateInfo", address);
        if (gpuOf(gpu).extensions.includes(PORTABILITY) && !enabled.includes(PORTABILITY))
          state.fail(`${PORTABILITY} must be enabled where it is offered.`);
        this.gpu = gpu;
        state.add(new SimObject("Device"), out, true);
        for (const { queueFamilyIndex: index } of pQueueCreateInfos) {
          const family = gpuOf(gpu).families[index]!;
          const name = family.flags & VK.QUEUE_GRAPHICS_BIT ? "draws" : "presents";
          Object.assign(state.add(new SimObject("Queue"), undefined, true), { name, family, index });
        }
      },
    };
  }

  private deviceFunctions(): Functions {
    const { state, queue, window } = this;
    const queues = () => state.all<SimObject & { index: number; family: { presents: boolean } }>("Queue");
    const plain: Functions = {};
    for (const kind of PLAIN_OBJECTS)
      plain[`vkCreate${kind}`] = (...parameters: number[]) => void state.add(new SimObject(kind), parameters[3]);
    for (const kind of PLAINLY_DESTROYED)
      plain[`vkDestroy${kind}`] = (_: number, handle: bigint) => state.remove(state.get(kind, handle));
    return {
      ...plain,
      vkCreateGraphicsPipelines: (...parameters: number[]) => void state.add(new SimObject("Pipeline"), parameters[5]),
      vkGetPipelineCacheData() {},
      vkGetDeviceQueue(_: number, family: number, _index: number, out: number) {
        const found = queues().find(({ index }) => index === family) ?? state.fail("That queue was not asked for.");
        put(out, "ptr", found.handle);
      },
      vkSetDebugUtilsObjectNameEXT(_: number, address: number) {
        const { objectHandle, pObjectName } = readStruct("VkDebugUtilsObjectNameInfoEXT", address);
        state.objects.get(objectHandle)!.name = pObjectName;
      },
      vkQueueWaitIdle(handle: number) {
        const { name, family } = queues().find((it) => it.handle === handle)!;
        if (name === "draws") queue.waitIdle();
        if (family.presents) state.provenPresent = window.presents;
      },
      vkDeviceWaitIdle() {
        queue.waitIdle();
        state.provenPresent = window.presents;
      },
      vkDestroyDevice: (handle: number) => {
        const portable = state.hardware.gpus[this.gpu - 1]!.extensions.includes(PORTABILITY);
        if (portable && this.count("vkCreateEvent") > 0) state.fail("An event was made on a driver that has none.");
        for (const object of [...queues(), state.get("Device", handle)]) state.remove(object);
        const left = [...state.objects.values()].filter(({ kind }) => kind !== "Instance" && kind !== "SurfaceKHR");
        if (left.length > 0) state.fail(`The device was destroyed before ${left.join(", ")}.`);
      },
    };
  }
}
