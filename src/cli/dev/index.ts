/** `framewheel dev ENTRY [FLAGS]` */
import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { FLAGS, helpText, UsageError } from "../../engine/app/flags.ts";
import { ExpectedError } from "../../vk/checks.ts";
import { DevLoop, KEYS_HELP } from "./loop.ts";

const USAGE = "Usage: framewheel dev ENTRY [FLAGS]";

/** This file's twin in the copy of the engine that the game imports, which need not be the one that was started. */
function commandFor(entry: string): string {
  try {
    const twin = join(dirname(Bun.resolveSync("framewheel", dirname(entry))), "../cli/dev/index.ts");
    return existsSync(twin) ? realpathSync(twin) : import.meta.path;
  } catch {
    return import.meta.path;
  }
}

export async function dev(words: string[]): Promise<void> {
  const [file, ...flags] = words;
  if (words.includes("--help") || words.includes("-h")) {
    const about = `${USAGE}\n\nPlays the game that ENTRY runs, and changes it as you save its files.\n${KEYS_HELP}`;
    const usable = Object.values(FLAGS).filter((flag) => flag !== FLAGS.record && flag !== FLAGS.replay);
    console.log(helpText(about, usable));
    return;
  }
  if (file === undefined || file.startsWith("-"))
    throw new UsageError(`${USAGE}\nName the file that calls app.run() first, such as main.ts.`);
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new ExpectedError(`There is no file ${resolve(file)}. Name the one that calls app.run(), such as main.ts.`);
  const entry = realpathSync(file);
  const command = commandFor(entry);
  if (command !== import.meta.path) return ((await import(command)) as { dev: typeof dev }).dev(words);

  // The game sees what it would under `bun ENTRY FLAGS`, `import.meta.main` included.
  process.argv = [process.execPath, entry, ...flags];
  Object.assign(Bun, { main: entry });
  // Timers that earlier versions of the game have started would keep the process alive.
  process.exit(await new DevLoop(entry, flags).run());
}
