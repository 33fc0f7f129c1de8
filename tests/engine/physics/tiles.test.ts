import { expect, test } from "bun:test";
import { Tilemap } from "framewheel";
import {
  Body,
  BoxCollider,
  Character,
  CircleCollider,
  castRay,
  entitiesAt,
  TilemapCollider,
} from "framewheel/physics2d";
import { Pixmap } from "../../../scripts/art/platformer/pixmap.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { scene } from "./scene.ts";

/** A map of 16-pixel cells: # full, _ the lower half, / a slope, = one-way. */
async function onMap(rows: string[]) {
  using folder = scratchFolder();
  folder.write("tiles.png", new Pixmap(64, 16).png());
  const cells = rows.flatMap((row) => [...row].map((cell) => ".#_/=".indexOf(cell)));
  const path = folder.write(
    "map.tmx",
    `<map orientation="orthogonal" width="${rows[0].length}" height="${rows.length}" tilewidth="16" tileheight="16">
      <tileset firstgid="1" name="t" tilewidth="16" tileheight="16" tilecount="4" columns="4">
        <image source="tiles.png" width="64" height="16"/>
        <tile id="1"><objectgroup><object id="1" x="0" y="8" width="16" height="8"/></objectgroup></tile>
        <tile id="2"><objectgroup><object id="1" x="0" y="0"><polygon points="0,16 16,16 16,0"/></object></objectgroup></tile>
        <tile id="3"><properties><property name="oneWay" type="bool" value="true"/></properties></tile>
      </tileset>
      <layer id="1" name="ground" width="${rows[0].length}" height="${rows.length}"><data encoding="csv">${cells}</data></layer>
    </map>`,
  );
  const game = await scene({ pixelsPerMeter: 16 });
  const map = game.put(
    0,
    0,
    Tilemap({ map: game.context.assets.tilemap(path) }),
    TilemapCollider({ layers: "ground" }),
  );
  await game.step(2);
  return Object.assign(game, { map });
}

test.each([
  ["#", 16],
  ["_", 24],
  ["=", 16],
])("a box slides over a row of %s with no bump", async (tile, top) => {
  await using game = await onMap([".".repeat(40), tile.repeat(40)]);
  game.world.get(game.map, TilemapCollider)!.friction = 0;
  const box = game.put(10, top - 6, Body({ velocityX: 137 }), BoxCollider({ width: 12, height: 12, friction: 0 }));
  for (let step = 0; step < 240; step++) {
    await game.step();
    expect(game.world.get(box, Body)!.velocityX).toBeCloseTo(137, 0);
    expect(game.at(box).y).toBeCloseTo(top - 6, 0);
  }
  expect(game.log).toEqual([`+${game.map},${box}`]);
});

test("small bodies that fall from high up stay on top of the ground", async () => {
  await using game = await onMap([".".repeat(20), "#".repeat(20), "#".repeat(20)]);
  const balls = Array.from({ length: 20 }, (_, i) =>
    game.put(8 + i * 16, -i * 37, Body, CircleCollider({ radius: 3 })),
  );
  await game.step(200);
  expect(new Set(balls.map((ball) => Math.round(game.at(ball).y)))).toEqual(new Set([13]));
});

test("a character walks up slope tiles to the wall at the top", async () => {
  await using game = await onMap([".......#", "..../###", ".../####", "########"]);
  const hero = game.put(10, 41, Character, BoxCollider({ width: 10, height: 12 }));
  const me = game.world.get(hero, Character)!;
  await game.step(10);
  for (let step = 0; step < 70; step++) {
    me.velocityX = 100;
    await game.step();
    expect(me.ground).toBe(game.map);
  }
  expect([Math.round(game.at(hero).x), Math.round(game.at(hero).y), me.wall]).toEqual([107, 10, 1]);
});

test("one-way tiles let a body up, at each of their heights", async () => {
  await using game = await onMap(["....", "==..", ".===", "....", "####"]);
  const ball = game.put(48, 58, Body({ velocityY: -330 }), CircleCollider({ radius: 4 }));
  await game.step(90);
  expect(game.at(ball).y).toBeCloseTo(28, 0);
});

test("caves and cells that meet at a corner keep their inside and outside", async () => {
  await using game = await onMap(["###.", "#.#.", "###.", "...#"]);
  const solid = (column, row) => entitiesAt(game.world, { x: column * 16 + 8, y: row * 16 + 8 }).length;
  expect([solid(0, 0), solid(1, 1), solid(3, 3), solid(3, 2)]).toEqual([1, 0, 1, 0]);
  expect(castRay(game.world, { x: 24, y: 24 }, 64, 0)).toMatchObject({ x: 32, normalX: -1 });
  const ball = game.put(24, 22, Body, CircleCollider({ radius: 4 }));
  await game.step(60);
  expect(game.at(ball).y).toBeCloseTo(28, 0);
  game.at(game.map).scaleX = -2;
  await game.step();
  expect([solid(-1, 1), solid(-3, 1), solid(-7, 3), solid(0, 0)]).toEqual([1, 0, 1, 0]);
});

test("a wrong layer or a missing Tilemap is named", async () => {
  await using game = await onMap(["#"]);
  game.world.get(game.map, TilemapCollider)!.layers = "walls";
  await expect(game.step()).rejects.toThrow('no layer "walls"');
  game.world.remove(game.map, Tilemap);
  await expect(game.step()).rejects.toThrow("Give it a Tilemap");
});
