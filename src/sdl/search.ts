import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { SdlError } from "./error.ts";

/** The facts about a machine that decide where SDL3 is looked for. */
export interface Host {
  readonly platform: string;
  readonly executable: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** In a built game, the folder of the files inside the executable. */
  readonly embedded?: string | undefined;
}

const FILE_NAMES: Readonly<Record<string, string>> = { darwin: "libSDL3.0.dylib", win32: "SDL3.dll" };

/** The machine that this runs on. */
export function thisHost(): Host {
  const embedded = Bun.isStandaloneExecutable ? import.meta.dir : undefined;
  return { platform: process.platform, executable: process.execPath, env: process.env, embedded };
}

/** What SDL3's library is called on a platform. */
export function sdlFileName(platform: string): string {
  return FILE_NAMES[platform] ?? "libSDL3.so.0";
}

/** The folder that set-up builds SDL3 into. scripts/system/common.sh follows the same rule. */
export function sdlCachePrefix(env: Host["env"]): string {
  const caches = env.XDG_CACHE_HOME || join(env.HOME || homedir(), ".cache");
  return join(env.FRAMEWHEEL_CACHE || join(caches, "framewheel"), "sdl3");
}

/** Where SDL3 may be, best first. A bare file name is left to the system's own search. */
export function sdlCandidates({ platform, executable, env, embedded }: Host): string[] {
  // An override that fails must not quietly give way to another library.
  if (env.FRAMEWHEEL_SDL3) return [resolve(env.FRAMEWHEEL_SDL3)];
  const name = sdlFileName(platform);
  const inside = embedded ? [join(embedded, name)] : [];
  const homebrew = platform === "darwin" ? [join("/opt/homebrew/lib", name), join("/usr/local/lib", name)] : [];
  return [join(dirname(executable), name), ...inside, name, ...homebrew, join(sdlCachePrefix(env), "lib", name)];
}

/** Returns what `open` gives for the first candidate that it accepts, or explains each refusal. */
export function openFirstCandidate<Library>(host: Host, open: (path: string) => Library): Library {
  const refusals: string[] = [];
  for (const path of sdlCandidates(host)) {
    const isBareName = dirname(path) === ".";
    if (!isBareName && !existsSync(path)) {
      refusals.push(`${path}: no such file`);
      continue;
    }
    try {
      return open(path);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      // The loader can say "No such file" of a file that is there, when one of its own dependencies is not.
      refusals.push(isBareName ? `${path} on the system: ${reason}` : `${path} exists but did not load: ${reason}`);
    }
  }
  const remedy = host.env.FRAMEWHEEL_SDL3
    ? "Point FRAMEWHEEL_SDL3 at the library of SDL 3.2 or later, or unset it."
    : "Install SDL 3.2 or later (in a Framewheel project: bunx framewheel doctor --fix), or set FRAMEWHEEL_SDL3 to its library.";
  throw new SdlError(
    `SDL3 could not be loaded:\n  ${refusals.join("\n  ")}\n${remedy} A game runs without it with --headless.`,
  );
}
