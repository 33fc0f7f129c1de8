/** The JSON and the bytes of a .gltf or .glb file, which is told by its content. */
import { decodeText } from "../../../vk/text.ts";
import type { AssetFile } from "../../assets/asset.ts";
import { Fields, parseJson } from "../../assets/parsed.ts";

const MAGIC = 0x46546c67;
const JSON_CHUNK = 0x4e4f534a;
const BINARY_CHUNK = 0x004e4942;
const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

export function refuse(problem: string): never {
  throw new Error(`${problem}. Export the model again.`);
}

export interface Container {
  readonly json: Fields;
  /** A .glb's own buffer. */
  readonly binary: Uint8Array | undefined;
}

export function openContainer(file: AssetFile): Container {
  const { bytes } = file;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const word = (at: number): number => (at + 4 <= bytes.length ? view.getUint32(at, true) : refuse("it is cut short"));
  if (bytes.length < 4 || word(0) !== MAGIC)
    return { json: new Fields(parseJson(file.text()), "the model"), binary: undefined };
  if (word(4) !== 2) refuse(`it is version ${word(4)} of GLB, and only 2 is read`);
  const length = word(8);
  if (length > bytes.length) refuse(`it is cut short: it has ${bytes.length} of its ${length} bytes`);
  const chunks = new Map<number, Uint8Array>();
  for (let at = HEADER_BYTES; at < length; ) {
    const end = at + CHUNK_HEADER_BYTES + word(at);
    if (end > length) refuse("it is damaged: a chunk runs past its end");
    chunks.getOrInsert(word(at + 4), bytes.subarray(at + CHUNK_HEADER_BYTES, end));
    at = end;
  }
  const text = decodeText(chunks.get(JSON_CHUNK) ?? refuse("it has no JSON chunk"));
  return { json: new Fields(parseJson(text.replace(/\0+$/, "")), "the model"), binary: chunks.get(BINARY_CHUNK) };
}

function unescaped(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    // Some exporters leave a name such as "100%.png" as it is.
    return uri;
  }
}

/** The bytes of a `uri`: embedded, or in a file. Nothing else in the loader opens anything. */
export async function readUri(file: AssetFile, owner: Fields): Promise<Uint8Array> {
  const uri = owner.text("uri");
  if (/^data:/i.test(uri)) {
    const start = /^[^,]*;base64,/i.exec(uri)?.[0] ?? refuse(`the data of ${owner.what} is not base64`);
    return Buffer.from(uri.slice(start.length), "base64");
  }
  const path = unescaped(uri);
  // Two leading slashes name another machine, on Windows too.
  if (/^([a-z][a-z\d+.-]+:|[\\/]{2})/i.test(path))
    throw new Error(
      `${owner.what} is at the URL "${uri}", and a model never reaches the network. Put the file beside it, and name it by its path.`,
    );
  return (await file.sibling(path)).bytes;
}
