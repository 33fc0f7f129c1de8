/** Preloaded before a game's entry: reports where the app's assets are, instead of playing. */
import { writeFileSync } from "node:fs";
import "../../vk/preload.ts";

// The game's own copy of the engine, which need not be this one.
const { runHook } = (await import(process.env.FRAMEWHEEL_PROBE_HOOK!)) as typeof import("../../engine/app/run.ts");

runHook.takeOver = (app) => {
  writeFileSync(process.env.FRAMEWHEEL_PROBE_ANSWER!, app.folder);
  process.exit(0);
};
