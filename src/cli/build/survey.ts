/** Finds out what a game is made of. */
import { existsSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { bundle } from "./bundle.ts";
import { BuildError } from "./error.ts";

const PROBE_SECONDS = 120;

export interface Survey {
  /** The game's own modules: neither the engine's nor a package's. */
  readonly modules: readonly string[];
  /** Where asset paths start. Undefined for a program that has no `App`. */
  readonly folder: string | undefined;
  readonly usesSdl: boolean;
}

/** Only running the entry tells this for sure, since `folder` is an expression and the app can be in any module. */
async function askForFolder(entry: string, hook: string, work: string): Promise<string> {
  const answer = join(work, "folder");
  const child = Bun.spawn([process.execPath, "--preload", join(import.meta.dir, "probe.ts"), entry], {
    env: { ...process.env, FRAMEWHEEL_PROBE_HOOK: hook, FRAMEWHEEL_PROBE_ANSWER: answer },
    stdio: ["ignore", "ignore", "pipe"],
    timeout: PROBE_SECONDS * 1000,
    killSignal: "SIGKILL",
  });
  const [status, errors] = await Promise.all([child.exited, child.stderr.text()]);
  if (existsSync(answer)) return readFileSync(answer, "utf8");
  if (status !== 0 && !child.signalCode)
    throw new BuildError(`${entry} fails before it runs its app. Mend this first:\n${errors.trim()}`);
  const how = child.signalCode ? `within ${PROBE_SECONDS} seconds` : "before it ended";
  throw new BuildError(`${entry} did not call run() on an App ${how}. Build the module that does, such as main.ts.`);
}

export async function survey(entry: string, work: string): Promise<Survey> {
  const inputs = await bundle(entry);
  const find = (...names: string[]): string | undefined => inputs.find((path) => path.endsWith(join(sep, ...names)));

  // The bundler passes over an optional package that is missing, and the player would be the one to find out.
  for (const space of ["2d", "3d"]) {
    const rapier = `rapier${space}-compat`;
    if (find("engine", "physics", space, "rapier.ts") && !inputs.some((path) => path.includes(rapier)))
      throw new BuildError(
        `The game's physics needs a package that is not installed. Run: bun add @dimforge/${rapier}`,
      );
  }
  const hook = find("src", "engine", "app", "run.ts");
  const isEngine = (path: string): boolean => hook !== undefined && path.startsWith(join(hook, "../../..") + sep);
  return {
    modules: inputs.filter((path) => !path.includes(`${sep}node_modules${sep}`) && !isEngine(path)),
    folder: hook && (await askForFolder(entry, hook, work)),
    usesSdl: find("src", "sdl", "library.ts") !== undefined,
  };
}
