/** What is measured against a budget rather than a peer's time: `bun bench/budgets/main.ts [PREFIX]`. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { requireDisplay, requireProgram, runToEnd, scratchPath } from "../machine.ts";
import { TRIANGLE } from "../startup/cases.ts";

const GAMES = join(import.meta.dir, "../../games");

const MEMORY_SCENES: [what: string, env: Record<string, string>, budget?: number][] = [
  ["one image", {}, 200],
  ["500 images", { BENCH_IMAGES: "500" }, 200],
  ["500 images, turning too", { BENCH_IMAGES: "500", BENCH_FIELDS: "rotation" }],
  ["500 images, turning and growing too", { BENCH_IMAGES: "500", BENCH_FIELDS: "rotation,scaleX,scaleY" }],
];

function report(what: string, value: number, unit: string, budget?: number): void {
  const verdict = budget === undefined ? "" : `, budget ${budget}: ${value <= budget ? "met" : "MISSED"}`;
  console.log(`${what}: ${Number(value.toPrecision(3))} ${unit}${verdict}`);
}

function spriteScene(name: string, count: number, env = {}): number {
  const command = [process.execPath, join(import.meta.dir, "sprite-scene.ts"), "--headless", "--size", "64x36"];
  return Number(runToEnd(command, { ...env, BENCH_CASE: name, BENCH_COUNT: String(count) }));
}

function usage(command: string[]): Bun.ResourceUsage {
  const { success, resourceUsage, stderr } = Bun.spawnSync(command, { env: process.env });
  if (!success) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
  return resourceUsage;
}

async function playGames(measure: "cpuTime" | "frameTime", what: string, flags: string): Promise<void> {
  const stats = scratchPath("stats.json");
  for (const game of readdirSync(GAMES)) {
    runToEnd([process.execPath, join(import.meta.dir, "play.ts"), ...flags.split(" "), "--stats", stats], {
      BENCH_GAME: join(GAMES, game, "game.ts"),
      XDG_DATA_HOME: scratchPath("saves"),
      SDL_AUDIO_DRIVER: "dummy",
    });
    const { p50, p99, p999 } = (await Bun.file(stats).json())[measure];
    const times = [p50, p99, p999].map((ms) => ms.toFixed(2)).join(" / ");
    console.log(`${game}, ${what}: ${times} ms at the 50th / 99th / 99.9th percentile`);
  }
}

const budgets: Record<string, () => void | Promise<void>> = {
  garbage() {
    for (const count of [100, 100_000])
      report(`garbage, ${count} sprites`, spriteScene("garbage", count, { BUN_JSC_useGC: "0" }), "bytes a frame", 256);
  },

  async memory() {
    for (const [what, env, budget] of MEMORY_SCENES) {
      const growth = spriteScene("memory", 1_000_000, env) - spriteScene("memory", 1000, env);
      report(`resident memory, ${what}`, growth / 999_000, "bytes a sprite", budget);
    }
    requireProgram("vkcube", "vulkan-tools");
    await requireDisplay();
    const [ours, theirs] = [usage([...TRIANGLE, "--frames", "300"]).maxRSS, usage(["vkcube", "--c", "300"]).maxRSS];
    report(`the triangle's peak resident size (${Math.round(ours / 2 ** 20)} MiB)`, ours / theirs, "times vkcube's", 2);
  },

  /** Start-up is the same in a short run and a long one, so their difference is the frames' own. */
  async sleep() {
    await requireDisplay();
    const seconds = (frames: number): number =>
      Number(usage([...TRIANGLE, "--frames", String(frames)]).cpuTime.total) / 1e6;
    report(
      "the triangle in a window at 60 frames a second, rasterizer included",
      ((seconds(660) - seconds(60)) / 10) * 100,
      "% of a core",
    );
  },

  percentiles: () =>
    playGames("cpuTime", "CPU time of a frame", "--headless --size 320x180 --overlap 1 --frames 10000"),

  async windows() {
    await requireDisplay();
    await playGames("frameTime", "a whole frame in its window", "--present immediate --frames 2000");
  },
};

for (const [name, measure] of Object.entries(budgets)) if (name.startsWith(process.argv[2] ?? "")) await measure();
