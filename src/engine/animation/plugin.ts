import type { Plugin } from "../app/app.ts";
import type { Context } from "../app/context.ts";
import { resource } from "../ecs/index.ts";
import { Animator } from "./animation.ts";

const WorldAnimator = resource<Animator | undefined>("framewheel.Animator", () => undefined, { transient: true });

function animatorOf(context: Context): Animator {
  const { world } = context;
  if (!world.resource(WorldAnimator)) world.setResource(WorldAnimator, new Animator(context));
  return world.resource(WorldAnimator)!;
}

function animate(context: Context): void {
  animatorOf(context).advance(context.time.delta);
}

/** A frame may have no fixed step, and must not show frame 0 of a sprite that was just given a clip. */
function startClips(context: Context): void {
  animatorOf(context).advance(0);
}

export const animationPlugin: Plugin = (app) => {
  app.add("fixed", animate, { phase: "last" }).add("update", startClips, { phase: "last" });
};
