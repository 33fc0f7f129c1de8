/** Where cells and their tiles lie in a map's pixels. */
import { FLIP_DIAGONAL, FLIP_X, FLIP_Y, type MapObject, type Tile } from "./model.ts";

export interface Grid {
  readonly orientation: "orthogonal" | "isometric";
  readonly rows: number;
  readonly tileWidth: number;
  readonly tileHeight: number;
}

/** The x of a point that is given in cells. Whole numbers are a cell's top left corner, or its top if isometric. */
export function gridX({ orientation, rows, tileWidth }: Grid, column: number, row: number): number {
  return orientation === "orthogonal" ? column * tileWidth : ((column - row + rows) * tileWidth) / 2;
}

export function gridY({ orientation, tileHeight }: Grid, column: number, row: number): number {
  return orientation === "orthogonal" ? row * tileHeight : ((column + row) * tileHeight) / 2;
}

/** The inverse of `gridX` and `gridY`, with fractions. */
export function gridColumn({ orientation, rows, tileWidth, tileHeight }: Grid, x: number, y: number): number {
  return orientation === "orthogonal" ? x / tileWidth : y / tileHeight + x / tileWidth - rows / 2;
}

export function gridRow({ orientation, rows, tileWidth, tileHeight }: Grid, x: number, y: number): number {
  return orientation === "orthogonal" ? y / tileHeight : y / tileHeight - x / tileWidth + rows / 2;
}

/** A tile's picture as it is placed: its top left corner, and the vectors along its top and down its left side. */
export class Quad {
  x = 0;
  y = 0;
  acrossX = 0;
  acrossY = 0;
  downX = 0;
  downY = 0;

  /** Places a tile in a cell, with the flips of `bits`. A large tile stands on the cell's bottom left corner. */
  inCell(grid: Grid, tile: Tile, bits: number, column: number, row: number): this {
    const { layout } = tile;
    const boxWidth = layout.fillsCell ? grid.tileWidth : tile.width;
    const boxHeight = layout.fillsCell ? grid.tileHeight : tile.height;
    const fit = Math.min(boxWidth / tile.width, boxHeight / tile.height);
    const shrinks = layout.fillsCell && layout.keepsAspect;
    const width = shrinks ? tile.width * fit : boxWidth;
    const height = shrinks ? tile.height * fit : boxHeight;
    const swapped = (bits & FLIP_DIAGONAL) !== 0;
    const signX = bits & FLIP_X ? -1 : 1;
    const signY = bits & FLIP_Y ? -1 : 1;
    this.acrossX = swapped ? 0 : width * signX;
    this.acrossY = swapped ? width * signY : 0;
    this.downX = swapped ? height * signX : 0;
    this.downY = swapped ? 0 : height * signY;
    const left = gridX(grid, column, row + 1) + (layout.offsetX * width) / tile.width;
    const bottom = gridY(grid, column + 1, row + 1) + (layout.offsetY * height) / tile.height;
    return this.around(left + (swapped ? boxHeight : boxWidth) / 2, bottom - (swapped ? boxWidth : boxHeight) / 2);
  }

  /** Places a tile as an object shows it. */
  inObject({ x, y, width, height, rotation, flipX, flipY }: PlacedBox): this {
    const cos = Math.cos(rotation);
    const sin = Math.sin(rotation);
    this.acrossX = (flipX ? -width : width) * cos;
    this.acrossY = (flipX ? -width : width) * sin;
    this.downX = (flipY ? height : -height) * sin;
    this.downY = (flipY ? -height : height) * cos;
    return this.around(x, y);
  }

  private around(x: number, y: number): this {
    this.x = x - (this.acrossX + this.downX) / 2;
    this.y = y - (this.acrossY + this.downY) / 2;
    return this;
  }
}

type PlacedBox = Pick<MapObject, "x" | "y" | "width" | "height" | "rotation" | "flipX" | "flipY">;
