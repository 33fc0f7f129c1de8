import { ExpectedError } from "../../vk/checks.ts";
import { listNames } from "../assets/error.ts";
import type { Point } from "../collision/shape.ts";
import { gridColumn, gridRow, gridX, gridY } from "./grid.ts";
import { GID_BITS, type MapLayer, type MapObject, type MapProperties, type Tile, type TileLayer } from "./model.ts";

/** A game asked a map for something that it does not have. */
export class TilemapError extends ExpectedError {
  override readonly name = "TilemapError";
}

export const RENDER_ORDERS = ["right-down", "right-up", "left-down", "left-up"] as const;

type MapData = Omit<TiledMap, "layersNamed" | "objects" | "object" | "tileAt" | "tileIn" | "cellAt" | "centerOf">;

/** The content of a map asset. Positions are the map's pixels: those of the world, if its `Transform` is the default. */
export class TiledMap {
  declare readonly orientation: "orthogonal" | "isometric";
  /** Its size in cells, as Tiled has it. The layers of an infinite map reach beyond it. */
  declare readonly columns: number;
  declare readonly rows: number;
  declare readonly tileWidth: number;
  declare readonly tileHeight: number;
  /** Left, top, right and bottom of its cells in pixels, as a `Camera` takes them. */
  declare readonly bounds: readonly [left: number, top: number, right: number, bottom: number];
  /** A CSS colour, if it has one. It is not drawn. */
  declare readonly background: string | undefined;
  /** Its class in Tiled. */
  declare readonly type: string;
  declare readonly properties: MapProperties;
  /** From the bottom to the top. */
  declare readonly layers: readonly MapLayer[];
  /** @internal By global id. */
  declare readonly tiles: readonly (Tile | undefined)[];
  /** @internal */
  declare readonly renderOrder: (typeof RENDER_ORDERS)[number];
  /** @internal Where the view's middle is when parallax moves nothing. */
  declare readonly parallaxOrigin: Point;
  /** @internal How far a tile's picture can stick out of its cell. */
  declare readonly overhang: number;
  readonly #byName = new Map<string, readonly MapLayer[]>();

  /** @internal */
  constructor(data: MapData) {
    Object.assign(this, data);
  }

  /** The layers with a name, or in a group of that name, in the map's order. Commas separate several. Throws for none. */
  layersNamed(names: string): readonly MapLayer[] {
    if (!this.#byName.has(names)) this.#byName.set(names, this.#find(names));
    return this.#byName.get(names)!;
  }

  /** The objects of a class, or all of them. */
  objects(type?: string): MapObject[] {
    const all = this.layers.flatMap((layer) => (layer.kind === "objects" ? layer.objects : []));
    return type === undefined ? all : all.filter((object) => object.type === type);
  }

  /** The first object with a name, or the one with an id, such as an object property holds. Throws for none. */
  object(nameOrId: string | number): MapObject {
    const all = this.objects();
    const found = all.find(({ name, id }) => name === nameOrId || id === nameOrId);
    if (found) return found;
    const names = listNames(all.map(({ name }) => name));
    throw new TilemapError(`The map has no object ${JSON.stringify(nameOrId)}. Its named objects are: ${names}.`);
  }

  /** The topmost tile whose cell holds a point, among all layers or the named ones. */
  tileAt(x: number, y: number, layers?: string): Tile | undefined {
    const chosen = layers === undefined ? this.layers : this.layersNamed(layers);
    for (let i = chosen.length - 1; i >= 0; i--) {
      const layer = chosen[i]!;
      if (layer.kind !== "tiles") continue;
      const column = gridColumn(this, x - layer.offsetX, y - layer.offsetY);
      const tile = this.#tileOf(layer, column, gridRow(this, x - layer.offsetX, y - layer.offsetY));
      if (tile) return tile;
    }
    return undefined;
  }

  /** The topmost tile in a cell, among all layers or the named ones. */
  tileIn(column: number, row: number, layers?: string): Tile | undefined {
    const chosen = layers === undefined ? this.layers : this.layersNamed(layers);
    for (let i = chosen.length - 1; i >= 0; i--) {
      const layer = chosen[i]!;
      const tile = layer.kind === "tiles" && this.#tileOf(layer, column, row);
      if (tile) return tile;
    }
    return undefined;
  }

  /** The cell that holds a point. It may lie outside the map. */
  cellAt(x: number, y: number): { column: number; row: number } {
    return { column: Math.floor(gridColumn(this, x, y)), row: Math.floor(gridRow(this, x, y)) };
  }

  /** The middle of a cell. */
  centerOf(column: number, row: number): Point {
    return { x: gridX(this, column + 0.5, row + 0.5), y: gridY(this, column + 0.5, row + 0.5) };
  }

  #tileOf({ firstColumn, firstRow, columns, rows, cells }: TileLayer, column: number, row: number): Tile | undefined {
    const x = Math.floor(column) - firstColumn;
    const y = Math.floor(row) - firstRow;
    return x >= 0 && x < columns && y >= 0 && y < rows ? this.tiles[cells[y * columns + x]! & GID_BITS] : undefined;
  }

  #find(names: string): MapLayer[] {
    const namesOf = ({ name, groups }: MapLayer): string[] => [...groups, name];
    const known = this.layers.flatMap(namesOf);
    // A name may itself hold a comma.
    const wanted = known.includes(names) ? [names] : names.split(",").map((name) => name.trim());
    const missing = wanted.find((name) => !known.includes(name));
    if (missing !== undefined)
      throw new TilemapError(`The map has no layer "${missing}". It has: ${listNames(known)}.`);
    return this.layers.filter((layer) => namesOf(layer).some((name) => wanted.includes(name)));
  }
}
