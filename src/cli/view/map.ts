import type { App } from "../../engine/app/app.ts";
import { tilemapType } from "../../engine/tilemap/map-asset.ts";
import { Tilemap } from "../../engine/tilemap/tilemap.ts";
import { Transform } from "../../engine/transform/index.ts";
import { preview, type Viewing, viewer } from "./viewer.ts";

export async function mapViewer(viewing: Viewing): Promise<App> {
  const map = await preview(tilemapType, viewing);
  const tileLayers = map.layers.filter(({ kind }) => kind === "tiles");
  // As in Tiled's own export, the picture grows by the layers' offsets.
  const [xs, ys] = [tileLayers.map(({ offsetX }) => offsetX), tileLayers.map(({ offsetY }) => offsetY)];
  const [left, top, right, bottom] = map.bounds;
  const bounds = [
    left + Math.min(0, ...xs),
    top + Math.min(0, ...ys),
    right + Math.max(0, ...xs),
    bottom + Math.max(0, ...ys),
  ] as const;
  const caption = `${map.columns}x${map.rows} cells of ${map.tileWidth}x${map.tileHeight}, ${map.layers.length} layers`;

  return viewer(viewing, { bounds, caption, pixels: true })
    .prepare(async ({ assets }) => {
      const { layers } = await assets.tilemap(viewing.path).ready;
      // This copy is the viewer's own. Parallax would move layers off the places that they were drawn at.
      for (const layer of layers) {
        const visible = layer.visible && (layer.kind === "tiles" || !viewing.headless);
        Object.assign(layer, { parallaxX: 1, parallaxY: 1, visible });
      }
    })
    .add("startup", ({ world, assets }) => world.spawn(Transform, Tilemap({ map: assets.tilemap(viewing.path) })));
}
