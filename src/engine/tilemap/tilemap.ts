import { assetField } from "../assets/field.ts";
import { component, type Prefab, prefab, str } from "../ecs/index.ts";
import { color } from "../render2d/color.ts";
import { drawableFields } from "../render2d/drawable.ts";
import { Sprite } from "../render2d/sprite.ts";
import { Transform } from "../transform/index.ts";
import { tilemapType } from "./map-asset.ts";
import type { MapObject } from "./model.ts";

/** Draws a map with its top left corner at the entity's `Transform`. */
export const Tilemap = component("Tilemap", {
  map: assetField(tilemapType),
  /** The layers or groups to draw, with commas between. `""`: every tile layer and image layer. */
  layers: str,
  /** Multiplies the map's colours. */
  tint: color,
  ...drawableFields,
});

/** A map's object, ready to spawn: a `Transform` at its middle, and the `Sprite` of a visible tile object. */
export function fromObject(object: MapObject): Prefab {
  const { x, y, rotation, width, height, tile, flipX, flipY, opacity, visible } = object;
  if (!tile || !visible) return prefab(Transform({ x, y, rotation }));
  return prefab(
    Transform({ x, y, rotation, scaleX: width / tile.width, scaleY: height / tile.height }),
    Sprite({ image: tile.image, frame: tile.frame, flipX, flipY, opacity }),
  );
}
