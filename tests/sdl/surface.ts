import { dlopen, type Pointer, ptr } from "bun:ffi";
import type { Window } from "../../src/sdl/index.ts";

/** Makes a surface for the window, and returns the size that the Vulkan driver reports for it. */
export function surfaceSize(window: Window) {
  const vk = dlopen("libvulkan.so.1", {
    vkCreateInstance: { args: ["buffer", "ptr", "buffer"], returns: "i32" },
    vkEnumeratePhysicalDevices: { args: ["ptr", "buffer", "buffer"], returns: "i32" },
    vkGetPhysicalDeviceSurfaceCapabilitiesKHR: { args: ["ptr", "u64", "buffer"], returns: "i32" },
    vkDestroySurfaceKHR: { args: ["ptr", "u64", "ptr"], returns: "void" },
    vkDestroyInstance: { args: ["ptr", "ptr"], returns: "void" },
  }).symbols;

  // One block holds a VkInstanceCreateInfo, then the list of extension names, then the names.
  const memory = Buffer.from(new ArrayBuffer(2048));
  const address = (offset: number) => BigInt(ptr(memory) + offset);
  memory.writeUInt32LE(1, 0);
  memory.writeUInt32LE(window.instanceExtensions.length, 48);
  memory.writeBigUInt64LE(address(64), 56);
  window.instanceExtensions.forEach((name, index) => {
    memory.write(name, 256 * (index + 1));
    memory.writeBigUInt64LE(address(256 * (index + 1)), 64 + 8 * index);
  });
  const handle = new BigUint64Array(1);
  if (vk.vkCreateInstance(memory, null, handle) !== 0) throw new Error("vkCreateInstance failed");
  const instance = Number(handle[0]) as Pointer;
  vk.vkEnumeratePhysicalDevices(instance, Uint32Array.of(1), handle);

  const surface = window.createSurface(instance);
  const capabilities = new Uint32Array(13);
  vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR(Number(handle[0]) as Pointer, surface, capabilities);
  vk.vkDestroySurfaceKHR(instance, surface, null);
  vk.vkDestroyInstance(instance, null);
  return [capabilities[2], capabilities[3]];
}
