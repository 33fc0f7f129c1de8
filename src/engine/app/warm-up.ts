import { loadSdl } from "../../sdl/library.ts";
import { Video } from "../../sdl/video.ts";
import { loadDriversDuring } from "../../vk/background-load.ts";
import { tuneHeap } from "../../vk/heap.ts";

/** About what lavapipe fills before the first frame of a small window. */
const DRIVER_BYTES = 10 << 20;

/** Starts SDL's video and imports the part of the engine that plays, while another core loads the drivers. */
export function warmUp(windowed: boolean): Promise<typeof import("./play.ts")> {
  // The dynamic linker serves one thread at a time, so SDL goes first.
  if (windowed) loadSdl();
  return loadDriversDuring(async () => {
    if (windowed) Video.start();
    const play = await import("./play.ts");
    tuneHeap(DRIVER_BYTES);
    return play;
  });
}
