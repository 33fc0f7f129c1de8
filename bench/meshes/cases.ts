import { join } from "node:path";
import type { Case, Contender } from "../case.ts";
import { COUNT } from "./scene.ts";

function three(name: string, idiom: string): Contender {
  return { name, command: [process.execPath, join(import.meta.dir, "three.ts"), idiom] };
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
  return { name: `growth-meshes-${name}`, target: 0.67, ours: scene(name, COUNT), peers: [scene(name, COUNT / 10)] };
}

const ours: Contender = {
  name: "Framewheel",
  command: [process.execPath, join(import.meta.dir, "framewheel.ts"), "--headless", "--overlap", "1"],
};

export const meshCases: Case[] = [
  { name: "meshes-cpu", target: 3, turns: 6, ours, peers: [three("three.js", "objects")] },
  { name: "meshes-arrays", turns: 6, ours, peers: [three("three.js maths over typed arrays", "arrays")] },
  ...["moving", "sorted", "materials", "churn"].map(growth),
  { name: "still-meshes", ours: scene("still", COUNT), peers: [scene("moving", COUNT)] },
];
