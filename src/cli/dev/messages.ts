/** Says what went wrong, with the file and line in the game. */
import { readFileSync } from "node:fs";
import { sep } from "node:path";
import { describeFailure, firstError } from "../../engine/app/report.ts";
import { gameFrames, isGameFile } from "./sources.ts";

/** Paths from the working folder on, and without the mark that makes Bun import a file again. */
export function tidy(text: string): string {
  const folder = process.cwd();
  const plain = text.replace(/\?version=\d+/g, "");
  return folder.endsWith(sep) ? plain : plain.replaceAll(folder + sep, "");
}

function describeBuildMessage({ message, position }: BuildMessage | ResolveMessage): string {
  if (!position) return message;
  return `${position.file}:${position.line}:${position.column}: ${message}\n    ${position.lineText.trim()}`;
}

function describeUnresolved({ message, referrer, specifier }: ResolveMessage): string {
  const file = referrer.replace(/\?version=\d+$/, "");
  try {
    const lines = readFileSync(file, "utf8").split("\n");
    const line = lines.findIndex((text) => text.includes(`"${specifier}"`) || text.includes(`'${specifier}'`));
    return line < 0 ? message : `${file}:${line + 1}: Cannot find "${specifier}". Check the path, or install it.`;
  } catch {
    return message;
  }
}

export function describeProblem(thrown: unknown): string {
  const error = firstError(thrown);
  if (error instanceof AggregateError) return error.errors.map(describeProblem).join("\n");
  if (error instanceof BuildMessage) return describeBuildMessage(error);
  if (error instanceof ResolveMessage) return describeUnresolved(error);
  if (!(error instanceof Error)) return String(error);
  let origin = error;
  while (origin.cause instanceof Error) origin = origin.cause;
  const frames = gameFrames(origin);
  if (frames.length === 0) return describeFailure(error);
  return [error.message, ...frames.map(({ text }) => `    ${text}`)].join("\n");
}

/** For a missing export or broken JSON, Bun's loader gives no place. Its bundler does. */
export async function describeImportProblem(error: unknown, entry: string): Promise<string> {
  if (!(error instanceof SyntaxError) || gameFrames(error).length > 0) return describeProblem(error);
  const { logs } = await Bun.build({ entrypoints: [entry], target: "bun", throw: false });
  const located = logs.filter(({ level, position }) => level === "error" && isGameFile(position?.file ?? ""));
  return located.length > 0 ? located.map(describeBuildMessage).join("\n") : error.message;
}
