/** The envelope around everything that is saved: what it is, its version, and a checksum. */

import { readFileSync, statSync } from "node:fs";
import { encodingOf } from "../../vk/text.ts";
import { messageOf } from "../ecs/index.ts";
import { writeAtomically } from "./atomic.ts";
import { SaveError } from "./error.ts";

export type Format = "framewheel-world" | "framewheel-value";

/** Raise it with any change that an older engine would misread, and add a fixture of the new version. */
export const VERSION = 1;

const MAX_BYTES = 2 ** 30;
const TOO_LARGE = "it is larger than the limit of 1 GiB";

function checksumOf(json: string): string {
  return Bun.hash.xxHash64(json).toString(16).padStart(16, "0");
}

export function damaged(path: string, problem: string, cause?: unknown): SaveError {
  return new SaveError("damaged", `Cannot load ${path}: ${problem}. Restore it from a copy, or delete it.`, { cause });
}

export function refusedByDisk(action: string, path: string, cause: unknown): SaveError {
  const remedy = "Check the folder's permissions and the disk's free space; what was saved before is unchanged.";
  return new SaveError("disk", `Cannot ${action} ${path}: ${messageOf(cause)}. ${remedy}`, { cause });
}

export function writeSaveFile(path: string, format: Format, data: unknown): void {
  const json = JSON.stringify(data);
  const text = `{"format":"${format}","version":${VERSION},"checksum":"${checksumOf(json)}","data":${json}}\n`;
  if (Buffer.byteLength(text) > MAX_BYTES) {
    throw new SaveError("disk", `Cannot write ${path}: ${TOO_LARGE}. Mark what need not be saved as transient.`);
  }
  try {
    writeAtomically(path, text);
  } catch (cause) {
    throw refusedByDisk("write", path, cause);
  }
}

/** The data in a save file, or undefined if there is no such file. */
export function readSaveFile(path: string, format: Format): unknown {
  const bytes = readBytes(path);
  if (bytes === undefined) return undefined;
  let file: Record<string, unknown> | null;
  try {
    file = JSON.parse(new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes));
  } catch (cause) {
    throw damaged(path, `it is cut short or damaged (${messageOf(cause)})`, cause);
  }
  if (file?.format !== format) throw damaged(path, `it is not a ${format} file`);
  const { version, checksum, data } = file;
  if (typeof version === "number" && version > VERSION) {
    const versions = `its format is version ${version}, and this game reads up to ${VERSION}`;
    throw new SaveError("newer", `Cannot load ${path}: ${versions}. Update the game.`);
  }
  if (version !== VERSION || data === undefined) throw damaged(path, "its version or its data is missing");
  // Taken over the parsed data, so that another indentation or line ending is no damage.
  if (checksum !== undefined && checksum !== checksumOf(JSON.stringify(data))) {
    throw damaged(path, 'it does not match its checksum (after editing it on purpose, remove "checksum")');
  }
  return data;
}

function readBytes(path: string): Uint8Array | undefined {
  try {
    const size = statSync(path, { throwIfNoEntry: false })?.size;
    if (size === undefined) return undefined;
    if (size <= MAX_BYTES) return readFileSync(path);
  } catch (cause) {
    throw refusedByDisk("read", path, cause);
  }
  throw damaged(path, TOO_LARGE);
}
