/** Leaves out the sound decoders that a game has no file for: each brings code under the LGPL. */
import { sep } from "node:path";
import type { BunPlugin } from "bun";
import { mp3Track } from "../../engine/audio/formats/mp3.ts";
import { hasText } from "../../engine/audio/formats/track.ts";

const PACKAGES = { Ogg: "@wasm-audio-decoders/ogg-vorbis", MP3: "mpg123-decoder" } as const;

export type Format = keyof typeof PACKAGES;

/** By content, as the engine tells them. */
async function formatOf(path: string): Promise<Format | undefined> {
  const start = await Bun.file(path).slice(0, 4).bytes();
  if (hasText(start, 0, "OggS")) return "Ogg";
  if (["RIFF", "\x89PNG", "glTF"].some((mark) => hasText(start, 0, mark))) return undefined;
  // Only a file that starts as an MP3 can be a damaged one.
  const isMp3 = await mp3Track(await Bun.file(path).bytes()).then(Boolean, () => true);
  return isMp3 ? "MP3" : undefined;
}

/** The first file of each format that needs a decoder. */
export async function findFormats(files: readonly string[]): Promise<Map<Format, string>> {
  const found = new Map<Format, string>();
  for (const file of files) {
    const format = await formatOf(file);
    if (format && !found.has(format)) found.set(format, file);
  }
  return found;
}

/** Replaces the other decoders with a message. A game that imports one of the packages itself still gets it. */
export function onlyDecoders(needed: ReadonlyMap<Format, string>): BunPlugin {
  return {
    name: "framewheel-decoders",
    setup(build) {
      for (const [format, name] of Object.entries(PACKAGES)) {
        if (needed.has(format as Format)) continue;
        const namespace = `without-${format}`;
        const message = `this game was built without the ${format} decoder. Convert the file to WAV, or build the game with an ${format} file among its assets.`;
        build.onResolve({ filter: new RegExp(`^${name}$`) }, ({ importer }) =>
          importer.includes(["engine", "audio", "formats"].join(sep)) ? { path: format, namespace } : undefined,
        );
        build.onLoad({ filter: /./, namespace }, () => ({
          loader: "js",
          contents: `throw new Error(${JSON.stringify(message)}); export {};`,
        }));
      }
    },
  };
}
