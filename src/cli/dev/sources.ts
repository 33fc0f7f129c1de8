/** Tells the game's files from the engine's and from packages. */
import { isAbsolute, resolve, sep } from "node:path";

const ENGINE = ["../..", "../../../glsl"].map((folder) => resolve(import.meta.dir, folder) + sep);

export function isGameFile(path: string): boolean {
  return (
    isAbsolute(path) && !path.includes(`${sep}node_modules${sep}`) && !ENGINE.some((folder) => path.startsWith(folder))
  );
}

/** The lines of a stack trace that are in the game's files, innermost first. */
export function gameFrames({ stack = "" }: Error): { text: string; file: string }[] {
  const frames = stack.matchAll(/^\s+(at (?:.*? \(|async )?((?:\/|[A-Za-z]:[\\/]).*?)(?::\d+){1,2}\)?)$/gm);
  return [...frames].map(([, text, file]) => ({ text: text!, file: file! })).filter(({ file }) => isGameFile(file));
}
