/** Reads a Tiled map with its tilesets and templates. */
import type { AssetFile } from "../../assets/asset.ts";
import { Fields } from "../../assets/parsed.ts";
import { imageType, MAX_IMAGE_SIDE } from "../../assets/picture.ts";
import { packColor, unpackColor } from "../../render2d/color.ts";
import { type Grid, gridX, gridY } from "../grid.ts";
import { RENDER_ORDERS, TiledMap } from "../map.ts";
import {
  GID_BITS,
  type LayerBase,
  type MapLayer,
  type MapObject,
  type MapProperties,
  type Tile,
  type TileLayer,
} from "../model.ts";
import { multiplyColors } from "../tint.ts";
import { CellReader, MAX_MAP_SIDE } from "./cells.ts";
import { readDocument, within } from "./document.ts";
import { readObject } from "./objects.ts";
import { mergeProperties, readColor, readProperties } from "./properties.ts";
import { MAX_GID, readTileset, type Tileset } from "./tilesets.ts";

const MAX_GROUP_DEPTH = 100;

const OUTERMOST: LayerBase = {
  name: "",
  groups: [],
  type: "",
  properties: {},
  visible: true,
  opacity: 1,
  tint: "#ffffff",
  offsetX: 0,
  offsetY: 0,
  parallaxX: 1,
  parallaxY: 1,
};

interface Template {
  readonly object: Fields;
  readonly properties: MapProperties;
  readonly tile: Tile | undefined;
}

function readGrid(map: Fields): Grid {
  const orientation = map.text("orientation");
  if (orientation !== "orthogonal" && orientation !== "isometric")
    throw new Error(`its orientation is "${orientation}". Only orthogonal and isometric maps are supported.`);
  return {
    orientation,
    rows: map.integer("height", 0, MAX_MAP_SIDE),
    tileWidth: map.integer("tilewidth", 1, MAX_IMAGE_SIDE),
    tileHeight: map.integer("tileheight", 1, MAX_IMAGE_SIDE),
  };
}

function readBase(layer: Fields, parent: LayerBase): LayerBase {
  return {
    name: layer.text("name", ""),
    groups: parent === OUTERMOST ? [] : [...parent.groups, parent.name],
    type: layer.text("class", ""),
    properties: mergeProperties(parent.properties, readProperties(layer)),
    visible: parent.visible && layer.flag("visible", true),
    opacity: parent.opacity * layer.number("opacity", 1),
    tint: unpackColor(multiplyColors(packColor(parent.tint), packColor(readColor(layer, "tintcolor") ?? "#ffffff"))),
    offsetX: parent.offsetX + layer.number("offsetx", 0),
    offsetY: parent.offsetY + layer.number("offsety", 0),
    parallaxX: parent.parallaxX * layer.number("parallaxx", 1),
    parallaxY: parent.parallaxY * layer.number("parallaxy", 1),
  };
}

class LayerReader {
  /** By global id. */
  readonly tiles: (Tile | undefined)[] = [];
  readonly layers: MapLayer[] = [];
  private readonly tilesets: Tileset[] = [];
  private readonly templates = new Map<string, Template>();

  constructor(
    private readonly file: AssetFile,
    private readonly grid: Grid,
    private readonly cells: CellReader,
  ) {}

  /** In order of `firstGid`, so that a tileset whose image has grown does not hide the next one. */
  addTileset(tileset: Tileset): void {
    this.tilesets.push(tileset);
    for (const tile of tileset.tiles) {
      const gid = tileset.firstGid + tile.id;
      if (gid > MAX_GID) throw new Error(`its tile numbers pass the limit of ${MAX_GID}. Remove unused tilesets.`);
      while (this.tiles.length < gid) this.tiles.push(undefined);
      this.tiles[gid] = tile;
    }
  }

  async addLayers(owner: Fields, parent: LayerBase): Promise<void> {
    if (parent.groups.length >= MAX_GROUP_DEPTH)
      throw new Error(`its groups are nested deeper than the limit of ${MAX_GROUP_DEPTH}. Flatten them.`);
    for (const layer of owner.records("layers", "the layer")) {
      const base = readBase(layer, parent);
      const type = layer.choice("type", ["tilelayer", "objectgroup", "imagelayer", "group"]);
      if (type === "group") await this.addLayers(layer, base);
      else if (type === "tilelayer") this.layers.push(this.tileLayer(layer, base));
      else if (type === "imagelayer") this.layers.push(await this.imageLayer(layer, base));
      else this.layers.push({ ...base, kind: "objects", objects: await this.objects(layer, base) });
    }
  }

  private tileOf(bits: number, user: Fields): Tile | undefined {
    const gid = bits & GID_BITS;
    if (gid === 0 || this.tiles[gid]) return this.tiles[gid];
    throw new Error(
      `${user.what} uses tile ${gid}, which no tileset has. Check that the tileset images are whole, or erase the tile in Tiled.`,
    );
  }

  private tileLayer(layer: Fields, base: LayerBase): TileLayer {
    const read = this.cells.read(layer);
    for (let i = 0; i < read.cells.length; i++) if (read.cells[i] !== 0) this.tileOf(read.cells[i]!, layer);
    return { ...base, kind: "tiles", ...read };
  }

  private async imageLayer(layer: Fields, base: LayerBase): Promise<MapLayer> {
    const path = layer.text("image", "");
    const transparent = readColor(layer, "transparentcolor");
    return {
      ...base,
      kind: "image",
      // Before layers had offsets, an image layer had a position.
      offsetX: base.offsetX + layer.number("x", 0),
      offsetY: base.offsetY + layer.number("y", 0),
      image: path === "" ? undefined : await this.file.load(imageType, path, { transparent }),
      repeatX: layer.flag("repeatx", false),
      repeatY: layer.flag("repeaty", false),
    };
  }

  private async objects(layer: Fields, { offsetX, offsetY }: LayerBase): Promise<MapObject[]> {
    const slant = this.grid.orientation === "isometric" ? this.grid : undefined;
    const objects: { object: MapObject; depth: number }[] = [];
    for (const own of layer.records("objects", "the object")) {
      const template = own.has("template") ? await this.template(own.text("template")) : undefined;
      const fields = template
        ? new Fields({ ...template.object.values, properties: [], ...own.values }, own.what)
        : own;
      const tile = own.has("gid") ? this.tileOf(own.integer("gid", 0, 2 ** 32 - 1), own) : template?.tile;
      const object = readObject(fields, { slant, offsetX, offsetY, tile, inherited: template?.properties });
      objects.push({ object, depth: own.number("y", 0) + (slant ? own.number("x", 0) : 0) });
    }
    if (layer.choice("draworder", ["topdown", "index"]) === "topdown") objects.sort((a, b) => a.depth - b.depth);
    return objects.map(({ object }) => object);
  }

  private async template(path: string): Promise<Template> {
    if (!this.templates.has(path)) {
      const file = await this.file.sibling(path);
      this.templates.set(path, await within(file, () => this.readTemplate(file)));
    }
    return this.templates.get(path)!;
  }

  /** A template numbers tiles by its own tileset, which the map may not list. */
  private async readTemplate(file: AssetFile): Promise<Template> {
    const document = readDocument(file, "template");
    const object = document.record("object");
    const template = { object, properties: readProperties(object), tile: undefined };
    if (!object.has("gid")) return template;
    const entry = document.record("tileset");
    const { path } = await file.sibling(entry.text("source"));
    if (!this.tilesets.some((it) => it.path === path)) {
      const appended = new Fields({ ...entry.values, firstgid: Math.max(this.tiles.length, 1) }, entry.what);
      this.addTileset(await readTileset(appended, file, this.grid));
    }
    const id = (object.number("gid") & GID_BITS) - entry.number("firstgid");
    const tile = this.tilesets.find((it) => it.path === path)!.tiles.find((it) => it.id === id);
    return { ...template, tile: tile ?? object.refuse("gid", "a tile of its tileset") };
  }
}

/** Of the map's stated size or, if it is infinite, of its layers. */
function boundsOf(grid: Grid, columns: number, layers: readonly MapLayer[]): TiledMap["bounds"] {
  const filled = layers.filter((layer): layer is TileLayer => layer.kind === "tiles" && layer.cells.length > 0);
  const boxes = filled.length > 0 ? filled : [{ firstColumn: 0, firstRow: 0, columns, rows: grid.rows }];
  const left = Math.min(...boxes.map((box) => box.firstColumn));
  const top = Math.min(...boxes.map((box) => box.firstRow));
  const right = Math.max(...boxes.map((box) => box.firstColumn + box.columns));
  const bottom = Math.max(...boxes.map((box) => box.firstRow + box.rows));
  return [gridX(grid, left, bottom), gridY(grid, left, top), gridX(grid, right, top), gridY(grid, right, bottom)];
}

function overhangOf(grid: Grid, tile: Tile | undefined): number {
  if (!tile) return 0;
  const { offsetX, offsetY, fillsCell } = tile.layout;
  const scale = fillsCell ? Math.max(grid.tileWidth / tile.width, grid.tileHeight / tile.height) : 1;
  const size = Math.max(tile.width, tile.height) + Math.max(Math.abs(offsetX), Math.abs(offsetY));
  return size * scale - Math.min(grid.tileWidth, grid.tileHeight);
}

export async function readMap(file: AssetFile): Promise<TiledMap> {
  const map = readDocument(file, "map");
  const grid = readGrid(map);
  const columns = map.integer("width", 0, MAX_MAP_SIDE);
  const infinite = map.flag("infinite", false);
  const reader = new LayerReader(file, grid, new CellReader(infinite));
  const tilesets = await Promise.all(map.records("tilesets", "the tileset").map((it) => readTileset(it, file, grid)));
  for (const tileset of tilesets.sort((a, b) => a.firstGid - b.firstGid)) reader.addTileset(tileset);
  await reader.addLayers(map, OUTERMOST);
  const { layers, tiles } = reader;
  return new TiledMap({
    ...grid,
    columns,
    bounds: boundsOf(grid, columns, infinite ? layers : []),
    background: readColor(map, "backgroundcolor"),
    type: map.text("class", ""),
    properties: readProperties(map),
    layers,
    tiles,
    renderOrder: map.choice("renderorder", RENDER_ORDERS),
    parallaxOrigin: { x: map.number("parallaxoriginx", 0), y: map.number("parallaxoriginy", 0) },
    overhang: tiles.reduce((most: number, tile) => Math.max(most, overhangOf(grid, tile)), 0),
  });
}
