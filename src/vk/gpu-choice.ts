/** Looks at every GPU, says why any is unusable, and picks the best of the rest. */

import { ExpectedError } from "./checks.ts";
import { failedWith, VulkanError } from "./errors.ts";
import { VK } from "./generated/constants.ts";
import type { VkPhysicalDevice, VkPhysicalDeviceProperties } from "./generated/types.ts";
import { type Instance, VULKAN_1_3 } from "./instance.ts";
import { DRIVER_REMEDY } from "./loader.ts";
import { scratch } from "./native.ts";
import type { Surface } from "./surface.ts";

/** What sort of GPU it is. `cpu` is a software rasterizer such as lavapipe. */
export type GpuKind = "discrete" | "integrated" | "virtual" | "other" | "cpu";

const KINDS_BY_TYPE: GpuKind[] = ["other", "integrated", "discrete", "virtual", "cpu"];
const PREFERENCE: GpuKind[] = ["discrete", "integrated", "virtual", "other", "cpu"];

/** A physical device. */
export interface Gpu {
  readonly handle: VkPhysicalDevice;
  readonly name: string;
  readonly kind: GpuKind;
  readonly properties: VkPhysicalDeviceProperties;
  /** The device extensions that it offers. */
  readonly extensions: readonly string[];
  /** The family of the queue that draws, computes and copies. */
  readonly queueFamily: number;
  readonly presentFamily: number;
  /** 0 where the queue has no timestamps. */
  readonly timestampBits: number;
  /** @internal Why it cannot be used, if it cannot. */
  readonly refusal: string | undefined;
}

function inspect(
  { vk }: Instance,
  handle: VkPhysicalDevice,
  surface: Surface | undefined,
  needed: readonly string[],
): Gpu {
  using arena = scratch();
  const properties = arena.query("VkPhysicalDeviceProperties", (out) => vk.vkGetPhysicalDeviceProperties(handle, out));
  // One broken driver must not keep a machine's other GPUs from being used.
  let failure: VulkanError | undefined;
  const attempt = <T>(query: () => T, otherwise: T): T => {
    try {
      return query();
    } catch (error) {
      if (!(error instanceof VulkanError)) throw error;
      failure ??= error;
      return otherwise;
    }
  };
  const listExtensions = (count: number, items: number | null): number =>
    vk.vkEnumerateDeviceExtensionProperties(handle, null, count, items);
  const extensions = attempt(() => arena.enumerate("VkExtensionProperties", listExtensions), []).map(
    ({ extensionName }) => extensionName,
  );
  const families = arena.enumerate("VkQueueFamilyProperties", (count, items) =>
    vk.vkGetPhysicalDeviceQueueFamilyProperties(handle, count, items),
  );
  const work = VK.QUEUE_GRAPHICS_BIT | VK.QUEUE_COMPUTE_BIT;
  const indices = [...families.keys()];
  const drawing = indices.filter((family) => (families[family]!.queueFlags & work) === work);
  const presents = (family: number): unknown =>
    !surface ||
    arena.receive("bool", (out) => vk.vkGetPhysicalDeviceSurfaceSupportKHR(handle, family, surface.handle, out));
  const presenting = attempt(() => indices.filter(presents), []);
  const both = drawing.find((family) => presenting.includes(family));
  const queueFamily = both ?? drawing[0] ?? -1;

  const findRefusal = (): string | undefined => {
    const { apiVersion } = properties;
    // Version 1.3 guarantees the features we use: synchronization2, dynamic rendering and timeline semaphores.
    if (apiVersion < VULKAN_1_3) {
      return `its driver offers Vulkan ${apiVersion >>> 22}.${(apiVersion >>> 12) & 0x3ff} and 1.3 is needed; update the driver`;
    }
    if (failure) return `its driver does not answer: ${failure.message}`;
    if (drawing.length === 0) return "it has no queue for both graphics and compute";
    const missing = needed.filter((name) => !extensions.includes(name));
    if (missing.length > 0) return `it lacks ${missing.join(", ")}`;
    return presenting.length === 0 ? "it cannot present to this window" : undefined;
  };
  return {
    handle,
    name: properties.deviceName,
    kind: KINDS_BY_TYPE[properties.deviceType] ?? "other",
    properties,
    extensions,
    queueFamily,
    presentFamily: both ?? presenting[0] ?? -1,
    timestampBits: families[queueFamily]?.timestampValidBits ?? 0,
    refusal: findRefusal(),
  };
}

/** Every GPU, best first. */
export function listGpus(instance: Instance, surface: Surface | undefined, extensions: readonly string[]): Gpu[] {
  using arena = scratch();
  let handles: VkPhysicalDevice[] = [];
  try {
    const enumerate = instance.vk.vkEnumeratePhysicalDevices;
    handles = arena.receiveAll("ptr", (count, items) => enumerate(instance.handle, count, items)) as VkPhysicalDevice[];
  } catch (error) {
    // How the loader says that none of its drivers found hardware.
    if (!failedWith(error, VK.ERROR_INITIALIZATION_FAILED)) throw error;
  }
  return handles
    .map((handle) => inspect(instance, handle, surface, extensions))
    .sort((a, b) => PREFERENCE.indexOf(a.kind) - PREFERENCE.indexOf(b.kind));
}

export function chooseGpu(gpus: readonly Gpu[], wanted: string | undefined): Gpu {
  const text = wanted?.toLowerCase().replace(/^lavapipe$/, "llvmpipe") ?? "";
  const matches = (gpu: Gpu): boolean => gpu.kind === text || gpu.name.toLowerCase().includes(text);
  const chosen = gpus.find((gpu) => matches(gpu) && !gpu.refusal);
  if (chosen) return chosen;
  if (gpus.length === 0) throw new ExpectedError(`Vulkan found no GPU. ${DRIVER_REMEDY}`);
  const list = gpus.map((gpu) => `  ${gpu.name} (${gpu.kind}): ${gpu.refusal ?? "usable"}`).join("\n");
  throw new ExpectedError(
    wanted
      ? `No usable GPU matches "${wanted}". Give part of a usable one's name, or its kind:\n${list}`
      : `No GPU is usable:\n${list}\n${DRIVER_REMEDY}`,
  );
}
