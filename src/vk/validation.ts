/** Turns the validation layers' messages into errors. */
import { dlopen, JSCallback } from "bun:ffi";
import { ValidationError } from "./errors.ts";
import { VK } from "./generated/constants.ts";
import type { VkDebugUtilsMessengerCreateInfoEXT, VkLayerProperties } from "./generated/types.ts";
import { readStruct, type StructInit } from "./native.ts";

export const VALIDATION_LAYER = "VK_LAYER_KHRONOS_validation";

const MAX_KEPT_MESSAGES = 100;
/** From 1.3.280 on, the layers check hazards across submits without being asked. */
const CHECKS_SUBMITS_BY_DEFAULT = (1 << 22) | (3 << 12) | 280;

/** Older layers take this switch only from the C environment, which `process.env` does not reach. */
export function enableSubmitValidation(layer: VkLayerProperties): void {
  if (layer.specVersion >= CHECKS_SUBMITS_BY_DEFAULT || process.platform !== "linux") return;
  const libc = dlopen("libc.so.6", { setenv: { args: ["ptr", "ptr", "i32"], returns: "i32" } });
  const checks = [
    "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT",
    "VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT",
  ];
  libc.symbols.setenv(Buffer.from("VK_LAYER_ENABLES\0"), Buffer.from(`${checks.join(":")}\0`), 0);
  libc.close();
}

export class ValidationLog {
  /** Says what is running, such as `pass "blur"`, for the messages that arrive meanwhile. */
  culprit: () => string | undefined = () => undefined;
  /** While set, an invalid call is kept from the driver, which might crash on it. */
  skipInvalidCalls = false;
  private messages: string[] = [];

  // Not threadsafe: the specification runs the callback on the thread of the call that caused it.
  private readonly callback = new JSCallback(
    (severity: number, _type: number, data: number) => {
      this.receive(data);
      return Number(this.skipInvalidCalls && severity === VK.DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT);
    },
    { args: ["u32", "u32", "ptr", "ptr"], returns: "u32" },
  );

  get messengerInfo(): StructInit<VkDebugUtilsMessengerCreateInfoEXT> {
    return {
      messageSeverity: VK.DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT | VK.DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
      messageType: VK.DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
      pfnUserCallback: this.callback.ptr!,
    };
  }

  /** Throws the messages that arrived since the last check. */
  check(): void {
    if (this.messages.length === 0) return;
    const { messages } = this;
    this.messages = [];
    throw new ValidationError(messages);
  }

  close(): void {
    this.callback.close();
  }

  private receive(address: number): void {
    const data = readStruct("VkDebugUtilsMessengerCallbackDataEXT", address);
    // Newer layers remark on how they were configured, which says nothing about the program.
    if (data.pMessageIdName === "VALIDATION-SETTINGS" || this.messages.length >= MAX_KEPT_MESSAGES) return;
    const names = data.pObjects.filter((object) => object.pObjectName).map((object) => `"${object.pObjectName}"`);
    const culprit = this.culprit();
    const where = `${culprit ? ` in ${culprit}` : ""}${names.length > 0 ? `, about ${names.join(", ")}` : ""}`;
    this.messages.push(`Vulkan validation${where}: [${data.pMessageIdName}] ${data.pMessage}`);
  }
}
