/** Tells what a file holds. */
import { extname } from "node:path";
import { AssetError } from "../../engine/assets/error.ts";
import { isRecord } from "../../engine/assets/parsed.ts";
import { decodeText } from "../../vk/text.ts";

export type Kind = "image" | "map" | "font" | "sound" | "model";

const HEAD_BYTES = 4096;

/** Of a file's first bytes, in hexadecimal. */
const SIGNATURES: readonly (readonly [Kind, RegExp])[] = [
  ["image", /^(89504e47|ffd8ff|52494646.{8}57454250)/],
  ["sound", /^(52494646.{8}57415645|4f676753|494433|ff(e[23]|f[23ab]))/],
  ["font", /^(00010000|4f54544f|74727565|74746366|774f46(46|32))/],
  ["model", /^676c5446/],
];

/** For a damaged file, whose reader can say best what is wrong with it. */
const EXTENSIONS: readonly (readonly [Kind, RegExp])[] = [
  ["image", /^\.(png|jpe?g|webp)$/],
  ["map", /^\.(tmx|tmj|tsx|tsj)$/],
  ["font", /^\.(ttf|otf|ttc)$/],
  ["sound", /^\.(wav|ogg|mp3)$/],
  ["model", /^\.(gltf|glb)$/],
];

function kindOfJson(text: string): Kind | undefined {
  try {
    const value: unknown = JSON.parse(text);
    if (!isRecord(value)) return undefined;
    if (isRecord(value.asset)) return "model";
    if ("frames" in value || "textures" in value) return "image";
    return "layers" in value || "tilewidth" in value ? "map" : undefined;
  } catch {
    return undefined;
  }
}

async function kindByContent(path: string): Promise<Kind | undefined> {
  const head = await Bun.file(path).slice(0, HEAD_BYTES).bytes();
  const start = head.subarray(0, 12).toHex();
  const signed = SIGNATURES.find(([, signature]) => signature.test(start));
  if (signed) return signed[0];
  const text = decodeText(head).trimStart();
  if (text.startsWith("<") && /<(map|tileset)\b/.test(text)) return "map";
  return text.startsWith("{") ? kindOfJson(decodeText(await Bun.file(path).bytes())) : undefined;
}

export async function kindOf(path: string): Promise<Kind> {
  const byContent = await kindByContent(path).catch((cause: Error) => {
    throw new AssetError(`${path} cannot be read: ${cause.message}. Check its permissions.`, { cause });
  });
  const kind = byContent ?? EXTENSIONS.find(([, pattern]) => pattern.test(extname(path).toLowerCase()))?.[0];
  if (kind) return kind;
  throw new AssetError(
    `${path} is damaged, or of no kind that can be shown. Give a PNG, JPEG or WebP, a sheet's JSON, a Tiled map, ` +
      "a TTF or OTF, a WAV, Ogg Vorbis or MP3, or a glTF model.",
  );
}
