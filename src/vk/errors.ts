import { ExpectedError } from "./checks.ts";
import { VK } from "./generated/constants.ts";

/** The name of a constant that starts with `prefix`, without the prefix. */
export function constantName(prefix: string, value: number | bigint): string | undefined {
  const entry = Object.entries(VK).find(([name, constant]) => constant === value && name.startsWith(prefix));
  return entry?.[0].slice(prefix.length);
}

/** A Vulkan call returned an error. */
export class VulkanError extends ExpectedError {
  override readonly name = "VulkanError";

  constructor(
    /** The function, such as `vkQueueSubmit2`. */
    readonly call: string,
    /** Its `VkResult`, to compare with `VK.ERROR_...`. */
    readonly result: number,
  ) {
    const name = constantName("ERROR_", result);
    super(`${call} failed with ${name ? `VK_ERROR_${name}` : `VkResult ${result}`}.`);
  }
}

export function failedWith(error: unknown, ...results: number[]): error is VulkanError {
  return error instanceof VulkanError && results.includes(error.result);
}

export function isOutOfMemory(error: unknown): error is VulkanError {
  return failedWith(error, VK.ERROR_OUT_OF_DEVICE_MEMORY, VK.ERROR_OUT_OF_HOST_MEMORY);
}

/** The validation layers reported misuse of Vulkan. */
export class ValidationError extends ExpectedError {
  override readonly name = "ValidationError";

  constructor(
    /** Each message, with the objects that it concerns and what was running. */
    readonly messages: readonly string[],
  ) {
    const more = messages.length > 3 ? `\n(and ${messages.length - 3} more)` : "";
    super(`${messages.slice(0, 3).join("\n")}${more}`);
  }
}
