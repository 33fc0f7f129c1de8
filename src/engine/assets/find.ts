/** Finds a game's files, wherever it was started from. */
import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join, parse, relative, resolve } from "node:path";
import { AssetError } from "./error.ts";

/** Above any picture, song or model that a small game brings, and below what would exhaust a laptop. */
const MAX_FILE_BYTES = 512 << 20;

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The existing path whose every part equals `path`'s under `fold`. */
function lookAlike(path: string, fold: (name: string) => string): string | undefined {
  if (statSync(path, { throwIfNoEntry: false })) return path;
  const parent = dirname(path) === path ? undefined : lookAlike(dirname(path), fold);
  const name = parent && namesIn(parent).find((it) => fold(it) === fold(basename(path)));
  return name && join(parent, name);
}

function existing(candidates: readonly string[], fold: (name: string) => string): string | undefined {
  for (const candidate of candidates) {
    try {
      const found = lookAlike(candidate, fold);
      if (found && statSync(found).isFile()) return found;
    } catch {
      // A part of the path is a file, or may not be read: either way it is not there.
    }
  }
  return undefined;
}

export function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(path);
}

/** Whether two names differ in their extension, or by one letter or two neighbouring ones. */
function resembles(a: string, b: string): boolean {
  let start = 0;
  let end = 0;
  const shorter = Math.min(a.length, b.length);
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a.at(-1 - end) === b.at(-1 - end)) end++;
  return parse(a).name === parse(b).name || Math.max(a.length, b.length) - start - end <= 2;
}

function suggestion(candidates: readonly string[], folder: string): string | undefined {
  for (const path of candidates) {
    const name = namesIn(dirname(path)).find((it) => it !== basename(path) && resembles(it, basename(path)));
    if (name) return `Did you mean "${relative(folder, join(dirname(path), name))}"?`;
  }
  return undefined;
}

/** The absolute path of a file in the first of `folders` that has it. */
export function findFile(path: string, folders: readonly string[]): string {
  if (isUrl(path)) throw new AssetError(`"${path}" is a URL. Assets are files: put it in the game's folder.`);
  const candidates = folders.map((folder) => resolve(folder, path.replaceAll("\\", "/")));
  // An accented name copied from macOS is the same text in other code points.
  const found = existing(candidates, (name) => name.normalize());
  if (found) {
    const { size } = statSync(found);
    if (size <= MAX_FILE_BYTES) return found;
    throw new AssetError(
      `${found} has ${Math.ceil(size / 2 ** 20)} MiB, over the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB for a file. Make it smaller.`,
    );
  }
  const near = existing(candidates, (name) => name.normalize().toLowerCase());
  const hint = near
    ? `There is "${relative(folders[0]!, near)}", which differs in letter case: use that spelling.`
    : (suggestion(candidates, folders[0]!) ?? "Check its name and folder.");
  throw new AssetError(`"${path}" was not found in ${folders.join(" or ")}. ${hint}`);
}
