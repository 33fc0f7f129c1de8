/** Loads the Vulkan drivers on a second thread. With Mesa's LLVM that is the longest step of a start. */
import { existsSync } from "node:fs";
import { systemLoader } from "./loader.ts";

/** The loader keeps the drivers that it opens to count their extensions, so a later call finds them loaded. */
const WORKER = `
  onmessage = ({ data: { enumerateExtensions, done } }) => {
    try {
      const { CFunction } = require("bun:ffi");
      CFunction({ ptr: enumerateExtensions, args: ["ptr", "ptr", "ptr"], returns: "i32" })(null, new Uint32Array(1), null);
    } finally {
      Atomics.store(done, 0, 1);
      Atomics.notify(done, 0);
      onmessage = null;
    }
  };`;

/** For a thread that never started. One that is only slow holds up the first call to Vulkan instead. */
const PATIENCE_MS = 5000;

/** Gives the word that becomes 1 at the end. What is wrong with Vulkan is met again, and explained, by the device. */
function startLoading(): Int32Array | undefined {
  // This has been run only with Mesa, and NVIDIA's own driver has a record of races while it starts.
  if (process.platform !== "linux" || navigator.hardwareConcurrency < 2 || existsSync("/dev/nvidiactl")) return;
  try {
    const enumerateExtensions = systemLoader()(0, "vkEnumerateInstanceExtensionProperties");
    const done = new Int32Array(new SharedArrayBuffer(4));
    new Worker(URL.createObjectURL(new Blob([WORKER]))).postMessage({ enumerateExtensions, done });
    return done;
  } catch {
    return undefined;
  }
}

/**
 * Runs `work`, which must neither call Vulkan nor change the C environment. Even if it throws, this waits for the
 * thread: a process that exits while a library is initializing can crash.
 */
export function loadDriversDuring<T>(work: () => T): T {
  const done = startLoading();
  try {
    return work();
  } finally {
    if (done) Atomics.wait(done, 0, 0, PATIENCE_MS);
  }
}
