import type { Batch } from "../render2d/batch.ts";
import type { Painter } from "../render2d/drawable.ts";
import type { MapPainter } from "./map-painter.ts";
import { Tilemap } from "./tilemap.ts";

const paintersByBatch = new WeakMap<Batch, MapPainter>();

/** Its code is loaded by the first map that is drawn. */
function makePainter(batch: Batch): MapPainter {
  return new (require("./map-painter.ts") as typeof import("./map-painter.ts")).MapPainter(batch);
}

const tilemapPainter: Painter<typeof Tilemap> = {
  component: Tilemap,
  paint(batch, run) {
    const painter = paintersByBatch.getOrInsertComputed(batch, makePainter);
    for (let index = run.from; index < run.to; index++) painter.paint(run, run.rows[index]!);
  },
};

export const tilemapPainters: readonly Painter[] = [tilemapPainter];
