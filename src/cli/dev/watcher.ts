/** Notices saved files. It polls by path, so a rename, a new folder or a network drive makes no difference. */
import { statSync } from "node:fs";

/** An editor may empty a file, or move it away, well before it writes the new one. */
const HOLLOW_PATIENCE_MS = 400;
/** File times come from a coarser clock than `Date.now`. */
const CLOCK_SLACK_MS = 20;

interface Look {
  readonly stamp: string;
  readonly hollow: boolean;
  readonly changedAt: number;
}

interface Watched {
  reported: string;
  seen: string;
  seenSince: number;
}

function lookAt(path: string): Look {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return { stamp: `${ino} ${size} ${mtimeMs} ${ctimeMs}`, hollow: size === 0, changedAt: ctimeMs };
  } catch {
    return { stamp: "missing", hollow: true, changedAt: 0 };
  }
}

export class Watcher {
  private readonly files = new Map<string, Watched>();

  /** Watches a file that is about to be read or, with `readAfter`, was read at some moment since then. */
  add(path: string, readAfter = Number.POSITIVE_INFINITY): void {
    if (this.files.has(path)) return;
    const { stamp, changedAt } = lookAt(path);
    const now = Date.now();
    const mayBeStale = changedAt >= readAfter - CLOCK_SLACK_MS && changedAt <= now + CLOCK_SLACK_MS;
    this.files.set(path, { reported: mayBeStale ? "" : stamp, seen: stamp, seenSince: now });
  }

  /** The files that have changed and then stayed the same from one poll to the next. */
  poll(now = Date.now()): string[] {
    const saved: string[] = [];
    for (const [path, file] of this.files) {
      const { stamp, hollow } = lookAt(path);
      if (stamp !== file.seen) Object.assign(file, { seen: stamp, seenSince: now });
      else if (stamp !== file.reported && !(hollow && now - file.seenSince < HOLLOW_PATIENCE_MS)) {
        file.reported = stamp;
        saved.push(path);
      }
    }
    return saved;
  }
}
