/** Turns the validation layers' messages into errors. */
import { dlopen, JSCallback } from "bun:ffi";
import { ValidationError } from "./errors.ts";
import { VK } from "./generated/constants.ts";
import type {
  VkDebugUtilsMessengerCallbackDataEXT,
  VkDebugUtilsMessengerCreateInfoEXT,
  VkLayerProperties,
} from "./generated/types.ts";
import { readStruct, type StructInit } from "./native.ts";

export const VALIDATION_LAYER = "VK_LAYER_KHRONOS_validation";

const MAX_KEPT_MESSAGES = 100;
/** From 1.3.280 on, the layers check hazards across submits without being asked. */
const CHECKS_SUBMITS_BY_DEFAULT = (1 << 22) | (3 << 12) | 280;

/** The layers read their settings from the C environment, which `process.env` does not reach on Linux. */
export function enableSubmitValidation(layer: VkLayerProperties): void {
  // By default the layers fall silent after ten messages of a kind, and excused ones would use those up.
  const settings: Record<string, string> = { VK_LAYER_DUPLICATE_MESSAGE_LIMIT: "0" };
  if (layer.specVersion < CHECKS_SUBMITS_BY_DEFAULT) {
    settings.VK_LAYER_ENABLES =
      "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT:" +
      "VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT";
  }
  if (process.platform === "win32") {
    process.env.VK_LAYER_DUPLICATE_MESSAGE_LIMIT ??= "0";
    return;
  }
  const path = process.platform === "darwin" ? "libSystem.B.dylib" : "libc.so.6";
  const libc = dlopen(path, { setenv: { args: ["ptr", "ptr", "i32"], returns: "i32" } });
  for (const [name, value] of Object.entries(settings))
    libc.symbols.setenv(Buffer.from(`${name}\0`), Buffer.from(`${value}\0`), 0);
  libc.close();
}

/** The commands that are being submitted. */
export interface Submission {
  /** Whether they write this image and then change its layout in a split barrier, all in one command buffer. */
  splitsBarrierOn(image: bigint): boolean;
}

export const PLAIN_SUBMISSION: Submission = { splitsBarrierOn: () => false };

/**
 * At a submit, the layers check a `vkCmdWaitEvents2` layout change a second time, against the queue's accesses without
 * the command buffer's own, and so miss the write that comes between. Dropping that loses nothing: the change was
 * checked against that write when it was recorded, and the write is checked against earlier submits.
 */
function isStaleEventCheck(data: VkDebugUtilsMessengerCallbackDataEXT, submission: Submission): boolean {
  return (
    data.pMessageIdName.startsWith("SYNC-HAZARD-WRITE-AFTER-") &&
    data.pMessage.includes("vkCmdWaitEvents2 performs image layout transition") &&
    data.pObjects.some((it) => it.objectType === VK.OBJECT_TYPE_IMAGE && submission.splitsBarrierOn(it.objectHandle))
  );
}

export class ValidationLog {
  /** Says what is running, such as `pass "blur"`, for the messages that arrive meanwhile. */
  culprit: () => string | undefined = () => undefined;
  /** Set during a submit. */
  submitting: Submission | undefined;
  /** Between `guard` and `release`: how many messages had come before. */
  private guardedFrom: number | undefined;
  private readonly messages: string[] = [];

  // Not threadsafe: the specification runs the callback on the thread of the call that caused it.
  private readonly callback = new JSCallback(
    (severity: number, _type: number, address: number) => {
      const data = readStruct("VkDebugUtilsMessengerCallbackDataEXT", address);
      // Newer layers remark on how they were configured, which says nothing about the program.
      if (data.pMessageIdName === "VALIDATION-SETTINGS") return 0;
      if (this.submitting && isStaleEventCheck(data, this.submitting)) return 0;
      this.keep(data);
      return Number(this.guardedFrom !== undefined && severity === VK.DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT);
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

  /** Until `release`, an invalid call is kept from the driver, which might crash on it. */
  guard(): void {
    this.guardedFrom = this.messages.length;
  }

  /** Throws the messages that arrived since `guard`. Earlier ones are not that code's fault, and wait for `check`. */
  release(): void {
    const from = this.guardedFrom ?? this.messages.length;
    this.guardedFrom = undefined;
    if (this.messages.length > from) throw new ValidationError(this.messages.splice(from));
  }

  /** Throws the messages that arrived since the last check. */
  check(): void {
    if (this.messages.length === 0) return;
    this.guardedFrom &&= 0;
    throw new ValidationError(this.messages.splice(0));
  }

  close(): void {
    this.callback.close();
  }

  private keep(data: VkDebugUtilsMessengerCallbackDataEXT): void {
    if (this.messages.length >= (this.guardedFrom ?? 0) + MAX_KEPT_MESSAGES) return;
    const names = new Set(data.pObjects.filter((it) => it.pObjectName).map((it) => `"${it.pObjectName}"`));
    const culprit = this.culprit();
    const when = this.submitting ? " at submit" : culprit ? ` in ${culprit}` : "";
    const about = names.size > 0 ? `, about ${[...names].join(", ")}` : "";
    this.messages.push(`Vulkan validation${when}${about}: [${data.pMessageIdName}] ${data.pMessage.trim()}`);
  }
}
