/** The plugins that every app has. */

import { animationPlugin } from "../animation/plugin.ts";
import { audioPlugin } from "../audio/plugin.ts";
import { close2d, open2d } from "../render2d/plugin.ts";
import { uiPlugin } from "../ui/plugin.ts";
import type { Plugin } from "./app.ts";
import type { Context } from "./context.ts";

function timers({ time }: Context): void {
  time.runTimers();
}

function fullscreenKey({ game: { window }, input }: Context): void {
  if (window && input.pressed("F11")) window.fullscreen = !window.fullscreen;
}

const essentials: Plugin = (app) => {
  app.add("fixed", timers, { phase: "first" }).add("update", [timers, fullscreenKey], { phase: "first" });
};

/** Added before and after the game's own systems, so that these are the first of the first and the last of the last. */
export const OPENING_PLUGINS: readonly Plugin[] = [open2d, essentials];
export const CLOSING_PLUGINS: readonly Plugin[] = [uiPlugin, audioPlugin, animationPlugin, close2d];
