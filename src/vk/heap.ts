/** Tunes the C library's heap for a CPU rasterizer. Bun has a heap of its own, which this does not touch. */
import { dlopen } from "bun:ffi";

const [M_TRIM_THRESHOLD, M_MMAP_THRESHOLD] = [-1, -3];
/** Freed memory up to this much stays with the process. */
export const KEPT_BYTES = 64 << 20;
/** Setting the one limit stops glibc from raising the other by itself. This is as high as it would go. */
export const LARGEST_HEAP_BLOCK = 32 << 20;

let tuned = false;

/**
 * Lavapipe allocates and frees megabytes in each frame. By default glibc hands them back to the kernel every time,
 * and faulting them in again can take as long as the drawing.
 */
export function keepFreedMemory(): void {
  if (tuned || process.platform !== "linux" || process.env.MALLOC_TRIM_THRESHOLD_) return;
  tuned = true;
  try {
    const libc = dlopen("libc.so.6", { mallopt: { args: ["i32", "i32"], returns: "i32" } });
    libc.symbols.mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
    libc.symbols.mallopt(M_MMAP_THRESHOLD, LARGEST_HEAP_BLOCK);
    libc.close();
  } catch {
    // Another C library, which has no such settings.
  }
}
