import { loadSdl } from "../../sdl/library.ts";
import { Video } from "../../sdl/video.ts";
import { loadDriversDuring } from "../../vk/background-load.ts";
import { tuneHeap } from "../../vk/heap.ts";

/** About what lavapipe fills before the first frame of a small window. */
const WINDOW_BYTES = 10 << 20;

/** A failure is met again when the window opens, after any mistake in the flags has been reported. */
function quietly(step: () => unknown): void {
  try {
    step();
  } catch {}
}

/** Starts SDL's video and loads the part of the engine that plays, while another core loads the drivers. */
export function warmUp(windowed: boolean): typeof import("./play.ts") {
  // The dynamic linker serves one thread at a time, so SDL goes first. Wayland unsets the variable as it connects.
  if (windowed) quietly(process.env.WAYLAND_SOCKET ? Video.start : loadSdl);
  return loadDriversDuring(() => {
    if (windowed) quietly(Video.start);
    const play = require("./play.ts");
    tuneHeap(windowed ? WINDOW_BYTES : 0);
    return play;
  });
}
