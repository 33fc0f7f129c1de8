/** Tunes the C library's heap, which the drivers use. Bun has a heap of its own, which this does not touch. */
import { dlopen, type Pointer } from "bun:ffi";

const [M_TRIM_THRESHOLD, M_MMAP_THRESHOLD] = [-1, -3];
const MADV_HUGEPAGE = 14;
const HUGE_PAGE = 2 << 20;
/** Freed memory up to this much stays with the process. */
export const KEPT_BYTES = 64 << 20;
/** Setting the one limit stops glibc from raising the other by itself. This is as high as it would go. */
export const LARGEST_HEAP_BLOCK = 32 << 20;
/** About what lavapipe takes for a device and a swapchain. Only the part that is used becomes resident. */
export const HUGE_PAGED_BYTES = 24 << 20;

let tuned = false;

/**
 * Spares page faults. Lavapipe allocates and frees megabytes in each frame; by default glibc hands them back to the
 * kernel every time, and faulting them in again can take as long as the drawing. And drivers fill megabytes as they
 * start, for which the top of the heap is given huge pages.
 */
export function tuneHeap(): void {
  if (tuned || process.platform !== "linux" || process.env.MALLOC_TRIM_THRESHOLD_) return;
  tuned = true;
  try {
    const libc = dlopen("libc.so.6", {
      mallopt: { args: ["i32", "i32"], returns: "i32" },
      malloc: { args: ["usize"], returns: "ptr" },
      madvise: { args: ["ptr", "usize", "i32"], returns: "i32" },
      free: { args: ["ptr"], returns: "void" },
    });
    const { mallopt, malloc, madvise, free } = libc.symbols;
    mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
    mallopt(M_MMAP_THRESHOLD, LARGEST_HEAP_BLOCK);
    const top = malloc(HUGE_PAGE + HUGE_PAGED_BYTES) as Pointer | null;
    if (top) {
      const gap = HUGE_PAGE - (top % HUGE_PAGE);
      madvise((top + gap) as Pointer, HUGE_PAGED_BYTES, MADV_HUGEPAGE);
      free(top);
      // Never used or freed, so that the next blocks begin in the first huge page.
      malloc(gap);
    }
    libc.close();
  } catch {
    // Another C library, which has no such settings.
  }
}
