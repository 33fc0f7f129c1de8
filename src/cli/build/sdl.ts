/** Chooses the SDL3 that goes into a game. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { type LoadedSdl, openSdl } from "../../sdl/library.ts";
import { openFirstCandidate, sdlCachePrefix, sdlFileName, thisHost } from "../../sdl/search.ts";
import { BuildError } from "./error.ts";

/** What every Linux desktop has. */
const C_RUNTIME = /^(lib(c|m|dl|rt|pthread|gcc_s)\.so|ld-linux|linux-vdso)/;

export interface ShippedSdl {
  readonly file: string;
  readonly version: string;
  /** Libraries that it cannot load without. The SDL3 that set-up builds has none: it opens them as it finds them. */
  readonly needs: readonly string[];
}

/** The file behind a bare name, which the system's loader has just resolved. */
function locate({ path }: LoadedSdl): string | undefined {
  if (isAbsolute(path)) return path;
  if (process.platform === "linux")
    return /\/.*\/libSDL3\.so[.\d]*$/m.exec(readFileSync("/proc/self/maps", "utf8"))?.[0];
  const folders =
    process.platform === "win32" ? (process.env.PATH ?? "").split(";") : ["/usr/local/lib", "/opt/homebrew/lib"];
  return folders.map((folder) => join(folder, path)).find(existsSync);
}

function needsOf(file: string): string[] {
  if (process.platform !== "linux" || !Bun.which("ldd")) return [];
  const lines = Bun.spawnSync(["ldd", file]).stdout.toString();
  return [...lines.matchAll(/^\s*([^\s/]+) =>/gm)].map(([, name]) => name!).filter((name) => !C_RUNTIME.test(name));
}

/** Unlike a running game, this prefers set-up's own build to the system's, which is tied to its distribution. */
export function findShippedSdl(): ShippedSdl {
  const host = thisHost();
  const built = join(sdlCachePrefix(host.env), "lib", sdlFileName(host.platform));
  const preferred = host.env.FRAMEWHEEL_SDL3 || (existsSync(built) ? built : undefined);
  const loaded = openFirstCandidate({ ...host, env: { ...host.env, FRAMEWHEEL_SDL3: preferred } }, openSdl);
  const file = locate(loaded);
  if (!file)
    throw new BuildError(`SDL3 loads as ${loaded.path}, but its file was not found. Set FRAMEWHEEL_SDL3 to it.`);
  return { file: realpathSync(file), version: loaded.version, needs: needsOf(file) };
}

/** Why a game with this SDL3 may not open a window elsewhere, if there is a reason. */
export function portabilityWarning({ file, needs }: ShippedSdl): string | undefined {
  if (needs.length === 0) return undefined;
  return `${file} needs ${needs.length} other libraries (${needs.slice(0, 3).join(", ")}...), which a player may not have`;
}
