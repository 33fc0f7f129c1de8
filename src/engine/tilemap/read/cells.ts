/** A tile layer's cells, in every encoding. */
import { gunzipSync, inflateSync, zstdDecompressSync } from "node:zlib";
import type { Fields } from "../../assets/parsed.ts";
import type { TileLayer } from "../model.ts";

/** Over all layers: four of 4096x4096, in 256 MiB. */
const MAX_CELLS = 1 << 26;
export const MAX_MAP_SIDE = 1 << 20;

const UNPACKERS = { zlib: inflateSync, gzip: gunzipSync, zstd: zstdDecompressSync };

type Cells = Pick<TileLayer, "firstColumn" | "firstRow" | "columns" | "rows" | "cells">;

function damaged(layer: Fields, problem: string, cause?: unknown): never {
  throw new Error(`${layer.what} ${problem}. Save the map again from Tiled.`, { cause });
}

function fromBase64(layer: Fields, text: string, count: number): Uint32Array {
  const compression = layer.choice("compression", ["none", "zlib", "gzip", "zstd"]);
  let bytes: Uint8Array;
  try {
    bytes = Uint8Array.fromBase64(text);
    if (compression !== "none") bytes = UNPACKERS[compression](bytes, { maxOutputLength: Math.max(count * 4, 1) });
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") damaged(layer, `unpacks to more than its ${count} cells`, cause);
    damaged(layer, `has data that is cut short or damaged (${message})`, cause);
  }
  if (bytes.length !== count * 4) damaged(layer, `has data for ${bytes.length / 4} cells, not ${count}`);
  return new Uint32Array(new Uint8Array(bytes).buffer);
}

function fromList(layer: Fields, values: Iterable<unknown>, count: number): Uint32Array {
  const cells = new Uint32Array(count);
  let length = 0;
  for (const value of values) {
    const gid = typeof value === "string" ? Number(value) : value;
    if (typeof gid !== "number" || gid >>> 0 !== gid) damaged(layer, `has ${JSON.stringify(value)} for a tile number`);
    cells[length++] = gid;
  }
  if (length !== count) damaged(layer, `has data for ${length} cells, not ${count}`);
  return cells;
}

function* commaSeparated(text: string): Iterable<string> {
  for (const [value] of text.matchAll(/[^\s,]+/g)) yield value;
}

function decode(layer: Fields, { values: { data } }: Fields, count: number): Uint32Array {
  const encoding = layer.choice("encoding", ["csv", "base64"]);
  if (Array.isArray(data)) return fromList(layer, data, count);
  if (typeof data !== "string") return damaged(layer, "has no data");
  return encoding === "csv" ? fromList(layer, commaSeparated(data), count) : fromBase64(layer, data, count);
}

/** Reads the layers of one map, and keeps count of their cells. */
export class CellReader {
  private total = 0;

  constructor(private readonly infinite: boolean) {}

  read(layer: Fields): Cells {
    if (layer.has("chunks")) return this.readChunks(layer);
    const { data = "" } = layer.values;
    // An empty layer of an infinite map has no chunk to tell it by.
    if (this.infinite && (Array.isArray(data) ? data : String(data).trim()).length === 0) return this.readChunks(layer);
    const [columns, rows] = [layer.integer("width", 0, MAX_MAP_SIDE), layer.integer("height", 0, MAX_MAP_SIDE)];
    this.claim(layer, columns, rows);
    return { firstColumn: 0, firstRow: 0, columns, rows, cells: decode(layer, layer, columns * rows) };
  }

  private readChunks(layer: Fields): Cells {
    const chunks = layer.records("chunks", "the chunk").map((chunk) => ({
      chunk,
      x: chunk.integer("x", -MAX_MAP_SIDE, MAX_MAP_SIDE),
      y: chunk.integer("y", -MAX_MAP_SIDE, MAX_MAP_SIDE),
      width: chunk.integer("width", 1, MAX_MAP_SIDE),
      height: chunk.integer("height", 1, MAX_MAP_SIDE),
    }));
    const firstColumn = chunks.reduce((least, { x }) => Math.min(least, x), chunks[0]?.x ?? 0);
    const firstRow = chunks.reduce((least, { y }) => Math.min(least, y), chunks[0]?.y ?? 0);
    const columns = chunks.reduce((most, { x, width }) => Math.max(most, x + width - firstColumn), 0);
    const rows = chunks.reduce((most, { y, height }) => Math.max(most, y + height - firstRow), 0);
    this.claim(layer, columns, rows);
    // Otherwise a small file could unpack the whole area again and again.
    if (chunks.reduce((sum, { width, height }) => sum + width * height, 0) > columns * rows)
      damaged(layer, "has chunks that overlap");
    const cells = new Uint32Array(columns * rows);
    for (const { chunk, x, y, width, height } of chunks) {
      const own = decode(layer, chunk, width * height);
      for (let row = 0; row < height; row++)
        cells.set(own.subarray(row * width, (row + 1) * width), (y - firstRow + row) * columns + x - firstColumn);
    }
    return { firstColumn, firstRow, columns, rows, cells };
  }

  private claim(layer: Fields, columns: number, rows: number): void {
    this.total += columns * rows;
    if (this.total <= MAX_CELLS) return;
    throw new Error(
      `${layer.what} spans ${columns}x${rows} cells, which takes the map over the limit of ${MAX_CELLS} in all layers. Split the map.`,
    );
  }
}
