/** Finds the system's Vulkan loader. */
import { dlopen, type Pointer } from "bun:ffi";
import { ExpectedError } from "./checks.ts";

const LOADER_NAMES: Partial<Record<NodeJS.Platform, string[]>> = {
  win32: ["vulkan-1.dll"],
  darwin: ["libvulkan.1.dylib", "/opt/homebrew/lib/libvulkan.1.dylib", "/usr/local/lib/libvulkan.1.dylib"],
};

export const DRIVER_REMEDY =
  "Install your GPU's Vulkan driver, or lavapipe, which needs no GPU " +
  "(Debian and Ubuntu: sudo apt install libvulkan1 mesa-vulkan-drivers).";

/** `vkGetInstanceProcAddr`. `instance` is 0 for the functions that need none. */
type Lookup = (instance: number, name: string) => unknown;

function openLoader(): Lookup {
  const override = process.env.FRAMEWHEEL_VULKAN;
  const failures: string[] = [];
  for (const path of override ? [override] : (LOADER_NAMES[process.platform] ?? ["libvulkan.so.1"])) {
    try {
      const { symbols } = dlopen(path, { vkGetInstanceProcAddr: { args: ["ptr", "ptr"], returns: "ptr" } });
      return (instance, name) => symbols.vkGetInstanceProcAddr(instance as Pointer, Buffer.from(`${name}\0`));
    } catch (error) {
      failures.push((error as Error).message);
    }
  }
  throw new ExpectedError(`The Vulkan loader could not be loaded: ${failures.join("; ")}\n${DRIVER_REMEDY}`);
}

let loader: Lookup | undefined;

/** Opens the loader, the first time it is called. */
export function systemLoader(): Lookup {
  loader ??= openLoader();
  return loader;
}
