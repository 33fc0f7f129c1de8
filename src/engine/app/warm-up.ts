import { loadSdl } from "../../sdl/library.ts";
import { Video } from "../../sdl/video.ts";
import { loadDriversDuring } from "../../vk/background-load.ts";

/** Starts SDL's video and imports the part of the engine that plays, while another core loads the drivers. */
export function warmUp(windowed: boolean): Promise<typeof import("./play.ts")> {
  // The dynamic linker serves one thread at a time, so SDL goes first.
  if (windowed) loadSdl();
  return loadDriversDuring(() => {
    if (windowed) Video.start();
    return import("./play.ts");
  });
}
