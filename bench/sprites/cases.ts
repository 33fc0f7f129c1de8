import { join } from "node:path";
import type { Case, Contender } from "../case.ts";
import { requireDisplay, requireProgram, SAME_HEAP } from "../machine.ts";

function againstLove(name: string, target: number, flags: string[]): Case {
  const env = { BENCH_CASE: name };
  return {
    name,
    target,
    turns: 6,
    ours: { name: "Framewheel", command: [process.execPath, join(import.meta.dir, "framewheel.ts"), ...flags], env },
    peers: [{ name: "LÖVE", command: ["love", join(import.meta.dir, "love")], env: { ...env, ...SAME_HEAP } }],
    async prepare() {
      requireProgram("love", "love");
      await requireDisplay();
    },
  };
}

function scene(name: string, count: number): Contender {
  const command = [
    process.execPath,
    join(import.meta.dir, "growth.ts"),
    "--headless",
    "--size",
    "64x36",
    "--scene",
    name,
  ];
  return { name: `${count.toLocaleString("en")} ${name}`, command, env: { BENCH_COUNT: String(count) } };
}

function growth(name: string): Case {
  return { name: `growth-sprites-${name}`, target: 0.67, ours: scene(name, 100_000), peers: [scene(name, 10_000)] };
}

function map(side: number): Contender {
  const command = [process.execPath, join(import.meta.dir, "map.ts"), "--headless", "--size", "64x36"];
  return { name: `${side}x${side} tiles`, command, env: { BENCH_COUNT: String(side) } };
}

export const spriteCases: Case[] = [
  againstLove("sprites-frame", 1.3, []),
  againstLove("sprites-cpu", 5, ["--overlap", "1"]),
  ...["moving", "sorted", "textures", "churn"].map(growth),
  { name: "growth-map", target: 0.67, ours: map(2048), peers: [map(128)] },
  { name: "still-sprites", ours: scene("still", 100_000), peers: [scene("moving", 100_000)] },
];
