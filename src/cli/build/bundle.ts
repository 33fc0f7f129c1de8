/** Runs Bun's bundler on a game. */
import { resolve } from "node:path";
import type { BuildConfig } from "bun";
import { shaderPlugin } from "../../vk/shader-plugin.ts";
import { BuildError } from "./error.ts";

function describe({ message, position }: BuildMessage | ResolveMessage): string {
  return position?.line ? `${position.file}:${position.line}: ${message}` : message;
}

/** Returns the modules and files that have a part in the output. */
export async function bundle(entry: string, settings: Partial<BuildConfig> = {}): Promise<string[]> {
  const { success, logs, metafile } = await Bun.build({
    ...settings,
    entrypoints: [entry],
    target: "bun",
    // Systems are ordered and timed by their functions' names, and a player's stack trace should be readable.
    minify: { whitespace: true, syntax: true, identifiers: false, keepNames: true },
    plugins: [shaderPlugin, ...(settings.plugins ?? [])],
    metafile: true,
    throw: false,
  });
  if (!success) {
    const errors = logs.filter(({ level }) => level === "error").map(describe);
    throw new BuildError(`${entry} cannot be built until this is mended:\n${errors.join("\n")}`);
  }
  const inputs = Object.values(metafile!.outputs).flatMap((output) => Object.entries(output.inputs));
  return [...new Set(inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => resolve(path)))];
}
