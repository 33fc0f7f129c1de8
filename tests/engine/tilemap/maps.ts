import { gameFolder, png } from "../assets/files.ts";

/** Each pixel of the 16x8 tileset image has its own colour. It holds 4x2 tiles of 4x4. */
export const colorAt = (x: number, y: number) => [15 + x * 16, 15 + y * 32, 100];
export const FILES = { "tiles.png": png(16, 8, colorAt) };

export const tileset = (inner = "", attributes = 'tilewidth="4" tileheight="4"') =>
  `<tileset firstgid="1" name="set" ${attributes}><image source="tiles.png"/>${inner}</tileset>`;

export const layer = (rows: number[][], attributes = 'name="Ground"', inner = "") =>
  `<layer ${attributes} width="${rows[0].length}" height="${rows.length}">${inner}<data encoding="csv">\n${rows.join(",\n")}\n</data></layer>`;

export function tmx(inner: string, attributes = {}) {
  const all = { orientation: "orthogonal", width: 2, height: 2, tilewidth: 4, tileheight: 4, ...attributes };
  const text = Object.entries(all).map(([name, value]) => `${name}="${value}"`);
  return `<?xml version="1.0" encoding="UTF-8"?>\n<map ${text.join(" ")}>\n${inner}\n</map>`;
}

export function tmj(layers: object[], more = {}) {
  const tilesets = [{ firstgid: 1, name: "set", image: "tiles.png", tilewidth: 4, tileheight: 4 }];
  return {
    type: "map",
    orientation: "orthogonal",
    width: 2,
    height: 2,
    tilewidth: 4,
    tileheight: 4,
    tilesets,
    layers,
    ...more,
  };
}

export async function load(map: string | object, files = {}) {
  using game = gameFolder({ ...FILES, ...files, "level.map": map });
  return await game.assets.tilemap("level.map").ready;
}

export const [H, V, D] = [2 ** 31, 2 ** 30, 2 ** 29];
