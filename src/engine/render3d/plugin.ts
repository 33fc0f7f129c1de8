import { ExpectedError } from "../../vk/checks.ts";
import type { Plugin } from "../app/app.ts";
import type { Context } from "../app/context.ts";
import { resource } from "../ecs/index.ts";
import { WorldPoses } from "../transform/world-poses.ts";
import { Animator3d } from "./animation.ts";
import { Controllers } from "./controllers.ts";
import { DrawnMatrices } from "./drawn-matrices.ts";
import { Renderer3d } from "./gpu/renderer.ts";
import { Geometries, Materials } from "./mesh.ts";
import { checkQuality, type Quality } from "./quality.ts";

/** What 3D keeps for one world. */
class Stage3d {
  readonly matrices: DrawnMatrices;
  readonly controllers: Controllers;
  readonly animator: Animator3d;
  /** Made by the first frame that draws. */
  renderer: Renderer3d | undefined;

  constructor(private readonly context: Context) {
    this.matrices = new DrawnMatrices(context.world);
    this.controllers = new Controllers(context);
    this.animator = new Animator3d(context);
    context.world.resource(WorldPoses).companion = this;
  }

  beforeStep(): void {
    this.matrices.beforeStep();
  }

  /** After physics too, in whichever order the plugins were added. */
  afterStep(): void {
    this.animator.advance(this.context.time.delta);
    this.controllers.move(true);
    this.matrices.afterStep();
  }
}

const WorldStage3d = resource<Stage3d | undefined>("framewheel.Stage3d", () => undefined, { transient: true });

function stageOf(context: Context): Stage3d {
  const { world } = context;
  if (!world.resource(WorldStage3d)) world.setResource(WorldStage3d, new Stage3d(context));
  return world.resource(WorldStage3d)!;
}

/** So that what is new looks right in a frame that comes before its first fixed step. */
function settle3d(context: Context): void {
  const { world } = context;
  const { controllers, animator } = stageOf(context);
  controllers.move(false);
  animator.advance(0);
  world.resource(Geometries).sweep(world);
  world.resource(Materials).sweep(world);
}

/** Adds 3D drawing, under the 2D layer. `quality` is the game's default; the resource `Quality3d` overrides it. */
export function render3d(quality: Quality = {}): Plugin {
  checkQuality(quality);
  function prepare3d(context: Context): void {
    const stage = stageOf(context);
    stage.renderer ??= context.game.own(new Renderer3d(context, stage.matrices));
    stage.renderer.prepare(quality);
  }
  return (app) => {
    if (app.registrations.some(({ systems }) => systems === settle3d))
      throw new ExpectedError("render3d() was added twice. Remove one.");
    app
      .add("startup", settle3d, { phase: "last" })
      .add("update", settle3d, { phase: "last" })
      .add("render", prepare3d, { phase: "last" });
  };
}
