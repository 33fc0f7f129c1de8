import { existsSync } from "node:fs";
import { join } from "node:path";
import { Assets } from "../../../src/engine/assets/assets.ts";
import { AssetStore } from "../../../src/engine/assets/store.ts";
import { encodePng } from "../../../src/scheduler/png.ts";
import { scratchFolder } from "../../support/scratch.ts";

/** A PNG whose pixel at x, y is `colorAt(x, y)`. */
export function png(width: number, height: number, colorAt: (x: number, y: number) => number[]) {
  const data = new Uint8Array(width * height * 4).fill(255);
  for (let i = 0; i < width * height; i++) data.set(colorAt(i % width, Math.floor(i / width)), i * 4);
  return encodePng({ width, height, format: "rgba8unorm", data });
}

/** A game's folder with these files, and its assets. Plain objects are written as JSON. */
export function gameFolder(files: Record<string, string | object> = {}) {
  const folder = scratchFolder();
  const write = (name: string, content: string | object) =>
    folder.write(
      name,
      typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
  for (const [name, content] of Object.entries(files)) write(name, content);
  return { ...folder, write, assets: new Assets(new AssetStore(() => folder.root)) };
}

/** The same text as other editors save it. */
export const ENCODINGS = {
  "a byte-order mark": (text: string) => Buffer.from(`\ufeff${text}`),
  CRLF: (text: string) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "UTF-16LE": (text: string) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

/** A folder of files made by other tools, which the repository does not hold. */
export function samples(name: string) {
  const folder = join(import.meta.dir, "../../../../shared/samples", name);
  const absent = !existsSync(folder);
  return { folder, absent, note: absent ? ` (skipped: there is no ${folder})` : "" };
}
