/** Files that only save time. Each carries a checksum, and any failure to read or write one is a miss. */
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";

const HEADER_BYTES = 8;
const MAGIC = 0x31435746; // "FWC1"

function cachePath(name: string): string {
  const { env, platform } = process;
  if (env.FRAMEWHEEL_CACHE) return join(env.FRAMEWHEEL_CACHE, name);
  if (platform === "win32") return join(env.LOCALAPPDATA ?? join(homedir(), "AppData", "Local"), "framewheel", name);
  const fallback = platform === "darwin" ? join(homedir(), "Library", "Caches") : join(homedir(), ".cache");
  return join(env.XDG_CACHE_HOME || fallback, "framewheel", name);
}

export function readCached(name: string): Uint8Array | undefined {
  try {
    const file = readFileSync(cachePath(name));
    const data = file.subarray(HEADER_BYTES);
    return file.readUInt32LE(0) === MAGIC && file.readUInt32LE(4) === Bun.hash.crc32(data) ? data : undefined;
  } catch {
    return undefined;
  }
}

export function writeCached(name: string, data: Uint8Array): void {
  const path = cachePath(name);
  const partial = `${path}.${process.pid}`;
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(MAGIC, 0);
  header.writeUInt32LE(Bun.hash.crc32(data), 4);
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(partial, Buffer.concat([header, data]));
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch {
    // A read-only or full disk costs only the time to compile again.
  }
}
