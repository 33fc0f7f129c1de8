/** The level, as text, and as the files that Tiled opens. */
import { noise, PALETTE } from "./pixmap.ts";
import { BACKDROPS, TILE, TILES } from "./scenery.ts";

/**
 * Stretches from left to right, each down to the row that the ground starts in.
 * Tiles: # ground, / \ slopes, = planks, ^ thorns, T tree, B bush, f fence. A raft goes from - to > or !.
 */
const STRETCHES = [
  String.raw`
    ................o..o............
    ................................
    ................................
    .............../####\...........
    .T..H.ff.o.o.o/######\.B.....b..
    ################################`,
  `
    ..................ooo...........
    ................................
    .................=====..........
    ...o.......................o.o..
    ..o.o......ooo...........#######
    ..........=====..........#######
    .........................#######
    .......T......b.....x....#######
    ##...###########################`,
  String.raw`
    .c.B............................
    #####\......oo..................
    ######\....o..o.................
    #######\..............o..o..o...
    ########\...^^...T..............
    ###################.-.........>.`,
  `
    ......................o.........
    ................................
    ......................o...T..c..
    ........................########
    ......................o.########
    ........................########
    .......o.....w..........########
    ......o.o...............########
    .........###............########
    ..c.B....###.....b....s.########
    ######...###..##################`,
  `
    ..........................o.....
    .....o..........................
    ...........o..............!...##
    ##..===.......w...............##
    ##........===.................##
    ##...............o.o.b........##
    ##..............#######...-...##
    ##...............#####........##
    ##................##..........##
    ##............................##
    ##............................##`,
  String.raw`
    ..........oo....................
    .........o..o...................
    .cB..b..........................
    #######\........................
    ########\.^^....................
    ##############\...o.o.o.........
    ###############\............G...
    ################\.b.T../########
    ################################
    ################################
    ################################
    ################################`,
];
const OBJECTS: Record<string, string> = {
  H: "hero",
  o: "coin",
  b: "beetle",
  w: "bat",
  s: "mushroom",
  c: "lantern",
  x: "crate",
  G: "beacon",
};
const HINTS = [
  [15, 8.5, "Hold jump to go higher"],
  [27, 10.5, "Land on beetles"],
  [53, 11.2, "Push"],
] as const;
const [GROUND_ROW, WATER_ROW, ROWS] = [14, 15, 17];

const stretches = STRETCHES.map((text) => text.trim().split(/\s+/));
const plan = Array.from({ length: ROWS }, (_, row) =>
  stretches
    .map((lines) => lines[Math.min(row, GROUND_ROW) - GROUND_ROW + lines.length - 1] ?? ".".repeat(lines[0]!.length))
    .join("")
    .replace(row > GROUND_ROW ? /[^#]/g : /$^/, "."),
);
const COLUMNS = plan[0]!.length;
const NAMES = [...TILES.keys()];

const at = (column: number, row: number): string =>
  plan[Math.min(row, ROWS - 1)]?.[Math.max(0, Math.min(column, COLUMNS - 1))] ?? ".";
const isAir = (column: number, row: number): boolean => !"#/\\".includes(at(column, row));

function groundTile(column: number, row: number): string | undefined {
  const cell = at(column, row);
  if (cell === "=") return `plank${at(column - 1, row) !== "=" ? 0 : at(column + 1, row) !== "=" ? 2 : 1}`;
  if (cell !== "#") return { "/": "rise", "\\": "fall" }[cell];
  const under = { "/": "underRise", "\\": "underFall" }[at(column, row - 1)];
  const sides = [isAir(column, row - 1), isAir(column + 1, row), isAir(column, row + 1), isAir(column - 1, row)];
  const open = sides.reduce((bits, air, side) => bits | (+air << side), 0);
  return under ?? (open > 0 ? `ground${open}` : `earth${Math.floor(noise(column, row) * 4)}`);
}

function decorTile(column: number, row: number): string | undefined {
  for (let i = 0; i < 12; i++) if (at(column + 1 - (i % 3), row + 3 - Math.floor(i / 3)) === "T") return `tree${i}`;
  for (let i = 0; i < 2; i++) if (at(column - i, row) === "B") return `bush${i}`;
  if (at(column, row) === "f") return "fence";
  const pick = Math.floor(noise(row, column) * 9);
  const bare = ".ob".includes(at(column, row)) && at(column, row + 1) === "#";
  return bare && pick < 5 ? `plant${pick}` : undefined;
}

function dangerTile(column: number, row: number): string | undefined {
  if (at(column, row) === "^") return "thorns";
  if (row < WATER_ROW || !isAir(column, row)) return undefined;
  return row === WATER_ROW ? "water0" : "deep";
}

function tileLayer(id: number, name: string, tileAt: typeof groundTile, properties = ""): string {
  const rows = plan.map((line, row) => [...line].map((_, column) => NAMES.indexOf(tileAt(column, row) ?? "") + 1));
  return ` <layer id="${id}" name="${name}" width="${COLUMNS}" height="${ROWS}">${properties}
  <data encoding="csv">\n${rows.join(",\n")}\n</data>\n </layer>`;
}

/** Each is a point at the bottom middle of its cell, but for a raft, which is the line that it travels. */
function objects(): string[] {
  const placed = plan.flatMap((line, row) =>
    [...line].flatMap((cell, column) => {
      const x = (column + 0.5) * TILE;
      if (OBJECTS[cell]) return `type="${OBJECTS[cell]}" x="${x}" y="${(row + 1) * TILE}"><point/>`;
      if (cell !== "-") return [];
      const top = plan.findIndex((other) => other[column] === "!");
      const end = top < 0 ? [(line.indexOf(">", column) - column) * TILE, 0] : [0, (top - row) * TILE];
      return `type="raft" x="${x}" y="${row * TILE}"><polyline points="0,0 ${end}"/>`;
    }),
  );
  const hints = HINTS.map(
    ([column, row, text]) => `name="${text}" type="hint" x="${column * TILE}" y="${Math.round(row * TILE)}"><point/>`,
  );
  return [...placed, ...hints].map((rest, i) => `  <object id="${i + 1}" ${rest}</object>`);
}

const flag = (name: string): string => `<properties><property name="${name}" type="bool" value="true"/></properties>`;
const HEADER = '<?xml version="1.0" encoding="UTF-8"?>';

export function levelFile(): string {
  const backdrops = BACKDROPS.map(
    ({ name, picture, y, parallax }, i) =>
      `  <imagelayer id="${i + 6}" name="${name}" offsetx="0" offsety="${y}" parallaxx="${parallax[0]}" parallaxy="${parallax[1]}" repeatx="1">
   <image source="${name}.png" width="${picture.width}" height="${picture.height}"/>\n  </imagelayer>`,
  );
  return `${HEADER}
<map version="1.10" orientation="orthogonal" renderorder="right-down" width="${COLUMNS}" height="${ROWS}" tilewidth="${TILE}" tileheight="${TILE}" infinite="0" backgroundcolor="${PALETTE.n}" parallaxoriginx="192" parallaxoriginy="108" nextlayerid="${BACKDROPS.length + 6}" nextobjectid="${objects().length + 1}">
 <tileset firstgid="1" source="tiles.xml"/>
 <group id="1" name="backdrop">\n${backdrops.join("\n")}\n </group>
${tileLayer(2, "decor", decorTile)}
${tileLayer(3, "ground", groundTile, `\n  ${flag("solid")}`)}
${tileLayer(4, "danger", dangerTile)}
 <objectgroup id="5" name="things">\n${objects().join("\n")}\n </objectgroup>
</map>\n`;
}

export function tilesetFile(columns: number): string {
  const shape = (object: string): string => `<objectgroup draworder="index"><object id="1" ${object}</objectgroup>`;
  const plank = `>${flag("oneWay")}${shape('x="0" y="0" width="16" height="6"/>')}`;
  const waves = [0, 1, 2, 3].map((i) => `<frame tileid="${NAMES.indexOf(`water${i}`)}" duration="180"/>`);
  const details = {
    rise: `>${shape('x="0" y="0"><polygon points="0,16 16,0 16,16"/></object>')}`,
    fall: `>${shape('x="0" y="0"><polygon points="0,0 16,16 0,16"/></object>')}`,
    plank0: plank,
    plank1: plank,
    plank2: plank,
    water0: ` type="water"><animation>${waves.join("")}</animation>`,
    deep: ' type="water">',
    thorns: ' type="thorns">',
  };
  const rows = Math.ceil(NAMES.length / columns);
  const tiles = Object.entries(details).map(([name, rest]) => ` <tile id="${NAMES.indexOf(name)}"${rest}</tile>`);
  return `${HEADER}
<tileset version="1.10" name="wood" tilewidth="${TILE}" tileheight="${TILE}" tilecount="${rows * columns}" columns="${columns}">
 <image source="tiles.png" width="${columns * TILE}" height="${rows * TILE}"/>
${tiles.join("\n")}
</tileset>\n`;
}
