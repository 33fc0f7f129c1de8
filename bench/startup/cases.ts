import { join } from "node:path";
import type { Case, Contender } from "../case.ts";
import { requireDisplay, requireProgram } from "../machine.ts";

export const TRIANGLE = [process.execPath, join(import.meta.dir, "../../examples/triangle.ts")];

function timed(name: string, command: string[]): Contender {
  return { name, command: [process.execPath, join(import.meta.dir, "time-command.ts"), ...command] };
}

export const startupCases: Case[] = [
  {
    name: "startup",
    target: 0.5,
    turns: 6,
    ours: timed("Framewheel", [...TRIANGLE, "--frames", "1"]),
    peers: [timed("vkcube", ["vkcube", "--c", "1"])],
    async prepare() {
      requireProgram("vkcube", "vulkan-tools");
      await requireDisplay();
    },
  },
];
