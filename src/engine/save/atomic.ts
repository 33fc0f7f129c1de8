import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

function synced(path: string, flags: string, use?: (descriptor: number) => void): void {
  const descriptor = openSync(path, flags);
  try {
    use?.(descriptor);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Replaces a file so that, whenever the process or the machine stops, it is either all old or all new. */
export function writeAtomically(path: string, text: string): void {
  const temporary = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    synced(temporary, "w", (descriptor) => writeFileSync(descriptor, text));
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
  try {
    synced(dirname(path), "r");
  } catch {
    // Windows and some network file systems cannot sync a folder. The file is whole either way.
  }
}
