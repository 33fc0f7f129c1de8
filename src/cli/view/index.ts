/** `framewheel view FILE [FLAGS]` */
import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { App } from "../../engine/app/app.ts";
import { FLAGS, FlagValues, helpText, UsageError } from "../../engine/app/flags.ts";
import { runFromCommandLine } from "../../engine/app/run.ts";
import { AssetError } from "../../engine/assets/error.ts";
import { findFile } from "../../engine/assets/find.ts";
import { type Kind, kindOf } from "./kind.ts";
import type { Viewing } from "./viewer.ts";

const USAGE = "Usage: framewheel view FILE [FLAGS]";

const VIEWERS: Readonly<Record<Kind, (viewing: Viewing) => Promise<App>>> = {
  image: async (viewing) => (await import("./image.ts")).imageViewer(viewing),
  map: async (viewing) => (await import("./map.ts")).mapViewer(viewing),
  font: async (viewing) => (await import("./font.ts")).fontViewer(viewing),
  sound: async (viewing) => (await import("./sound.ts")).soundViewer(viewing),
  model: async ({ path }) => (await import("../../engine/render3d/viewer.ts")).modelViewer(path),
};

export async function view(words: string[]): Promise<void> {
  const [file, ...rest] = words;
  const known = Object.values(FLAGS);
  if (words.includes("--help") || words.includes("-h")) {
    console.log(
      helpText(`${USAGE}\n\nShows an image, sheet, font, map, sound or model as the engine reads it.`, known),
    );
    return;
  }
  if (!file || file.startsWith("-")) throw new UsageError(`${USAGE}\nName the file first, such as hero.png.`);
  const flags = new FlagValues(rest, known);
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
    throw new AssetError(`${resolve(file)} is a folder. Name a file in it.`);
  const path = findFile(file, [process.cwd()]);
  const headless = flags.get(FLAGS.headless);
  const app = await VIEWERS[await kindOf(path)]({ path, title: basename(path), headless, size: flags.get(FLAGS.size) });
  // With no window to close, one picture is all there is to make.
  const endless = headless && flags.get(FLAGS.frames) === undefined && flags.get(FLAGS.replay) === undefined;
  await runFromCommandLine(app, endless ? [...rest, "--frames=1"] : rest);
}
