/** Runs an app as a program: the command line, signals and the exit status. */
import type { App } from "./app.ts";
import { FLAGS, type Flag, FlagValues, helpText } from "./flags.ts";
import { Interruption } from "./interruption.ts";
import { exitWithFailure } from "./report.ts";
import { warmUp } from "./warm-up.ts";

/** The flags that an app takes: its own, then the engine's. */
export function flagsOf(app: App): Flag<unknown>[] {
  const known = [...(app.options.flags || []), ...Object.values(FLAGS)];
  const twice = known.find(({ name }, i) => known.findIndex((other) => other.name === name) !== i);
  if (twice) throw new Error(`The flag --${twice.name} is defined twice. Give the game's own another name.`);
  return known;
}

/** Where `framewheel dev` puts itself, to be given the app that a game's entry runs. */
export const runHook: { takeOver: ((app: App) => Promise<void>) | undefined } = { takeOver: undefined };

export async function runFromCommandLine(app: App, words = process.argv.slice(2)): Promise<void> {
  using interruption = new Interruption();
  try {
    const { flags: own = [], title = "Framewheel" } = app.options;
    const known = flagsOf(app);
    const flags = new FlagValues(own ? words : [], known);
    if (flags.get(FLAGS.help)) console.log(helpText(title, known));
    else await warmUp(!flags.get(FLAGS.headless)).playWithFlags(app, flags, interruption);
  } catch (error) {
    exitWithFailure(error);
  }
  if (interruption.status !== undefined) process.exit(interruption.status);
}
