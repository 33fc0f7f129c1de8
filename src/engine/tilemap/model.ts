/** The parts of a loaded map. Positions are the map's pixels as Tiled shows them, with every offset added in. */

import type { ImageAsset } from "../assets/picture.ts";
import type { Point } from "../collision/shape.ts";

/** A colour is a CSS string, a file its path as written, an object its id, and a class a nested record. */
export type MapProperty = string | number | boolean | MapProperties | readonly MapProperty[];

/** Tiled's custom properties, by name. */
export interface MapProperties {
  readonly [name: string]: MapProperty | undefined;
}

/** One tile of a tileset. */
export interface Tile {
  /** Its number within its tileset. */
  readonly id: number;
  /** The name of its tileset. */
  readonly tileset: string;
  /** Its class in Tiled. */
  readonly type: string;
  readonly properties: MapProperties;
  /** With `frame`, what a `Sprite` needs to show it. */
  readonly image: ImageAsset;
  readonly frame: number;
  readonly width: number;
  readonly height: number;
  /** Its collision shapes, in pixels from its top left. */
  readonly shapes: readonly MapObject[];
  /** @internal The global ids that it shows in turn, each until a millisecond of the cycle. */
  readonly animation: readonly { readonly gid: number; readonly until: number }[];
  /** @internal What its tileset says about drawing it. */
  readonly layout: TileLayout;
}

export interface TileLayout {
  readonly offsetX: number;
  readonly offsetY: number;
  /** It is drawn at the size of a cell rather than its own. */
  readonly fillsCell: boolean;
  readonly keepsAspect: boolean;
  /** The point of a tile object that its position names, as shares of its size. */
  readonly alignX: number;
  readonly alignY: number;
}

/** Something placed on an object layer, with what its template and its tile give filled in. */
export interface MapObject {
  readonly id: number;
  readonly name: string;
  /** Its class in Tiled. */
  readonly type: string;
  readonly shape: "rectangle" | "ellipse" | "capsule" | "point" | "polygon" | "polyline" | "tile" | "text";
  /** Its middle, which is where a sprite or a collider goes. For a polygon or a polyline, the origin it has in Tiled. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** Radians, clockwise. */
  readonly rotation: number;
  /** Its outline, turned and in place. Curves are cut into short lines. */
  readonly points: readonly Point[];
  readonly visible: boolean;
  readonly opacity: number;
  readonly properties: MapProperties;
  readonly tile: Tile | undefined;
  readonly flipX: boolean;
  readonly flipY: boolean;
  /** The words of a text object. */
  readonly text: string | undefined;
}

/** What all layers have. Groups are flattened: their offset, parallax, opacity, tint and visibility are worked in. */
export interface LayerBase {
  readonly name: string;
  /** The names of the groups that it is in, outermost first. */
  readonly groups: readonly string[];
  /** Its class in Tiled. */
  readonly type: string;
  /** Its own, over those of its groups. */
  readonly properties: MapProperties;
  readonly visible: boolean;
  readonly opacity: number;
  /** A CSS colour. */
  readonly tint: string;
  readonly offsetX: number;
  readonly offsetY: number;
  readonly parallaxX: number;
  readonly parallaxY: number;
}

/** A grid of tiles. */
export interface TileLayer extends LayerBase {
  readonly kind: "tiles";
  /** Its top left cell, which can be negative in an infinite map. */
  readonly firstColumn: number;
  readonly firstRow: number;
  readonly columns: number;
  readonly rows: number;
  /** @internal Row by row: a global tile id under the flip bits, or 0. */
  readonly cells: Uint32Array;
}

/** Objects, in drawing order. */
export interface ObjectLayer extends LayerBase {
  readonly kind: "objects";
  readonly objects: readonly MapObject[];
}

/** One picture, which may repeat. */
export interface ImageLayer extends LayerBase {
  readonly kind: "image";
  readonly image: ImageAsset | undefined;
  readonly repeatX: boolean;
  readonly repeatY: boolean;
}

/** A layer of any kind: `kind` tells which. */
export type MapLayer = TileLayer | ObjectLayer | ImageLayer;

export const FLIP_X = 1 << 31;
export const FLIP_Y = 1 << 30;
export const FLIP_DIAGONAL = 1 << 29;
/** The fourth bit from the top turns hexagonal tiles, and may be left over in other maps. */
export const GID_BITS = (1 << 28) - 1;
