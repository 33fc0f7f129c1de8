import type { Asset, AssetType } from "../assets/asset.ts";
import type { TiledMap } from "./map.ts";

export type { TiledMap };

/** A handle to a Tiled map. */
export type TilemapAsset = Asset<TiledMap>;

export const tilemapType: AssetType<TiledMap> = {
  name: "map",
  load() {
    throw new Error("reading maps is not built yet.");
  },
};
