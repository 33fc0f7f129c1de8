/** The tiles, and the pictures behind them. */
import { type Ink, noise, Pixmap } from "./pixmap.ts";

export const TILE = 16;

/** Earth with pebbles. */
function soil(x: number, y: number, variant: number): Ink {
  const [column, row] = [x >> 3, y >> 3];
  const seed = variant * 4 + column * 2 + row;
  const across = (x & 7) - 2 - Math.floor(noise(seed, 1) * 4);
  const down = (y & 7) - 2 - Math.floor(noise(seed, 2) * 4);
  if (noise(seed, 3) < 0.4 && Math.abs(across) + Math.abs(down) * 1.5 < 2.6) return down > 0 ? "d" : "l";
  return noise(x + variant * 16, y) < 0.035 ? "d" : "s";
}

/** Turf, by how far below the surface a pixel is. */
function turf(x: number, depth: number): Ink | undefined {
  const fringe = [5, 6, 6, 5, 4, 4, 5, 7, 7, 6, 5, 4, 5, 6, 5, 4][x]!;
  if (depth < 1) return "i";
  if (depth < fringe - 2) return "f";
  return depth < fringe ? "g" : depth < fringe + 2 ? "d" : undefined;
}

/** `open` has a bit for each side that meets the air: 1 top, 2 right, 4 bottom, 8 left. */
function ground(open: number, variant: number): Pixmap {
  return new Pixmap(TILE, TILE, (x, y) => {
    const side = Math.min(open & 8 ? x : TILE, open & 2 ? 15 - x : TILE);
    if ((open & 1 && side + y < 1) || (open & 4 && side + 15 - y < 3)) return undefined;
    const grass = open & 1 ? turf(x, y) : undefined;
    if (grass) return grass;
    const rim = Math.min(side, open & 4 ? 15 - y : TILE);
    if (rim === 0) return "k";
    return rim < 2 + ((y >> 2) & 1) ? (open & 2 && x > 8 ? "l" : "d") : soil(x, y, variant);
  });
}

/** A slope that rises to the right, or the tile under it. */
function slope(below: number): Pixmap {
  return new Pixmap(
    TILE,
    TILE,
    (x, y) => x + y + below >= 15 && (turf(x, (x + y + below - 15) * 0.8) ?? soil(x, y, 1)),
  );
}

function plank(left: boolean, right: boolean): Pixmap {
  const board = new Pixmap(TILE, TILE, (x, y) => {
    if (y > 5) return undefined;
    if (y === 5 || (left && x === 0) || (right && x === 15)) return "k";
    return y === 0 ? "e" : y === 4 || x === 7 || (y === 2 && x % 8 === 1) ? "l" : "o";
  });
  if (left || right) board.put(Pixmap.of("kolk kolk kolk .kk."), left ? 3 : 9, 6);
  return board;
}

function water(phase: number): Pixmap {
  return new Pixmap(TILE, TILE, (x, y) => {
    const depth = y - 5 - Math.round(Math.sin(((x + phase * 4) * Math.PI) / 8) * 1.2);
    if (depth < 0) return undefined;
    return depth === 0 ? "w" : depth < 2 || (y === 12 && (x + 16 - phase * 4) % 16 < 4) ? "b" : "v";
  });
}

const standing = (rows: string, left: number): Pixmap => {
  const thing = Pixmap.of(rows);
  return new Pixmap(TILE, TILE).put(thing, left, TILE - thing.height);
};

function foliage(picture: Pixmap, blobs: readonly (readonly [number, number, number])[]): Pixmap {
  for (const [middleX, middleY, radius] of blobs) {
    picture.paint((x, y) => {
      const [across, down] = [(x - middleX) / radius, (y - middleY) / radius];
      const rough = noise(x >> 1, y >> 1) * 0.22;
      if (Math.hypot(across, down) + rough * 0.6 > 1.05) return undefined;
      const light = across * 0.45 - down + rough * 2;
      return light > 1.02 ? "f" : light > 0.25 ? "g" : "t";
    });
  }
  return picture;
}

const trunk = new Pixmap(48, 64, (x, y) => {
  const across = x - 23.5 - Math.sin(y / 9) * 1.5;
  return y > 24 && Math.abs(across) < 3 + Math.max(0, y - 57) * 0.6 && (across > 1 ? "l" : across > -1.5 ? "s" : "d");
});
const tree = foliage(trunk, [
  [24, 13, 12],
  [12, 23, 10],
  [36, 22, 10],
  [23, 28, 11],
]);
const bush = foliage(new Pixmap(32, 16), [
  [15, 11, 8],
  [7, 15, 6],
  [24, 14, 7],
]);

function cut(name: string, picture: Pixmap): [string, Pixmap][] {
  const columns = picture.width / TILE;
  return Array.from({ length: (columns * picture.height) / TILE }, (_, i) => [
    `${name}${i}`,
    picture.crop((i % columns) * TILE, Math.floor(i / columns) * TILE, TILE, TILE),
  ]);
}

const numbered = (name: string, count: number, make: (i: number) => Pixmap): [string, Pixmap][] =>
  Array.from({ length: count }, (_, i) => [`${name}${i}`, make(i)]);

/** By name, in the tileset's order. */
export const TILES = new Map<string, Pixmap>([
  ...numbered("ground", 16, (open) => ground(open, open)),
  ...numbered("earth", 4, (variant) => ground(0, 20 + variant)),
  ["rise", slope(0)],
  ["fall", slope(0).mirrored()],
  ["underRise", slope(TILE)],
  ["underFall", slope(TILE).mirrored()],
  ...numbered("plank", 3, (i) => plank(i === 0, i === 2)),
  ...numbered("water", 4, water),
  ["deep", new Pixmap(TILE, TILE, (x, y) => (y > 9 || (y > 5 && (x + y) % 2 === 0) ? "n" : "v"))],
  [
    "thorns",
    standing(
      `.......w...... ..w....w...w.. ..w...wb...w.. .wb...wbv.wbv. .wbv..wbv.wbv. .bbv.bbbv.bbv. bbvvpbbvvbbvvp bvvppbvvpbvvpp`,
      1,
    ).outlined(),
  ],
  ["plant0", standing("..i....i. f.f..i.f. .ff.f.ff. .gfgfgfg.", 3)],
  ["plant1", standing(".w...... wyw..... .w....c. .g...cwc .gf...c. fg...fg. .g....g.", 4)],
  ["plant2", standing(".bbb.... bwbbb... ..e..bb. ..e...e.", 5)],
  ["plant3", standing("i..... f...i. .f.f.. .gfg..", 8)],
  ["plant4", standing("...i... .f.f.i. ..fff.. f.gfg.f .ggggg.", 2)],
  [
    "fence",
    standing(
      "..o.......o..... .ool.....ool.... lloollllloolllll .ool.....ool.... .ool.....ool.... lloollllloolllll .lls.....lls.... .lls.....lls....",
      0,
    ),
  ],
  ...cut("bush", bush),
  ...cut("tree", tree),
]);

const BAYER = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
const dither = (x: number, y: number): number => (BAYER[(y % 4) * 4 + (x % 4)]! + 0.5) / 16;
const WIDTH = 384;
/** A wave that repeats `turns` times across a backdrop, so that its ends meet. */
const wave = (x: number, turns: number, phase = 0): number => Math.sin((x / WIDTH) * turns * 2 * Math.PI + phase);

const sky = new Pixmap(WIDTH, 152, (x, y) => {
  const sun = Math.hypot(x - 292, y - 92);
  if (sun < 21) return "w";
  const glow = Math.max(0, 1 - sun / 80) ** 2 * 1.7;
  const band = Math.max(0, y / 24 - 0.3 + glow);
  if (band < 1.9 && noise(x, y) < 0.0035) return noise(y, x) < 0.4 ? "w" : "r";
  const blend = (band % 1) * 3 - 2;
  return "npmrce"[Math.min(5, Math.floor(band) + (blend > dither(x, y) ? 1 : 0))] as Ink;
});

const clouds = new Pixmap(WIDTH, 56);
for (const [left, base, length] of [
  [20, 24, 84],
  [34, 46, 44],
  [240, 16, 52],
  [296, 42, 76],
] as const) {
  clouds.paint((x, y) => {
    const along = (x - left) / length;
    const height = Math.sin(along * Math.PI) * (6 + 4 * Math.abs(Math.sin(along * 10 + left)));
    return along > 0 && along < 1 && y <= base && y > base - height && (y > base - 2 ? "e" : y > base - 5 ? "c" : "r");
  });
}

const peak = (x: number, turns: number, phase: number): number => Math.asin(wave(x, turns, phase)) / (Math.PI / 2);
const ridge = (x: number): number => 34 + 17 * peak(x, 3, 1) + 9 * peak(x, 5, 2.5) + 2.5 * peak(x, 17, 0);
const mountains = new Pixmap(WIDTH, 88, (x, y) => {
  const depth = y - ridge(x);
  if (depth < 0) return undefined;
  return depth < 1.5 && ridge(x + 1) > ridge(x) ? "e" : "m";
});

function forest(height: number, trees: number, size: number, ink: Ink, seed: number): Pixmap {
  const floor = (x: number): number => size + 9 + 6 * wave(x, 2, seed) + 2 * wave(x, 5, seed);
  const picture = new Pixmap(WIDTH, height, (x, y) => y > floor(x) && ink);
  for (let i = 0; i < trees; i++) {
    const middle = Math.round(((i + noise(i, seed) * 0.9) * WIDTH) / trees);
    const top = Math.round(floor(middle) - size * (0.45 + 0.55 * noise(seed, i)));
    picture.paint((x, y) => {
      const across = Math.abs(((x - middle + WIDTH * 1.5) % WIDTH) - WIDTH / 2);
      return y >= top && y <= floor(x) && across <= (y - top) * 0.2 + ((y - top) % 6) * 0.4 && ink;
    });
  }
  return picture;
}

/**
 * From far to near: each with its y in the map and how much it follows the camera. Each ends where the next one hides
 * it, and the last in the game's background colour, since a software renderer pays for every pixel.
 */
export const BACKDROPS = [
  { name: "sky", picture: sky.put(clouds, 0, 28), y: 0, parallax: [0, 0] },
  { name: "mountains", picture: mountains, y: 88, parallax: [0.12, 0.1] },
  { name: "far-forest", picture: forest(76, 46, 24, "p", 1), y: 134, parallax: [0.28, 0.25] },
  { name: "near-forest", picture: forest(72, 17, 46, "n", 4), y: 146, parallax: [0.5, 0.5] },
] as const;
