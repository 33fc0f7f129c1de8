/** A map's collision geometry, in the map's pixels. */
import type { Point } from "../collision/shape.ts";
import { gridX, gridY, Quad } from "./grid.ts";
import type { TiledMap } from "./map.ts";
import { GID_BITS, type MapObject, type MapProperties, type Tile, type TileLayer } from "./model.ts";

/** The cells of one orthogonal layer that are solid from edge to edge. */
export interface SolidGrid {
  /** The top left corner of its first cell. */
  readonly x: number;
  readonly y: number;
  readonly cellWidth: number;
  readonly cellHeight: number;
  readonly columns: number;
  readonly rows: number;
  /** Row by row, 1 for solid. */
  readonly cells: Uint8Array;
}

/** A polygon is closed, may be concave and may wind either way. `properties` are the shape's over its tile's. */
export type SolidShape = { readonly properties: MapProperties } & (
  | { readonly kind: "polygon" | "polyline"; readonly points: readonly Point[] }
  | { readonly kind: "circle"; readonly x: number; readonly y: number; readonly radius: number }
);

export interface MapSolids {
  readonly grids: SolidGrid[];
  readonly shapes: SolidShape[];
}

/** Nothing for a point, a text or an empty box. Curves that are not circles stay polygons. */
function shapeOf({ shape, width }: MapObject, points: readonly Point[], properties: MapProperties): SolidShape[] {
  if (shape === "polyline") return points.length > 1 ? [{ kind: "polyline", points, properties }] : [];
  if (shape === "text" || points.length < 3) return [];
  if (shape === "ellipse") {
    const x = points.reduce((sum, point) => sum + point.x, 0) / points.length;
    const y = points.reduce((sum, point) => sum + point.y, 0) / points.length;
    const radii = points.map((point) => Math.hypot(point.x - x, point.y - y));
    if (Math.max(...radii) - Math.min(...radii) < width * 1e-6)
      return [{ kind: "circle", x, y, radius: radii[0]!, properties }];
  }
  return [{ kind: "polygon", points, properties }];
}

function shapesOfTile(tile: Tile, quad: Quad, properties: MapProperties): SolidShape[] {
  const place = ({ x, y }: Point): Point => ({
    x: quad.x + (x * quad.acrossX) / tile.width + (y * quad.downX) / tile.height,
    y: quad.y + (x * quad.acrossY) / tile.width + (y * quad.downY) / tile.height,
  });
  return tile.shapes.flatMap((own) => shapeOf(own, own.points.map(place), { ...properties, ...own.properties }));
}

/** Whether a shape has just the corners of a cell. */
function isCell(shape: SolidShape, corners: readonly Point[]): boolean {
  if (shape.kind !== "polygon" || shape.points.length !== 4) return false;
  return corners.every(({ x, y }) => shape.points.some((point) => Math.hypot(point.x - x, point.y - y) < 1e-3));
}

function addTiles({ grids, shapes }: MapSolids, map: TiledMap, layer: TileLayer, allSolid: boolean): void {
  const { firstColumn, firstRow, columns, rows, offsetX, offsetY } = layer;
  const cells = new Uint8Array(columns * rows);
  const orthogonal = map.orientation === "orthogonal";
  const quad = new Quad();
  const corner = (column: number, row: number): Point => ({
    x: offsetX + gridX(map, column, row),
    y: offsetY + gridY(map, column, row),
  });
  for (let i = 0; i < cells.length; i++) {
    const tile = map.tiles[layer.cells[i]! & GID_BITS];
    if (!tile || !(tile.properties.solid ?? (allSolid || tile.shapes.length > 0))) continue;
    if (orthogonal && tile.shapes.length === 0) {
      cells[i] = 1;
      continue;
    }
    const [column, row] = [firstColumn + (i % columns), firstRow + Math.floor(i / columns)];
    const points = [corner(column, row), corner(column + 1, row), corner(column + 1, row + 1), corner(column, row + 1)];
    quad.inCell(map, tile, layer.cells[i]!, column, row);
    quad.x += offsetX;
    quad.y += offsetY;
    const own = shapesOfTile(tile, quad, tile.properties);
    if (tile.shapes.length === 0) shapes.push({ kind: "polygon", points, properties: tile.properties });
    else if (orthogonal && own.some((shape) => isCell(shape, points)) && own.length === 1) cells[i] = 1;
    else shapes.push(...own);
  }
  if (!cells.includes(1)) return;
  const size = { cellWidth: map.tileWidth, cellHeight: map.tileHeight, columns, rows };
  grids.push({ ...corner(firstColumn, firstRow), ...size, cells });
}

/**
 * What is solid in a map, hidden layers included. In the named layers, and in those whose property `solid` is true,
 * every tile and object is. Without names, so is any other tile that has collision shapes. The property `solid` on a
 * tile or an object has the last word. A tile with shapes is solid only there; one without fills its cell.
 */
export function mapSolids(map: TiledMap, layers?: string): MapSolids {
  const solids: MapSolids = { grids: [], shapes: [] };
  for (const layer of layers === undefined ? map.layers : map.layersNamed(layers)) {
    if (layers === undefined && layer.properties.solid === false) continue;
    const allSolid = layers !== undefined || layer.properties.solid === true;
    if (layer.kind === "tiles") addTiles(solids, map, layer, allSolid);
    if (layer.kind !== "objects") continue;
    for (const object of layer.objects) {
      const { tile, points, properties } = object;
      if (!(properties.solid ?? allSolid)) continue;
      const own = tile?.shapes.length ? shapesOfTile(tile, new Quad().inObject(object), properties) : undefined;
      solids.shapes.push(...(own ?? shapeOf(object, points, properties)));
    }
  }
  return solids;
}
