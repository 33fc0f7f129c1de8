/** Objects: from Tiled's corner, degrees and isometric units to the map's pixels. */

import type { Fields } from "../../assets/parsed.ts";
import type { Point } from "../../collision/shape.ts";
import { type Grid, gridX, gridY } from "../grid.ts";
import { FLIP_X, FLIP_Y, type MapObject, type MapProperties, type Tile } from "../model.ts";
import { mergeProperties, readClass, readProperties } from "./properties.ts";

const CURVE_POINTS = 24;

/** What an object needs from its surroundings. */
export interface ObjectSetting {
  /** Set for an isometric map, whose objects are measured along its slanted axes. */
  readonly slant?: Grid | undefined;
  readonly offsetX?: number;
  readonly offsetY?: number;
  readonly tile?: Tile | undefined;
  /** The properties of its template. */
  readonly inherited?: MapProperties | undefined;
}

function shapeOf(object: Fields): MapObject["shape"] {
  const marked = (["polygon", "polyline", "text", "ellipse", "capsule", "point"] as const).find(
    (it) => object.values[it],
  );
  return marked ?? "rectangle";
}

/** A box whose corners are rounded by two radii. */
function curve(width: number, height: number, radiusX: number, radiusY: number): Point[] {
  const quarter = CURVE_POINTS / 4;
  const points = Array.from({ length: CURVE_POINTS + 4 }, (_, i) => {
    const corner = Math.floor(i / (quarter + 1));
    const angle = ((i - corner) / CURVE_POINTS) * 2 * Math.PI;
    return {
      x: (corner === 0 || corner === 3 ? width - radiusX : radiusX) + radiusX * Math.cos(angle),
      y: (corner < 2 ? height - radiusY : radiusY) + radiusY * Math.sin(angle),
    };
  });
  return points.filter(({ x, y }, i) => Math.hypot(x - points.at(i - 1)!.x, y - points.at(i - 1)!.y) > 1e-9);
}

/** From the object's top left corner, before it is turned. */
function outline(object: Fields, shape: MapObject["shape"], width: number, height: number): Point[] {
  if (shape === "polygon" || shape === "polyline")
    return object.records(shape, `${object.what}'s point`).map((it) => ({ x: it.number("x"), y: it.number("y") }));
  if (shape === "point" || width === 0 || height === 0) return [{ x: 0, y: 0 }];
  if (shape === "ellipse") return curve(width, height, width / 2, height / 2);
  if (shape === "capsule") return curve(width, height, Math.min(width, height) / 2, Math.min(width, height) / 2);
  return [
    { x: 0, y: 0 },
    { x: width, y: 0 },
    { x: width, y: height },
    { x: 0, y: height },
  ];
}

export function readObject(object: Fields, setting: ObjectSetting): MapObject {
  const { slant, offsetX = 0, offsetY = 0, tile, inherited = {} } = setting;
  const shape = tile ? "tile" : shapeOf(object);
  const width = object.number("width", 0) || (tile?.width ?? 0);
  const height = object.number("height", 0) || (tile?.height ?? 0);
  const rotation = (object.number("rotation", 0) * Math.PI) / 180;
  const project = (x: number, y: number): Point => {
    if (!slant) return { x, y };
    const [column, row] = [x / slant.tileHeight, y / slant.tileHeight];
    return { x: gridX(slant, column, row), y: gridY(slant, column, row) };
  };
  const [ownX, ownY] = [object.number("x", 0), object.number("y", 0)];
  const origin = project(ownX, ownY);
  const fromOrigin = ({ x, y }: Point): Point => {
    // Tiles and texts stand upright in any map.
    if (shape === "text") return { x, y };
    if (tile) {
      const { layout } = tile;
      return {
        x: x + (layout.offsetX / tile.width - layout.alignX) * width,
        y: y + (layout.offsetY / tile.height - layout.alignY) * height,
      };
    }
    const point = project(ownX + x, ownY + y);
    return { x: point.x - origin.x, y: point.y - origin.y };
  };
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const place = (point: Point): Point => {
    const { x, y } = fromOrigin(point);
    return { x: offsetX + origin.x + x * cos - y * sin, y: offsetY + origin.y + x * sin + y * cos };
  };
  const boxed = shape !== "point" && shape !== "polygon" && shape !== "polyline";
  const gid = object.number("gid", 0);
  return {
    id: object.number("id", 0),
    name: object.text("name", ""),
    type: readClass(object) || (tile?.type ?? ""),
    shape,
    ...place(boxed ? { x: width / 2, y: height / 2 } : { x: 0, y: 0 }),
    width,
    height,
    rotation,
    points: outline(object, shape, width, height).map(place),
    visible: object.flag("visible", true),
    opacity: object.number("opacity", 1),
    properties: [tile?.properties ?? {}, inherited, readProperties(object)].reduce(mergeProperties),
    tile,
    flipX: (gid & FLIP_X) !== 0,
    flipY: (gid & FLIP_Y) !== 0,
    text: shape === "text" ? object.record("text").text("text", "") : undefined,
  };
}
