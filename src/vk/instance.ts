import { ExpectedError } from "./checks.ts";
import { closeTable, type Driver, functionTable } from "./driver.ts";
import { failedWith } from "./errors.ts";
import { VK } from "./generated/constants.ts";
import type { InstanceFunctions, VkDebugUtilsMessengerEXT, VkInstance } from "./generated/types.ts";
import { DRIVER_REMEDY } from "./loader.ts";
import { scratch } from "./native.ts";
import { enableSubmitValidation, VALIDATION_LAYER, ValidationLog } from "./validation.ts";

export const VULKAN_1_3 = (1 << 22) | (3 << 12);

interface InstanceOptions {
  driver: Driver;
  validate: boolean;
  labels: boolean;
  extensions: readonly string[];
}

function requireValidationLayer(global: InstanceFunctions): void {
  using arena = scratch();
  const layers = arena.enumerate("VkLayerProperties", global.vkEnumerateInstanceLayerProperties);
  const layer = layers.find(({ layerName }) => layerName === VALIDATION_LAYER);
  if (!layer) {
    throw new ExpectedError(
      `Validation is on, but ${VALIDATION_LAYER} is not installed. ` +
        "Install it (Debian and Ubuntu: sudo apt install vulkan-validationlayers; elsewhere the Vulkan SDK).",
    );
  }
  enableSubmitValidation(layer);
}

/** The Vulkan instance of a `Device`. */
export class Instance {
  readonly handle: VkInstance;
  /** Instance-level functions. An error result throws a `VulkanError`. */
  readonly vk: InstanceFunctions;
  /** @internal */
  readonly validation: ValidationLog | undefined;
  /** @internal Whether objects can be named and commands labelled. */
  readonly labels: boolean;
  private readonly messenger: VkDebugUtilsMessengerEXT | undefined;

  /** @internal */
  constructor({ driver, validate, labels, extensions }: InstanceOptions) {
    using arena = scratch();
    const global = functionTable<InstanceFunctions>((name) => driver.instanceFunction(0, name));
    if (validate) requireValidationLayer(global);
    const offered = arena
      .enumerate("VkExtensionProperties", (count, items) =>
        global.vkEnumerateInstanceExtensionProperties(null, count, items),
      )
      .map(({ extensionName }) => extensionName);
    const portability = offered.includes("VK_KHR_portability_enumeration");
    this.labels = validate || (labels && offered.includes("VK_EXT_debug_utils"));
    const enabled = new Set(extensions);
    if (portability) enabled.add("VK_KHR_portability_enumeration");
    if (this.labels) enabled.add("VK_EXT_debug_utils");
    if (validate) enabled.add("VK_EXT_validation_features");

    const pEnabledValidationFeatures = [VK.VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT];
    const info = arena.struct("VkInstanceCreateInfo", {
      pNext: validate ? arena.struct("VkValidationFeaturesEXT", { pEnabledValidationFeatures }) : 0,
      flags: portability ? VK.INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR : 0,
      pApplicationInfo: { pEngineName: "Framewheel", apiVersion: VULKAN_1_3 },
      ppEnabledLayerNames: validate ? [VALIDATION_LAYER] : [],
      ppEnabledExtensionNames: [...enabled],
    });
    try {
      this.handle = arena.receive("ptr", (out) => global.vkCreateInstance(info, null, out)) as VkInstance;
    } catch (error) {
      if (!failedWith(error, VK.ERROR_INCOMPATIBLE_DRIVER, VK.ERROR_EXTENSION_NOT_PRESENT)) throw error;
      const wanted = error.result === VK.ERROR_EXTENSION_NOT_PRESENT ? ` with ${[...enabled].join(", ")}` : "";
      throw new ExpectedError(`No Vulkan driver${wanted} was found: ${error.message}\n${DRIVER_REMEDY}`);
    }
    this.vk = functionTable((name) => driver.instanceFunction(this.handle, name));
    if (!validate) return;
    this.validation = new ValidationLog();
    const messenger = arena.struct("VkDebugUtilsMessengerCreateInfoEXT", this.validation.messengerInfo);
    this.messenger = arena.output((out) => this.vk.vkCreateDebugUtilsMessengerEXT(this.handle, messenger, null, out));
  }

  /** @internal */
  destroy(): void {
    if (this.messenger) this.vk.vkDestroyDebugUtilsMessengerEXT(this.handle, this.messenger, null);
    this.vk.vkDestroyInstance(this.handle, null);
    this.validation?.close();
    closeTable(this.vk, "This Vulkan instance was disposed with its device.");
  }
}
