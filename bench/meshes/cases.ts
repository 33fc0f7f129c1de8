import { join } from "node:path";
import type { Case, Contender } from "../case.ts";
import { COUNT } from "./scene.ts";

function framewheel(name: string, count: number): Contender {
  const command = [process.execPath, join(import.meta.dir, "framewheel.ts"), "--headless", "--overlap", "1"];
  return { name, command, env: { BENCH_COUNT: String(count) } };
}

function three(name: string, idiom: string): Contender {
  return { name, command: [process.execPath, join(import.meta.dir, "three.ts"), idiom] };
}

const ours = framewheel("Framewheel", COUNT);

export const meshCases: Case[] = [
  { name: "meshes-cpu", target: 3, turns: 6, ours, peers: [three("three.js", "objects")] },
  { name: "meshes-arrays", turns: 6, ours, peers: [three("three.js maths over typed arrays", "arrays")] },
  {
    name: "meshes-growth",
    target: 1 / 1.5,
    turns: 6,
    ours,
    peers: [framewheel("Framewheel, a tenth as many", COUNT / 10)],
  },
];
