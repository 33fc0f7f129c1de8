/** Tunes the C library's heap, which the drivers use. Bun has a heap of its own, which this does not touch. */
import { dlopen, type Library, type Pointer } from "bun:ffi";
import { foreignMemory } from "./native.ts";

const [M_TRIM_THRESHOLD, M_MMAP_THRESHOLD] = [-1, -3];
const MADV_HUGEPAGE = 14;
const HUGE_PAGE = 2 << 20;
/** Freed memory up to this much stays with the process. */
export const KEPT_BYTES = 64 << 20;
/** Setting the one limit stops glibc from raising the other by itself. This is as high as it would go. */
export const LARGEST_HEAP_BLOCK = 32 << 20;
/** About what lavapipe takes for a device and a swapchain. Only the part that is used becomes resident. */
export const HUGE_PAGED_BYTES = 24 << 20;

const FUNCTIONS = {
  mallopt: { args: ["i32", "i32"], returns: "i32" },
  malloc: { args: ["usize"], returns: "ptr" },
  free: { args: ["ptr"], returns: "void" },
  madvise: { args: ["ptr", "usize", "i32"], returns: "i32" },
} as const;

/** A block that is freed at the top of the heap keeps its pages' advice for the blocks that are cut from it. */
function useHugePages({ malloc, free, madvise }: Library<typeof FUNCTIONS>["symbols"], readyBytes: number): void {
  const top = malloc(HUGE_PAGE + HUGE_PAGED_BYTES) as Pointer | null;
  if (!top) return;
  const gap = HUGE_PAGE - (top % HUGE_PAGE);
  const first = (top + gap) as Pointer;
  madvise(first, HUGE_PAGED_BYTES, MADV_HUGEPAGE);
  const bytes = new Uint8Array(foreignMemory(first, HUGE_PAGED_BYTES));
  for (let at = 0; at < readyBytes; at += HUGE_PAGE) bytes[at] = 0;
  free(top);
  // Never used or freed, so that the next blocks begin in the first huge page.
  malloc(gap);
}

let tuned = false;

/**
 * Spares page faults. Lavapipe allocates and frees megabytes in each frame; by default glibc hands them back to the
 * kernel every time, and faulting them in again can take as long as the drawing. And drivers fill megabytes as they
 * start, which huge pages make cheap. A caller with time to spare has the first `readyBytes` faulted in now.
 */
export function tuneHeap(readyBytes = 0): void {
  if (tuned || process.platform !== "linux" || process.env.MALLOC_TRIM_THRESHOLD_) return;
  tuned = true;
  try {
    const libc = dlopen("libc.so.6", FUNCTIONS);
    libc.symbols.mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
    libc.symbols.mallopt(M_MMAP_THRESHOLD, LARGEST_HEAP_BLOCK);
    useHugePages(libc.symbols, readyBytes);
    libc.close();
  } catch {
    // Another C library, which has no such settings.
  }
}
