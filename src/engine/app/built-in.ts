/** The plugins that every app has. */

import { animationPlugin } from "../animation/plugin.ts";
import { audioPlugin } from "../audio/plugin.ts";
import { close2d, open2d } from "../render2d/plugin.ts";
import { uiPlugin } from "../ui/plugin.ts";
import { App, type Plugin, type Registration } from "./app.ts";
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

/** With names that a game's `before` and `after` cannot match by chance. */
function systemsOf(...plugins: Plugin[]): Registration[] {
  return new App()
    .use(...plugins)
    .registrations.flatMap(({ stage, systems, options }) =>
      [systems]
        .flat()
        .map((system) => ({ stage, systems: system, options: { ...options, name: `framewheel.${system.name}` } })),
    );
}

/** The engine's systems go around the game's, so that they are the first of the first and the last of the last. */
export function withBuiltIns({ registrations }: App): Registration[] {
  return [
    ...systemsOf(open2d, essentials),
    ...registrations,
    ...systemsOf(uiPlugin, audioPlugin, animationPlugin, close2d),
  ];
}
