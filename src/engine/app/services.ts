/** Makes the `Context` of one run. */
import type { FrameScheduler } from "../../scheduler/scheduler.ts";
import { ExpectedError } from "../../vk/checks.ts";
import { Assets } from "../assets/assets.ts";
import { WorldAssets } from "../assets/field.ts";
import { AssetStore } from "../assets/store.ts";
import { Audio } from "../audio/audio.ts";
import { resource, World } from "../ecs/index.ts";
import { Input } from "../input/input.ts";
import { WorldDraw } from "../render2d/draw.ts";
import { WorldParticles } from "../render2d/particles.ts";
import { Screen } from "../render2d/screen.ts";
import { Saves } from "../save/index.ts";
import { Random, type RandomState } from "../time/index.ts";
import { Time } from "../time/time.ts";
import { DrawnPoses } from "../transform/poses.ts";
import { WorldPoses } from "../transform/world-poses.ts";
import type { App } from "./app.ts";
import type { Context, Game } from "./context.ts";

const WorldRandom = resource<Random>("framewheel.Random", undefined, {
  persistence: {
    save: ({ seed, state }) => ({ seed, state }),
    load(saved) {
      const { seed, state } = saved as { seed: number; state: RandomState };
      return Object.assign(new Random(seed), { state });
    },
  },
});

export interface ContextParts {
  readonly game: Game;
  readonly seed: number | undefined;
  savesFolder(): string;
  scheduler(): FrameScheduler<Context> | undefined;
}

export function makeContext(app: App, { game, seed, savesFolder, scheduler }: ContextParts): Context {
  const world = new World();

  let saves: Saves | undefined;
  const assets = new Assets(new AssetStore(() => app.folder));
  world.setResource(WorldAssets, assets);
  world.setResource(WorldRandom, new Random(seed));
  world.setResource(WorldPoses, new DrawnPoses(world));
  const audio = new Audio(assets, game.window !== undefined);
  if (audio.mixer) game.own(audio.mixer);
  return {
    world,
    time: new Time(app.options),
    input: new Input(),
    assets,
    audio,
    draw: world.resource(WorldDraw),
    particles: world.resource(WorldParticles),
    screen: new Screen(app.options),
    game,
    // Asked for each time, since loading a save replaces it.
    get random() {
      return world.resource(WorldRandom);
    },
    get saves() {
      saves ??= new Saves(savesFolder());
      return saves;
    },
    get gpu() {
      const gpu = scheduler();
      if (gpu) return gpu;
      throw new ExpectedError(
        "This game runs without graphics, so it has no gpu. Check game.graphics first, or test it with graphics.",
      );
    },
  };
}
