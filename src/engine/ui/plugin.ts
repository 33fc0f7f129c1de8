import type { Plugin } from "../app/app.ts";
import type { Context } from "../app/context.ts";
import { Overlay, WorldOverlay } from "./overlay.ts";

function overlay(context: Context): void {
  const { world, input } = context;
  if (input.pressed("F3")) {
    const shown = world.resource(WorldOverlay);
    shown?.close();
    world.setResource(WorldOverlay, shown ? undefined : new Overlay(context));
  }
  world.resource(WorldOverlay)?.update();
}

/** The overlay is drawn after all of the game's systems, so that it lies over what they drew. */
export const uiPlugin: Plugin = (app) => {
  app.add("render", overlay, { phase: "last" });
};
