import type { Plugin } from "../app/app.ts";
import type { Context } from "../app/context.ts";

function feedAudio({ audio }: Context): void {
  audio.mixer?.feed();
}

/** Hands the frame's sounds to the device before the slow work of drawing starts. */
export const audioPlugin: Plugin = (app) => {
  app.add("update", feedAudio, { phase: "last" });
};
