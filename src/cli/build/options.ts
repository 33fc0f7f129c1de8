/** The command line of `framewheel build`. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import { parseArgs } from "node:util";
import { UsageError } from "../../engine/app/flags.ts";
import { BuildError } from "./error.ts";

export const HELP = `Usage: framewheel build ENTRY [FLAGS]

Makes dist/NAME, one executable for this kind of machine, and dist/NAME.licenses.txt.

  --name NAME          the executable's name. Default: ENTRY's, or its folder's if it is main or index
  --out FOLDER         instead of dist
  --include PATH       also pack this file or folder; may be repeated
  --exclude GLOB       leave out the files that match, from the working folder; may be repeated`;

export interface BuildOptions {
  readonly entry: string;
  readonly name: string;
  readonly out: string;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}

const FLAGS = {
  name: { type: "string" },
  out: { type: "string", default: "dist" },
  include: { type: "string", multiple: true },
  exclude: { type: "string", multiple: true },
} as const;

function split(args: string[]): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message.split(/\.\s/)[0]}.\n\n${HELP}`);
  }
}

function defaultName(entry: string): string {
  const { name, dir } = parse(entry);
  if (name !== "main" && name !== "index") return name;
  return basename(basename(dir) === "src" ? dirname(dir) : dir) || "game";
}

export function readOptions(words: string[]): BuildOptions {
  const { values, positionals } = split(words);
  if (positionals.length !== 1) throw new UsageError(HELP);
  const entry = resolve(positionals[0]!);
  if (!statSync(entry, { throwIfNoEntry: false })?.isFile()) {
    const main = join(positionals[0]!, "main.ts");
    const example = existsSync(main) ? main : "main.ts";
    throw new BuildError(`${entry} is not a file. Name the module that runs the game, such as ${example}.`);
  }
  const name = values.name ?? defaultName(entry);
  if (/^\.*$|[\\/]/.test(name))
    throw new UsageError(`--name takes a file's name, not "${name}". For a folder, use --out.`);
  const include = (values.include ?? []).map((path) => resolve(path));
  for (const path of include)
    if (!existsSync(path)) throw new BuildError(`There is no ${path} to include. Check the path after --include.`);
  return { entry: realpathSync(entry), name, out: resolve(values.out), include, exclude: values.exclude ?? [] };
}
