/** `framewheel build`: one executable with all that a game needs, and its licences. */
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, sep } from "node:path";
import { sdlFileName } from "../../sdl/search.ts";
import { bundle } from "./bundle.ts";
import { findFormats, onlyDecoders } from "./decoders.ts";
import { BuildError } from "./error.ts";
import { chooseFiles, stageFiles } from "./files.ts";
import { packageParts, writeNotices } from "./licences.ts";
import { bunPart, sdlPart } from "./native-parts.ts";
import { type BuildOptions, HELP, readOptions } from "./options.ts";
import { findShippedSdl, portabilityWarning } from "./sdl.ts";
import { survey } from "./survey.ts";

const EXTENSION = process.platform === "win32" ? ".exe" : "";
const MOST_LISTED = 12;

function shown(path: string): string {
  return relative(".", path).startsWith(join("..", "..")) ? path : relative(".", path);
}

function sizeOf(files: readonly string[]): string {
  return `${(files.reduce((sum, file) => sum + statSync(file).size, 0) / 1e6).toFixed(1)} MB`;
}

/** Files outside any assets folder are named, since they are the ones that may be there by accident. */
function describeFiles(files: readonly string[]): string[] {
  const loose = files.map(shown).filter((file) => !file.split(sep).includes("assets"));
  const more = loose.length > MOST_LISTED ? ` and ${loose.length - MOST_LISTED} more` : "";
  const named = `Packed from outside assets/ (see --exclude): ${loose.slice(0, MOST_LISTED).join(", ")}${more}`;
  return [`Assets: ${files.length} (${sizeOf(files)})`, ...(loose.length > 0 ? [named] : [])];
}

function pathWarnings(modules: readonly string[]): string[] {
  const ownPath = /(?<!folder:.*)import\.meta\.(dir|path|url|filename)|\b__dirname\b/;
  return modules
    .filter((module) => ownPath.test(readFileSync(module, "utf8")))
    .map(
      (module) =>
        `${shown(module)} uses its own path, which a built game does not have. Read files through \`assets\`.`,
    );
}

function scratch(parent: string, prefix: string): { path: string } & Disposable {
  const path = mkdtempSync(join(parent, prefix));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }) };
}

async function buildGame(options: BuildOptions): Promise<void> {
  const { entry, name, out } = options;
  using work = scratch(tmpdir(), "framewheel-build-");
  const { modules, folder, usesSdl } = await survey(entry, work.path);
  const files = folder ? chooseFiles(folder, modules, options) : [];
  const formats = await findFormats([...files, ...modules]);
  const sdl = usesSdl ? findShippedSdl() : undefined;

  const stage = join(work.path, "files");
  const builtFolder = folder ? stageFiles(files, folder, stage) : stage;
  const stagedSdl = join(work.path, sdlFileName(process.platform));
  if (sdl) copyFileSync(sdl.file, stagedSdl);

  // Made beside its place and then moved, so that a failed build leaves the last good one.
  mkdirSync(out, { recursive: true });
  using partial = scratch(out, ".partial-");
  const made = join(partial.path, `game${EXTENSION}`);
  const inputs = await bundle(entry, {
    plugins: [onlyDecoders(formats)],
    // A few megabytes for a start that is a tenth quicker. Without a format, bytecode means CommonJS.
    format: "esm",
    bytecode: true,
    define: {
      FRAMEWHEEL_BUILT_FOLDER: JSON.stringify(relative(work.path, builtFolder)),
      // The bundler would write this machine's paths, and so its user's name, into the game.
      __filename: "Bun.main",
      __dirname: '"."',
    },
    compile: {
      outfile: made,
      assets: [...(files.length > 0 ? [stage] : []), ...(sdl ? [stagedSdl] : [])],
      // Whatever lies in the folder that a player starts it from is not the game's.
      autoloadBunfig: false,
      autoloadDotenv: false,
    },
  });
  const notices = writeNotices(name, [bunPart(entry), ...(sdl ? [sdlPart(sdl)] : []), ...packageParts(inputs, entry)]);
  const [executable, licences] = [join(out, name + EXTENSION), join(out, `${name}.licenses.txt`)];
  renameSync(made, executable);
  writeFileSync(licences, notices.text);

  const summary = [
    ...describeFiles(files),
    ...[...formats].map(([format, file]) => `The ${format} decoder, with code under the LGPL, for ${shown(file)}`),
    ...(sdl ? [`SDL ${sdl.version}`] : []),
    `Licences: ${shown(licences)}`,
    ...(notices.unquoted.length > 0 ? [`Named there without their notices: ${notices.unquoted.join(", ")}`] : []),
  ];
  console.log([`Built ${shown(executable)} (${sizeOf([executable])})`, ...summary].join("\n  "));
  const tied = sdl && portabilityWarning(sdl);
  if (tied) console.warn(`Warning: ${tied}. For one that needs none, run: bunx framewheel doctor --fix --ship`);
  for (const warning of pathWarnings(modules)) console.warn(`Warning: ${warning}`);
}

/** Runs the command with the words that follow `build`. */
export async function build(words: string[]): Promise<void> {
  if (words.includes("--help") || words.includes("-h")) return console.log(HELP);
  try {
    await buildGame(readOptions(words));
  } catch (cause) {
    if (!(cause instanceof Error && "syscall" in cause)) throw cause;
    throw new BuildError(
      `The build could not use a file (${cause.message}). Check that path and the free space, or choose another --out.`,
      { cause },
    );
  }
}
