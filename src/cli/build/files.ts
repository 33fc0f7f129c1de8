/** Chooses the files that go into a game, and lays them out as they lie on disk. */
import { copyFileSync, mkdirSync, readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { decodeText } from "../../vk/text.ts";
import { BuildError } from "./error.ts";
import type { BuildOptions } from "./options.ts";

const CODE = /\.([cm]?[jt]s|[jt]sx|vert|frag|comp|glsl)$/i;
const PROJECT_FOLDERS = new Set(["node_modules", "dist", "screenshots", "__screenshots__", "test", "tests"]);
const PROJECT_FILES =
  /^(package(-lock)?\.json|[jt]sconfig.*\.json|biome\.jsonc?|bunfig\.toml|bun\.lockb?)$|\.(md|replay|tgz)$/i;
/** Maps, tilesets, sheets and models, which can name other files. */
const NAMES_OTHERS = /\.(tmx|tmj|tsx|tsj|tx|tj|xml|json|gltf|glb)$/i;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    // Any string is tried as a path, and most are not even a valid one.
    return undefined;
  }
}

function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(join(folder, sep));
}

function isCode(path: string): boolean {
  // Tiled's tilesets share TypeScript's extension.
  return CODE.test(path) && !(/\.tsx$/i.test(path) && /^\s*<(\?xml|tileset|!--)/.test(decodeText(readFileSync(path))));
}

/** Follows links, but not into a folder that it is already in. Hidden files are left out, since they hold secrets. */
function walk(path: string, skips: (path: string, stats: Stats) => boolean, open: readonly string[] = []): string[] {
  const stats = statOf(path);
  if (stats?.isFile()) return [path];
  if (!stats?.isDirectory() || open.includes(realpathSync(path))) return [];
  return readdirSync(path).flatMap((name) => {
    const child = join(path, name);
    const childStats = statOf(child);
    if (name.startsWith(".") || !childStats || skips(child, childStats)) return [];
    return walk(child, skips, [...open, realpathSync(path)]);
  });
}

function textOf(file: string): string {
  const bytes = readFileSync(file);
  if (bytes.length < 20 || bytes.toString("latin1", 0, 4) !== "glTF") return decodeText(bytes);
  return bytes.toString("utf8", 20, 20 + bytes.readUInt32LE(12));
}

/** A quoted path as it stands, and with the escapes of JSON, XML and URIs undone. */
function spellings(text: string): string[] {
  const plain = text
    .replace(/\\u([\da-f]{4})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
    .replace(/\\+\/?/g, "/")
    .replaceAll("&amp;", "&");
  try {
    return [plain, decodeURIComponent(plain)];
  } catch {
    return [plain];
  }
}

/** The files that a text names in quotes, by a path relative to one of `folders`. */
function namedIn(text: string, folders: readonly string[]): string[] {
  const quoted = text.matchAll(/(?=(["'`])(?![\\/]|\w:)((?:(?!\1).){1,300}\.\w{1,12})\1)/g);
  return [...new Set([...quoted].flatMap(([, , path]) => spellings(path!)))]
    .flatMap((path) => folders.map((folder) => resolve(folder, path)))
    .filter((path) => !basename(path).startsWith(".") && statOf(path)?.isFile() && !isCode(path));
}

/** What is in the app's folder but for the project's own files, what those or the code name, and what was asked for. */
export function chooseFiles(folder: string, modules: readonly string[], options: BuildOptions): string[] {
  if (!statOf(folder)?.isDirectory())
    throw new BuildError(`The app's folder, ${folder}, is not there. Check the folder option of new App.`);
  const assets = basename(folder) === "assets" ? folder : join(folder, "assets");
  const globs = options.exclude.map((pattern) => new Bun.Glob(pattern.replace(/^\.\/|\/$/g, "")));
  const isExcluded = (path: string): boolean =>
    globs.some((glob) => glob.match(relative(".", path))) || (dirname(path) !== path && isExcluded(dirname(path)));
  const isNoAsset = (path: string, stats: Stats): boolean => {
    if (stats.isDirectory() && path === options.out) return true;
    if (isInside(path, assets)) return stats.isFile() && isCode(path);
    if (stats.isDirectory()) return PROJECT_FOLDERS.has(basename(path));
    return PROJECT_FILES.test(basename(path)) || isCode(path) || isEarlierBuild(path);
  };
  const isEarlierBuild = (path: string): boolean => path.endsWith(".licenses.txt") || !!statOf(`${path}.licenses.txt`);

  const files = new Set<string>();
  const add = (found: readonly string[]): void => {
    for (const path of found) if (!isExcluded(path)) files.add(path);
  };
  add(walk(folder, isNoAsset));
  for (const path of options.include) add(walk(path, () => false));
  for (const module of modules.filter(isCode)) add(namedIn(textOf(module), [folder, join(folder, "assets")]));
  // The loop also visits what it adds, so a map brings its tileset, and that its image.
  for (const file of files) if (NAMES_OTHERS.test(file)) add(namedIn(textOf(file), [dirname(file)]));
  return [...files].sort();
}

/** Copies the files under `stage`, each as far from the app's folder as it was. Returns where that folder is now. */
export function stageFiles(files: readonly string[], folder: string, stage: string): string {
  let root = folder;
  while (dirname(root) !== root && !files.every((file) => isInside(file, root))) root = dirname(root);
  for (const file of files) {
    const copy = join(stage, relative(root, file));
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(file, copy);
  }
  return join(stage, relative(root, folder));
}
