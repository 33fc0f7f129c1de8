import { join } from "node:path";
import type { Case } from "../case.ts";
import { requireDisplay, requireProgram } from "../machine.ts";

function againstLove(name: string, target: number, flags: string[]): Case {
  const env = { BENCH_CASE: name };
  return {
    name,
    target,
    turns: 6,
    ours: { name: "Framewheel", command: [process.execPath, join(import.meta.dir, "framewheel.ts"), ...flags], env },
    peers: [{ name: "LÖVE", command: ["love", join(import.meta.dir, "love")], env }],
    async prepare() {
      requireProgram("love", "love");
      await requireDisplay();
    },
  };
}

export const spriteCases: Case[] = [
  againstLove("sprites-frame", 1.3, []),
  againstLove("sprites-cpu", 5, ["--overlap", "1"]),
];
