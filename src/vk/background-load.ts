/** Loads the Vulkan drivers on a second thread. With Mesa's LLVM that is the longest step of a start. */
import { existsSync } from "node:fs";
import { systemLoader } from "./loader.ts";

/** The loader keeps the drivers that it opens to count their extensions, so a later call finds them loaded. */
function workerSource(enumerateExtensions: number): string {
  return `
    const { CFunction } = require("bun:ffi");
    CFunction({ ptr: ${enumerateExtensions}, args: ["ptr", "ptr", "ptr"], returns: "i32" })(null, new Uint32Array(1), null);
    postMessage("loaded");`;
}

/** Never rejects: whatever is wrong with Vulkan is met again, and explained, when the device is made. */
async function loadDrivers(): Promise<void> {
  // This has been run only with Mesa, and NVIDIA's own driver has a record of races while it starts.
  if (process.platform !== "linux" || navigator.hardwareConcurrency < 2 || existsSync("/dev/nvidiactl")) return;
  try {
    const source = workerSource(systemLoader()(0, "vkEnumerateInstanceExtensionProperties") as number);
    const url = URL.createObjectURL(new Blob([source]));
    const worker = new Worker(url);
    await new Promise((resolve) => {
      for (const ending of ["message", "error", "close"]) worker.addEventListener(ending, resolve);
    });
    URL.revokeObjectURL(url);
  } catch {}
}

/**
 * Runs `work`, which must neither call Vulkan nor set a variable of the C environment. Even if it fails, the thread is
 * awaited: a process that exits while a library is initializing can crash.
 */
export async function loadDriversDuring<T>(work: () => Promise<T>): Promise<T> {
  const loading = loadDrivers();
  try {
    return await work();
  } finally {
    await loading;
  }
}
