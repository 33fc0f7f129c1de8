/** CPU time of a frame whose screen is full of tiles, from a square map with BENCH_COUNT tiles a side. */
import { writeFileSync } from "node:fs";
import { App, type Context, Tilemap, Transform } from "framewheel";
import { encodePng } from "framewheel/scheduler";
import { reportCpuTime, skipDraws } from "../cpu-time.ts";
import { scratchPath } from "../machine.ts";
import { ONE_STEP_A_FRAME } from "./swarm.ts";

const TILE = 16;
const side = Number(process.env.BENCH_COUNT);
const tileSize = { tilewidth: TILE, tileheight: TILE };
const cells = { width: side, height: side };
const map = {
  type: "map",
  orientation: "orthogonal",
  ...cells,
  ...tileSize,
  tilesets: [{ firstgid: 1, name: "tile", image: "tile.png", ...tileSize }],
  layers: [{ type: "tilelayer", name: "Ground", ...cells, data: new Array(side * side).fill(1) }],
};
writeFileSync(scratchPath("map.json"), JSON.stringify(map));
writeFileSync(
  scratchPath("tile.png"),
  encodePng({ width: TILE, height: TILE, format: "rgba8unorm", data: new Uint8Array(TILE * TILE * 4).fill(255) }),
);

function showMap({ world, assets }: Context): void {
  world.spawn(Transform, Tilemap({ map: assets.tilemap(scratchPath("map.json")) }));
}

await new App(ONE_STEP_A_FRAME).use(skipDraws, reportCpuTime(300, 5)).add("startup", showMap).run();
