import { describe, expect, test } from "bun:test";
import { truncateSync } from "node:fs";
import { deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { mapSolids } from "../../../src/engine/tilemap/solids.ts";
import { ENCODINGS, gameFolder } from "../assets/files.ts";
import { D, FILES, H, layer, load, tileset, tmj, tmx } from "./maps.ts";

const CELLS = [1, 0, H + 8, D + 3];
const raw = Buffer.from(Uint32Array.from(CELLS).buffer);
const PACKERS = { "": (bytes) => bytes, zlib: deflateSync, gzip: gzipSync, zstd: zstdCompressSync };
const packed = (compression, bytes) => ({
  type: "tilelayer",
  name: "a",
  width: 2,
  height: 2,
  encoding: "base64",
  compression,
  data: PACKERS[compression](bytes).toBase64(),
});
const withData = (data) => tmx(`${tileset()}<layer name="a" width="2" height="2">${data}</layer>`);
const cellsOf = async (map) => [...(await load(map)).layers[0].cells];
const rounded = (points) => points.map(({ x, y }) => [x, y].map((n) => Math.round(n * 100) / 100 + 0));

describe("cells", () => {
  test.each(Object.keys(PACKERS))("in base64 with the compression %p", async (compression) => {
    const json = packed(compression, raw);
    expect(await cellsOf(tmj([json]))).toEqual(CELLS);
    expect(
      await cellsOf(withData(`<data encoding="base64" compression="${compression}">\n  ${json.data}\n </data>`)),
    ).toEqual(CELLS);
  });

  test("as CSV, elements and an array", async () => {
    expect(await cellsOf(withData(`<data encoding="csv">${CELLS}</data>`))).toEqual(CELLS);
    expect(
      await cellsOf(
        withData(`<data>${CELLS.map((gid) => (gid ? `<tile gid="${gid}"/>` : "<tile/>")).join("")}</data>`),
      ),
    ).toEqual(CELLS);
    expect(await cellsOf(tmj([{ type: "tilelayer", width: 2, height: 2, data: CELLS }]))).toEqual(CELLS);
  });

  test("in the chunks of an infinite map", async () => {
    const chunks = [
      { x: -4, y: -2, width: 2, height: 1, data: [1, 2] },
      { x: 6, y: 3, width: 1, height: 2, data: [3, 4] },
    ];
    const xml = chunks.map(
      ({ x, y, width, height, data }) => `<chunk x="${x}" y="${y}" width="${width}" height="${height}">${data}</chunk>`,
    );
    const empty = '<layer width="2" height="2"><data encoding="csv"/></layer>';
    for (const source of [
      tmj([{ type: "tilelayer", chunks }], { infinite: true }),
      tmx(`${tileset()}<layer><data encoding="csv">${xml.join("")}</data></layer>${empty}`, { infinite: 1 }),
    ]) {
      const map = await load(source);
      expect([map.tileIn(-3, -2).id, map.tileAt(25, 17).id, map.tileIn(0, 0), map.tileIn(7, -2)]).toEqual([
        1,
        3,
        undefined,
        undefined,
      ]);
      expect(map.bounds).toEqual([-16, -8, 28, 20]);
    }
  });

  test("are found by point, cell and layer", async () => {
    const top = layer([[0, 5]], 'name="Top, lit" offsetx="1"');
    const map = await load(tmx(`${tileset()}${layer([[1, 2]])}<group name="G">${top}</group>`));
    expect([
      map.tileAt(5, 1).id,
      map.tileAt(4.5, 1).id,
      map.tileAt(5, 1, "Ground").id,
      map.tileIn(1, 0, "G").id,
    ]).toEqual([4, 1, 1, 4]);
    expect([map.layersNamed("G, Ground").length, map.layersNamed("Top, lit").length]).toEqual([2, 1]);
    expect(() => map.tileAt(0, 0, "ground")).toThrow('no layer "ground". It has: "Ground", "G"');
  });

  test("lie on diamonds in an isometric map, and so do objects", async () => {
    const objects = '<objectgroup><object name="a" x="4" y="0" width="4" height="4"/></objectgroup>';
    const map = await load(
      tmx(
        tileset() +
          layer([
            [1, 2],
            [3, 4],
          ]) +
          objects,
        { orientation: "isometric", tilewidth: 8 },
      ),
    );
    expect([map.centerOf(1, 0), map.cellAt(12, 4), map.tileAt(4, 4).id, map.tileAt(1, 1)]).toEqual([
      { x: 12, y: 4 },
      { column: 1, row: 0 },
      2,
      undefined,
    ]);
    expect(map.object("a")).toMatchObject({ x: 12, y: 4 });
    expect(rounded(map.object("a").points)).toEqual([
      [12, 2],
      [16, 4],
      [12, 6],
      [8, 4],
    ]);
    expect(mapSolids(map, "Ground").shapes[1].points).toEqual(map.object("a").points);
  });
});

test("properties keep their types, alike in both formats", async () => {
  const xml = `<properties>
    <property name="s">two\nlines &amp; é</property><property name="n" value="007"/><property name="i" type="int" value="-3"/>
    <property name="f" type="float" value="1.5"/><property name="b" type="bool" value="false"/>
    <property name="c" type="color" value="#80ff0000"/><property name="o" type="object" value="7"/>
    <property name="k" type="class"><properties><property name="glow" type="color" value="#ff00ff00"/></properties></property>
    <property name="l" type="list"><item type="int" value="1"/><item value="x"/></property></properties>`;
  const properties = [
    ["s", "string", "two\nlines & é"],
    ["n", "string", "007"],
    ["i", "int", -3],
    ["f", "float", 1.5],
    ["b", "bool", false],
    ["c", "color", "#80ff0000"],
    ["o", "object", 7],
    ["k", "class", { glow: "#ff00ff00" }],
    [
      "l",
      "list",
      [
        { type: "int", value: 1 },
        { type: "string", value: "x" },
      ],
    ],
  ].map(([name, type, value]) => ({ name, type, value }));
  const expected = {
    s: "two\nlines & é",
    n: "007",
    i: -3,
    f: 1.5,
    b: false,
    c: "#ff000080",
    o: 7,
    k: { glow: "#00ff00" },
    l: [1, "x"],
  };
  const texts = [tmx(xml), JSON.stringify(tmj([], { properties }), null, 1)];
  const encoded = texts.flatMap((text) => Object.values(ENCODINGS).map((encode) => encode(text)));
  for (const source of [...texts, ...encoded, Buffer.from(tmx(xml).replace("UTF-8", "ISO-8859-1"), "latin1")])
    expect((await load(source)).properties).toEqual(expected);
});

describe("objects", () => {
  test("are given by their middle, turned, with offsets", async () => {
    const map = await load(
      tmx(`${tileset()}<group offsetx="100"><objectgroup offsety="200" draworder="index">
      <object id="1" class="door" x="10" y="20" width="8" height="4" rotation="90"/>
      <object id="2" x="1" y="2"><polyline points="0,0 3,-1.5"/></object>
      <object id="3" x="5" y="6"><point/></object>
      <object id="4" gid="${H + 2}" x="0" y="10" width="8" height="6"/>
      <object id="5" width="2" height="2"><text>Hi</text></object></objectgroup></group>`),
    );
    expect(rounded(map.objects())).toEqual([
      [108, 224],
      [101, 202],
      [105, 206],
      [104, 207],
      [101, 201],
    ]);
    expect(rounded(map.objects("door")[0].points)).toEqual([
      [110, 220],
      [110, 228],
      [106, 228],
      [106, 220],
    ]);
    expect(rounded(map.object(2).points)).toEqual([
      [101, 202],
      [104, 200.5],
    ]);
    expect(map.object(4)).toMatchObject({ shape: "tile", flipX: true, flipY: false, tile: { id: 1 } });
    expect(map.object(5).text).toBe("Hi");
    expect(() => map.object("x")).toThrow('no object "x"');
  });

  test("inherit from templates and tiles, across folders and formats", async () => {
    const stats = (value) => ({ name: "stats", type: "class", value });
    const tiles = [
      { id: 2, type: "coin", properties: [{ name: "worth", type: "int", value: 1 }, stats({ a: 1, b: 1 })] },
    ];
    const files = {
      "sets/a.tsj": {
        type: "tileset",
        image: "..\\tiles.png",
        tilewidth: 4,
        tileheight: 4,
        objectalignment: "center",
        tiles,
      },
      "parts/coin.tx": `<template><tileset firstgid="5" source="../sets/a.tsj"/><object name="gold" gid="7" width="8" height="8">
        <properties><property name="worth" type="int" value="5"/></properties></object></template>`,
      "parts/zone.tj": { type: "template", object: { ellipse: true, width: 2, height: 2 } },
    };
    const objects = [
      { id: 1, template: "parts/coin.tx", x: 10, y: 20, properties: [stats({ b: 2 })] },
      { id: 2, template: "parts/zone.tj", x: 0, y: 0, width: 6 },
    ];
    for (const tilesets of [[], [{ firstgid: 30, source: "sets/a.tsj" }]]) {
      const map = await load(tmj([{ type: "objectgroup", objects }], { tilesets }), files);
      expect(map.object("gold")).toMatchObject({ type: "coin", x: 10, y: 20, width: 8, tile: { id: 2 } });
      expect(map.object("gold").properties).toEqual({ worth: 5, stats: { a: 1, b: 2 } });
      expect(map.object(2)).toMatchObject({ shape: "ellipse", x: 3, y: 1 });
    }
  });
});

test("solids are whole cells, tiles' own shapes and objects", async () => {
  const solid = (value) => `<properties><property name="solid" type="bool" value="${value}"/></properties>`;
  const shaped = (id, shape) => `<tile id="${id}"><objectgroup>${shape}</objectgroup></tile>`;
  const tiles = `${shaped(1, '<object width="4" height="4"/>')}${shaped(2, '<object><polygon points="0,0 4,4 0,3"/></object>')}<tile id="3">${solid(false)}</tile>`;
  const objects = `<objectgroup name="Walls"><object width="6" height="6">${solid(true)}<ellipse/></object><object y="1" width="1" height="2"/><object><point/></object></objectgroup>`;
  const map = await load(tmx(tileset(tiles) + layer([[1, 2, H + 3, 4]], 'name="Ground" offsety="10"') + objects));
  const named = mapSolids(map, "Ground");
  expect(named.grids).toEqual([
    { x: 0, y: 10, cellWidth: 4, cellHeight: 4, columns: 4, rows: 1, cells: Uint8Array.of(1, 1, 0, 0) },
  ]);
  expect(named.shapes.map(({ points }) => rounded(points))).toEqual([
    [
      [12, 10],
      [8, 14],
      [12, 13],
    ],
  ]);
  const whole = mapSolids(map);
  expect([[...whole.grids[0].cells], whole.shapes.map(({ kind }) => kind)]).toEqual([
    [0, 1, 0, 0],
    ["polygon", "circle"],
  ]);
  expect(whole.shapes[1]).toMatchObject({ x: expect.closeTo(3), y: expect.closeTo(3), radius: expect.closeTo(3) });
  expect(mapSolids(map, "Walls").shapes.length).toBe(2);
});

describe("a map is refused, by name and cause,", () => {
  const chunk = (x) => ({ x, y: x, width: 1, height: 1, data: [1] });
  const nested = (depth) => (depth ? [{ type: "group", layers: nested(depth - 1) }] : []);
  const bomb = Buffer.alloc(8 << 20);
  test.each([
    ...["staggered", "hexagonal", "oblique"].map((orientation) => [
      orientation,
      tmx("", { orientation }),
      `is "${orientation}"`,
    ]),
    ...["zlib", "gzip", "zstd"].flatMap((kind) => [
      [`a ${kind} bomb`, tmj([packed(kind, bomb)]), "unpacks to more than its 4 cells"],
      [
        `cut ${kind}`,
        tmj([{ ...packed(kind, raw), data: PACKERS[kind](raw).subarray(0, 12).toBase64() }]),
        "cut short|cells, not 4",
      ],
    ]),
    ["an empty file", "", "empty"],
    ["cut XML", tmx(tileset()).slice(0, -9), "cut short"],
    ["cut JSON", '{"layers":[', "cut short"],
    ["a tileset", tileset(), 'holds a "tileset"'],
    ["too few cells", withData('<data encoding="csv">1,2,3</data>'), 'layer "a" has data for 3 cells, not 4'],
    ["too few bytes", tmj([packed("", raw.subarray(4))]), "3 cells, not 4"],
    ["a word for a cell", withData('<data encoding="csv">1,x,3,4</data>'), '"x" for a tile'],
    ["an unknown tile", tmx(tileset() + layer([[9]])), "uses tile 9"],
    ["an unknown compression", tmj([{ ...packed("", raw), compression: "lzma" }]), "lzma"],
    ["a huge layer", tmj([{ ...packed("zlib", raw), width: 100000, height: 100000 }]), "limit of 67108864"],
    ["far chunks", tmj([{ type: "tilelayer", chunks: [chunk(0), chunk(900000)] }]), "limit of 67108864"],
    ["stacked chunks", tmj([{ type: "tilelayer", chunks: [chunk(0), chunk(0)] }]), "overlap"],
    ["a huge tile number", tmx(tileset().replace('"1"', '"1048576"')), "limit of 1048576"],
    ["deep groups", tmj(nested(101)), "limit of 100"],
    ["a decimal comma", tmx(layer([[0]], 'name="a" opacity="0,5"')), '"opacity" of the layer "a" is "0,5"'],
    ["a missing tileset", tmx('<tileset firstgid="1" source="gone.tsx"/>'), '"gone.tsx" was not found'],
    ["a broken tileset", tmx('<tileset firstgid="1" source="tiles.png"/>'), "in .*tiles.png: it is neither"],
    ["letter case", tmx(tileset().replace("tiles.", "Tiles.")), '"tiles.png", which differs'],
    [
      "a bad animation",
      tmx(tileset('<tile id="0"><animation><frame tileid="8" duration="1"/></animation></tile>')),
      "a tile of its tileset",
    ],
  ])("for %s", async (_, map, message) => {
    await expect(load(map)).rejects.toThrow(new RegExp(`level.map cannot be loaded.*(${message})`));
  });

  test("for too much text", async () => {
    using game = gameFolder({ ...FILES, "a.tmx": tmx("") });
    truncateSync(game.path("a.tmx"), 129 << 20);
    await expect(game.assets.tilemap("a.tmx").ready).rejects.toThrow("limit of 128 MiB");
  });
});
