import type { Asset, AssetType } from "../assets/asset.ts";
import type { TiledMap } from "./map.ts";

export type { TiledMap };

/** A handle to a Tiled map. */
export type TilemapAsset = Asset<TiledMap>;

/** The type of `assets.tilemap`, for `assetField`. */
export const tilemapType: AssetType<TiledMap> = {
  name: "map",
  load: async (file) => (await import("./read/map.ts")).readMap(file),
};
