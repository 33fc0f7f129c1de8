import { join } from "node:path";
import type { Case, Contender } from "../case.ts";
import { requireDisplay, requireProgram, SAME_HEAP } from "../machine.ts";

export const TRIANGLE = [process.execPath, join(import.meta.dir, "../../examples/triangle.ts")];

function timed(name: string, command: string[]): Contender {
  return { name, command: [process.execPath, join(import.meta.dir, "time-command.ts"), ...command] };
}

const vkcube = timed("vkcube", ["vkcube", "--c", "1"]);

const startup: Omit<Case, "name" | "peers"> = {
  turns: 10,
  ours: timed("Framewheel", [...TRIANGLE, "--frames", "1"]),
  async prepare() {
    requireProgram("vkcube", "vulkan-tools");
    await requireDisplay();
  },
};

export const startupCases: Case[] = [
  { ...startup, name: "startup", target: 0.5, peers: [vkcube] },
  { ...startup, name: "startup-tuned", peers: [{ ...vkcube, env: SAME_HEAP }] },
];
