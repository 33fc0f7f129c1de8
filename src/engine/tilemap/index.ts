export { type TiledMap, TilemapError } from "./map.ts";
export type { TilemapAsset } from "./map-asset.ts";
export type {
  ImageLayer,
  MapLayer,
  MapObject,
  MapPoint,
  MapProperties,
  MapProperty,
  ObjectLayer,
  Tile,
  TileLayer,
} from "./model.ts";
export { fromObject, Tilemap } from "./tilemap.ts";
