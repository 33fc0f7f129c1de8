/** Tilesets: one image cut by a grid, or a collection of images. */
import type { AssetFile } from "../../assets/asset.ts";
import type { Fields } from "../../assets/parsed.ts";
import { type ImageAsset, imageType, MAX_IMAGE_SIDE } from "../../assets/picture.ts";
import type { Grid } from "../grid.ts";
import type { Tile, TileLayout } from "../model.ts";
import { readDocument, within } from "./document.ts";
import { readObject } from "./objects.ts";
import { readClass, readColor, readProperties } from "./properties.ts";

export const MAX_GID = 1 << 20;

const ALIGNMENTS = [
  "unspecified",
  ...["topleft", "top", "topright"],
  ...["left", "center", "right"],
  ...["bottomleft", "bottom", "bottomright"],
];

interface TilePicture {
  readonly image: ImageAsset;
  readonly frame: number;
}

export interface Tileset {
  /** The file that it has to itself, if any. */
  readonly path: string | undefined;
  readonly firstGid: number;
  readonly tiles: readonly Tile[];
}

function layoutOf(tileset: Fields, { orientation }: Grid): TileLayout {
  const offset = tileset.record("tileoffset", {});
  const chosen = tileset.choice("objectalignment", ALIGNMENTS);
  const usual = orientation === "isometric" ? "bottom" : "bottomleft";
  const place = ALIGNMENTS.indexOf(chosen === "unspecified" ? usual : chosen) - 1;
  return {
    offsetX: offset.number("x", 0),
    offsetY: offset.number("y", 0),
    fillsCell: tileset.choice("tilerendersize", ["tile", "grid"]) === "grid",
    keepsAspect: tileset.choice("fillmode", ["stretch", "preserve-aspect-fit"]) !== "stretch",
    alignX: (place % 3) / 2,
    alignY: Math.floor(place / 3) / 2,
  };
}

async function gridPictures(tileset: Fields, file: AssetFile): Promise<[number, TilePicture][]> {
  const side = (key: string): number => tileset.integer(key, 1, MAX_IMAGE_SIDE);
  const gap = (key: string): number | undefined => tileset.integer(key, 0, MAX_IMAGE_SIDE, 0) || undefined;
  const image = await file.load(imageType, tileset.text("image"), {
    grid: [side("tilewidth"), side("tileheight")],
    margin: gap("margin"),
    spacing: gap("spacing"),
    transparent: readColor(tileset, "transparentcolor"),
  });
  return image.value.frames.map((_, frame) => [frame, { image, frame }]);
}

/** Tiles that are parts of one image share it. */
async function collectionPictures(entries: readonly Fields[], file: AssetFile): Promise<[number, TilePicture][]> {
  const isPart = (tile: Fields): boolean => tile.has("width") && tile.has("height");
  const pictured = entries.filter((tile) => tile.has("image"));
  const groups = Map.groupBy(pictured, (tile) => `${isPart(tile)} ${tile.text("image")}`);
  const loads = [...groups.values()].map(async (tiles) => {
    const first = tiles[0]!;
    const frames = isPart(first)
      ? tiles.map((it) => [it.number("x", 0), it.number("y", 0), it.number("width"), it.number("height")] as const)
      : undefined;
    const transparent = readColor(first, "transparentcolor");
    const image = await file.load(imageType, first.text("image"), { frames, transparent });
    return tiles.map((tile, i): [number, TilePicture] => [tile.number("id"), { image, frame: frames ? i : 0 }]);
  });
  return (await Promise.all(loads)).flat();
}

function animationOf(entry: Fields, firstGid: number, pictures: ReadonlyMap<number, TilePicture>): Tile["animation"] {
  let until = 0;
  return entry.records("animation", `${entry.what}'s animation frame`).map((frame) => {
    const id = frame.number("tileid");
    if (!pictures.has(id)) frame.refuse("tileid", "a tile of its tileset");
    until += frame.integer("duration", 0, 2 ** 31);
    return { gid: firstGid + id, until };
  });
}

async function readTiles(tileset: Fields, file: AssetFile, firstGid: number, grid: Grid): Promise<Tile[]> {
  const listed = tileset.records("tiles", "the tile");
  const entries = new Map(listed.map((tile) => [tile.integer("id", 0, MAX_GID), tile]));
  const pictures = new Map(
    await (tileset.text("image", "") ? gridPictures(tileset, file) : collectionPictures(listed, file)),
  );
  const plain = {
    tileset: tileset.text("name", ""),
    layout: layoutOf(tileset, grid),
    type: "",
    properties: {},
    shapes: [],
    animation: [],
  };
  return [...pictures].map(([id, { image, frame }]) => {
    const { width, height } = image.value.frames[frame]!;
    const tile = { ...plain, id, image, frame, width, height };
    const entry = entries.get(id);
    if (!entry) return tile;
    const shapes = entry.record("objectgroup", {}).records("objects", "the collision shape");
    return {
      ...tile,
      type: readClass(entry),
      properties: readProperties(entry),
      shapes: shapes.map((shape) => readObject(shape, {})),
      animation: animationOf(entry, firstGid, pictures),
    };
  });
}

/** `entry` is an item of the `tilesets` in `file`: the tileset itself, or the name of its file. */
export async function readTileset(entry: Fields, file: AssetFile, grid: Grid): Promise<Tileset> {
  const firstGid = entry.integer("firstgid", 1, MAX_GID);
  if (!entry.has("source")) return { path: undefined, firstGid, tiles: await readTiles(entry, file, firstGid, grid) };
  const own = await file.sibling(entry.text("source"));
  const tiles = await within(own, () => readTiles(readDocument(own, "tileset"), own, firstGid, grid));
  return { path: own.path, firstGid, tiles };
}
