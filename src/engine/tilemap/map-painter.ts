/** Draws maps. Only the cells in view are visited, so a map's size costs nothing. */
import type { Batch } from "../render2d/batch.ts";
import { packColor, premultiply } from "../render2d/color.ts";
import type { Run } from "../render2d/drawable.ts";
import { Brush } from "./brush.ts";
import { Quad } from "./grid.ts";
import type { TiledMap } from "./map.ts";
import type { TilemapAsset } from "./map-asset.ts";
import { GID_BITS, type ImageLayer, type ObjectLayer, type Tile, type TileLayer } from "./model.ts";
import type { Tilemap } from "./tilemap.ts";
import { multiplyColors } from "./tint.ts";

export class MapPainter {
  private readonly brush: Brush;
  private readonly quad = new Quad();
  private milliseconds = 0;

  constructor(private readonly batch: Batch) {
    this.brush = new Brush(batch);
  }

  paint({ columns, pose }: Run<typeof Tilemap>, row: number): void {
    const { brush } = this;
    const { assets, time } = this.batch.context;
    const map = (assets.store.byId[columns.map[row]!] as TilemapAsset | undefined)?.content;
    if (!map) return;
    this.milliseconds = Math.floor(time.elapsed * 1000 + 1e-4);
    const names = columns.layers[row]!;
    const layers = names === "" ? map.layers : map.layersNamed(names);
    for (let i = 0; i < layers.length; i++) {
      const layer = layers[i]!;
      if (!layer.visible || !brush.aim(pose, row, layer, map.parallaxOrigin)) continue;
      const tint = multiplyColors(columns.tint[row]!, packColor(layer.tint));
      const opacity = columns.opacity[row]! * layer.opacity;
      brush.shade = premultiply(tint, opacity);
      if (layer.kind === "image") this.image(layer);
      else if (layer.kind === "objects") {
        if (names !== "") this.objects(map, layer, tint, opacity);
      } else if (map.orientation === "isometric") this.isometric(map, layer);
      else this.orthogonal(map, layer);
    }
  }

  private orthogonal(map: TiledMap, layer: TileLayer): void {
    const { brush } = this;
    const { tileWidth, tileHeight, overhang, renderOrder } = map;
    const { firstColumn, firstRow, columns, rows } = layer;
    const left = Math.max(firstColumn, Math.floor((brush.left - overhang) / tileWidth));
    const right = Math.min(firstColumn + columns - 1, Math.floor((brush.right + overhang) / tileWidth));
    const top = Math.max(firstRow, Math.floor((brush.top - overhang) / tileHeight));
    const bottom = Math.min(firstRow + rows - 1, Math.floor((brush.bottom + overhang) / tileHeight));
    const leftwards = renderOrder.startsWith("left");
    const upwards = renderOrder.endsWith("up");
    for (let y = 0; y <= bottom - top; y++)
      for (let x = 0; x <= right - left; x++)
        this.cell(map, layer, leftwards ? right - x : left + x, upwards ? bottom - y : top + y);
  }

  /** Line by line down the screen. On each, `column + row` is the same, and `column - row` grows to the right. */
  private isometric(map: TiledMap, layer: TileLayer): void {
    const { brush } = this;
    const { tileWidth, tileHeight, overhang } = map;
    const { firstColumn, firstRow } = layer;
    const lastColumn = firstColumn + layer.columns - 1;
    const lastRow = firstRow + layer.rows - 1;
    const left = Math.floor(((brush.left - overhang) * 2) / tileWidth) - map.rows;
    const right = Math.ceil(((brush.right + overhang) * 2) / tileWidth) - map.rows;
    const top = Math.max(firstColumn + firstRow, Math.floor(((brush.top - overhang) * 2) / tileHeight) - 1);
    const bottom = Math.min(lastColumn + lastRow, Math.floor(((brush.bottom + overhang) * 2) / tileHeight));
    for (let line = top; line <= bottom; line++) {
      const from = Math.max(firstColumn, line - lastRow, Math.ceil((line + left) / 2));
      const to = Math.min(lastColumn, line - firstRow, Math.floor((line + right) / 2));
      for (let column = from; column <= to; column++) this.cell(map, layer, column, line - column);
    }
  }

  private cell(map: TiledMap, layer: TileLayer, column: number, row: number): void {
    const bits = layer.cells[(row - layer.firstRow) * layer.columns + column - layer.firstColumn]! | 0;
    if ((bits & GID_BITS) === 0) return;
    const tile = this.shownNow(map, map.tiles[bits & GID_BITS]!);
    this.brush.paint(this.quad.inCell(map, tile, bits, column, row), tile.image, tile.frame, 1, 1);
  }

  private shownNow(map: TiledMap, tile: Tile): Tile {
    const { animation } = tile;
    if (animation.length === 0) return tile;
    const moment = this.milliseconds % animation[animation.length - 1]!.until;
    let index = 0;
    while (moment >= animation[index]!.until) index++;
    return map.tiles[animation[index]!.gid]!;
  }

  private image({ image, repeatX, repeatY }: ImageLayer): void {
    if (!image?.content) return;
    const { brush, quad } = this;
    const { width, height } = image.content;
    const firstX = repeatX ? Math.floor(brush.left / width) : 0;
    const firstY = repeatY ? Math.floor(brush.top / height) : 0;
    const across = repeatX ? Math.ceil(brush.right / width) - firstX : 1;
    const down = repeatY ? Math.ceil(brush.bottom / height) - firstY : 1;
    quad.x = firstX * width;
    quad.y = firstY * height;
    quad.acrossX = across * width;
    quad.downY = down * height;
    quad.acrossY = quad.downX = 0;
    brush.paint(quad, image, 0, across, down);
  }

  private objects(map: TiledMap, { objects, offsetX, offsetY }: ObjectLayer, tint: number, opacity: number): void {
    const { brush, quad } = this;
    for (let i = 0; i < objects.length; i++) {
      const object = objects[i]!;
      if (!object.tile || !object.visible) continue;
      const { image, frame } = this.shownNow(map, object.tile);
      quad.inObject(object);
      // An object's position already holds the offset that the brush adds.
      quad.x -= offsetX;
      quad.y -= offsetY;
      brush.shade = premultiply(tint, opacity * object.opacity);
      brush.paint(quad, image, frame, 1, 1);
    }
  }
}
