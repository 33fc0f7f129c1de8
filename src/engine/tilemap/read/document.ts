import type { AssetFile } from "../../assets/asset.ts";
import { Fields, parseJson } from "../../assets/parsed.ts";
import { fromXml } from "./xml.ts";

/** Parsed text takes many times its size in memory. A CSV layer of 4096x4096 cells is about half of this. */
const MAX_TEXT_BYTES = 128 << 20;

function parse(file: AssetFile): unknown {
  if (file.bytes.length > MAX_TEXT_BYTES)
    throw new Error(`it is over the limit of ${MAX_TEXT_BYTES >> 20} MiB. Choose a compressed tile layer format.`);
  const start = new TextDecoder().decode(file.bytes.subarray(0, 100));
  if (/^<\?xml[^>]*encoding=["']iso-8859-1/i.test(start)) return fromXml(file.bytes);
  const text = file.text().trimStart();
  if (text.startsWith("<")) return fromXml(text);
  if (text.startsWith("{")) return parseJson(text);
  throw new Error(`it is ${text === "" ? "empty" : "neither XML nor JSON"}. Save it from Tiled as one of those.`);
}

/** One of Tiled's files, as XML or JSON whatever its extension. */
export function readDocument(file: AssetFile, type: "map" | "tileset" | "template"): Fields {
  const document = new Fields(parse(file), `the ${type}`);
  const found = document.text("type", type);
  if (found !== type) throw new Error(`it holds a "${found}", not a Tiled ${type}. Check the file's name.`);
  return document;
}

/** Names a file that the map refers to in any error that reading it gives. */
export async function within<T>(file: AssetFile, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    throw new Error(`in ${file.path}: ${(cause as Error).message}`, { cause });
  }
}
