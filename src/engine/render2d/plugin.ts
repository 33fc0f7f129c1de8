import type { Plugin } from "../app/app.ts";
import type { Context } from "../app/context.ts";
import { WorldPoses } from "../transform/world-poses.ts";
import { moveCameras } from "./camera.ts";
import { Renderer, WorldRenderer } from "./renderer.ts";
import { WorldViews } from "./views.ts";

function beginStep2d({ world, draw }: Context): void {
  world.resource(WorldPoses).beforeStep();
  draw.marks.begin(draw.marks.fixed);
  draw.screen.marks.begin(draw.screen.marks.fixed);
}

function endStep2d(context: Context): void {
  moveCameras(context);
  context.world.resource(WorldPoses).afterStep();
}

function beginFrame2d({ draw }: Context): void {
  draw.marks.begin(draw.marks.frame);
  draw.screen.marks.begin(draw.screen.marks.frame);
}

function aimCameras(context: Context): void {
  const { world, time } = context;
  world.resource(WorldPoses).beginFrame(time.alpha);
  world.resource(WorldViews).update(context);
}

function prepare2d(context: Context): void {
  const { world, game } = context;
  aimCameras(context);
  if (!world.resource(WorldRenderer)) world.setResource(WorldRenderer, game.own(new Renderer(context)));
  world.resource(WorldRenderer)!.prepare();
}

/** In place of the render stage, in a frame that is not drawn. */
export function skipPicture(context: Context): void {
  aimCameras(context);
  for (const queue of context.particles.queues) queue.clear();
}

/** What 2D needs before the game's systems in each stage. */
export const open2d: Plugin = (app) => {
  app.add("fixed", beginStep2d, { phase: "first" }).add("update", beginFrame2d, { phase: "first" });
};

/** What it needs after them. */
export const close2d: Plugin = (app) => {
  app
    .add("startup", aimCameras, { phase: "last" })
    .add("fixed", endStep2d, { phase: "last" })
    .add("render", prepare2d, { phase: "last" });
};
