/**
 * Keeps glyphs on the GPU at the sizes that they are seen at. A large one is cut into tiles, and only the tiles in
 * view are made, so its cost is bounded by the window and not by the zoom.
 */
import type { Device } from "../../vk/device.ts";
import { GpuImage } from "../../vk/image.ts";
import { resource } from "../ecs/index.ts";
import type { Glyph } from "./glyph.ts";
import { type GlyphLook, rasterize } from "./rasterize.ts";

const PAGE_SIDE = 1024;
const ROW_STEP = 8;
/** With the border of one pixel that filtering reads, four tiles span a page. */
export const TILE_SIDE = 254;
/** A glyph is kept at this many offsets within a pixel, so that spacing stays even. */
export const PHASES = 4;
/** The atlas starts afresh when it has more than this, unless single frames need that much. */
const USUAL_PAGES = 8;
const USUAL_ENTRIES = 1 << 16;

/** Where a tile's pixels are, inside its border. It has no page if they are all blank. */
export interface Tile {
  readonly page: GpuImage | undefined;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

interface OpenRow {
  readonly page: number;
  x: number;
  readonly y: number;
}

const BLANK: Tile = { page: undefined, x: 0, y: 0, width: 0, height: 0 };

/** One glyph in one look. Its bounds are in pixels from its origin. */
export class Bitmap {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  readonly columns: number;
  readonly rows: number;
  readonly tiles = new Map<number, Tile>();

  constructor(
    readonly glyph: Glyph,
    readonly look: GlyphLook,
  ) {
    const margin = look.grow + 1;
    this.left = Math.floor(glyph.left * look.size - margin);
    this.top = Math.floor(glyph.top * look.size - margin);
    this.width = Math.ceil(glyph.right * look.size + margin + 1) - this.left;
    this.height = Math.ceil(glyph.bottom * look.size + margin) - this.top;
    this.columns = Math.ceil(this.width / TILE_SIDE);
    this.rows = Math.ceil(this.height / TILE_SIDE);
  }
}

/** The bitmaps of one look. */
export interface Strike extends GlyphLook {
  readonly bitmaps: Map<Glyph, Bitmap>;
}

export class GlyphAtlas implements Disposable {
  readonly pages: GpuImage[] = [];
  /** How many tiles were ever made. */
  rasterized = 0;
  private readonly strikes = new Map<number, Strike>();
  /** For each height of row, where its next tile goes. */
  private readonly openRows = new Map<number, OpenRow>();
  private usedPages = 0;
  private usedHeight = 0;
  private entries = 0;
  private allowance = 1;
  private frame = -1;
  private fresh = true;

  constructor(private readonly device: Device) {}

  /** Forgetting happens only between frames, since a frame's earlier draws read the pages too. */
  beginFrame(frame: number): void {
    if (frame === this.frame) return;
    const load = Math.max(this.usedPages / USUAL_PAGES, this.entries / USUAL_ENTRIES);
    if (this.fresh && this.frame >= 0) {
      this.allowance = Math.max(1, load * 2);
      this.fresh = false;
    }
    this.frame = frame;
    if (load <= this.allowance) return;
    this.strikes.clear();
    this.openRows.clear();
    this.usedPages = this.entries = 0;
    this.fresh = true;
    for (const page of this.pages.splice(USUAL_PAGES)) page.dispose();
  }

  /** `size` and `grow` are multiples of a quarter, below 2^20. */
  strike(size: number, grow: number, hollow: boolean): Strike {
    const key = (grow * 2 ** 24 + size * 4) * (hollow ? -1 : 1);
    let strike = this.strikes.get(key);
    if (!strike) {
      strike = { size, grow, hollow, bitmaps: new Map() };
      this.strikes.set(key, strike);
      this.entries++;
    }
    return strike;
  }

  bitmap(strike: Strike, glyph: Glyph): Bitmap {
    let bitmap = strike.bitmaps.get(glyph);
    if (!bitmap) {
      bitmap = new Bitmap(glyph, strike);
      strike.bitmaps.set(glyph, bitmap);
      this.entries++;
    }
    return bitmap;
  }

  tile(bitmap: Bitmap, column: number, row: number, phase: number): Tile {
    const key = (row * bitmap.columns + column) * PHASES + phase;
    return bitmap.tiles.get(key) ?? bitmap.tiles.getOrInsert(key, this.makeTile(bitmap, column, row, phase));
  }

  [Symbol.dispose](): void {
    for (const page of this.pages) page.dispose();
  }

  private makeTile(bitmap: Bitmap, column: number, row: number, phase: number): Tile {
    const width = Math.min(TILE_SIDE, bitmap.width - column * TILE_SIDE) + 2;
    const height = Math.min(TILE_SIDE, bitmap.height - row * TILE_SIDE) + 2;
    const originX = 1 - bitmap.left - column * TILE_SIDE + phase / PHASES;
    const pixels = rasterize(bitmap.glyph, bitmap.look, originX, 1 - bitmap.top - row * TILE_SIDE, width, height);
    this.entries++;
    this.rasterized++;
    if (!pixels.some(Boolean)) return BLANK;
    const place = this.rowFor(width, Math.ceil(height / ROW_STEP) * ROW_STEP);
    const { x, y } = place;
    place.x += width;
    this.pages[place.page] ??= new GpuImage(this.device, {
      name: "glyphs",
      size: [PAGE_SIDE, PAGE_SIDE],
      format: "r8unorm",
    });
    const page = this.pages[place.page]!;
    page.write(pixels, { x, y, width, height });
    return { page, x: x + 1, y: y + 1, width: width - 2, height: height - 2 };
  }

  private rowFor(width: number, height: number): OpenRow {
    const open = this.openRows.get(height);
    if (open && open.x + width <= PAGE_SIDE) return open;
    if (this.usedPages === 0 || this.usedHeight + height > PAGE_SIDE) {
      this.usedPages++;
      this.usedHeight = 0;
    }
    const row = { page: this.usedPages - 1, x: 0, y: this.usedHeight };
    this.usedHeight += height;
    this.openRows.set(height, row);
    return row;
  }
}

/** Made by the first frame that draws text. */
export const WorldGlyphs = resource<GlyphAtlas | undefined>("framewheel.Glyphs", () => undefined, { transient: true });
