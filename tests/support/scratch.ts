import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** A temporary folder, with a space and an accent in its name, that goes when it is disposed. */
export function scratchFolder() {
  const root = mkdtempSync(join(tmpdir(), "framewheel é-"));
  return {
    root,
    path: (...names: string[]) => join(root, ...names),
    /** Writes a file that may also be run, and returns its path. */
    write(name: string, content: string | Uint8Array) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), content, { mode: 0o755 });
      return join(root, name);
    },
    [Symbol.dispose]: () => rmSync(root, { recursive: true, force: true }),
  };
}
