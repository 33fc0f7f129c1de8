import { expect, test } from "bun:test";
import { Body, BoxCollider, CapsuleCollider, Character, PolygonCollider, touching } from "framewheel/physics2d";
import { scene } from "./scene.ts";

/** A character 10 wide and 20 tall, with its position at its feet. */
async function walker(shape = BoxCollider, x = 0, y = 99) {
  const game = await scene();
  const entity = game.put(x, y, Character, shape({ width: 10, height: 20, offsetY: -10 }));
  const me = game.world.get(entity, Character)!;
  async function run(speed, steps, check = () => {}) {
    for (let i = 0; i < steps; i++) {
      me.velocityX = speed;
      await game.step();
      check();
    }
  }
  return Object.assign(game, { entity, me, feet: game.at(entity), run });
}

const shapes = [
  ["box", BoxCollider],
  ["capsule", CapsuleCollider],
];

test.each(shapes)("a %s lands, runs evenly and stops at a wall", async (_, shape) => {
  await using game = await walker(shape, -1500, 0);
  const { me, feet } = game;
  const floor = game.floor();
  const wall = game.put(1510, 0, BoxCollider({ width: 20, height: 400 }));
  await game.until(() => me.grounded);
  expect([me.ground, me.velocityY]).toEqual([floor, 0]);
  let last = feet.x;
  await game.run(180, 990, () => {
    expect(feet.x - last).toBeCloseTo(3, 1);
    expect(feet.y).toBeCloseTo(99.9, 1);
    expect([me.grounded, me.wall]).toEqual([true, 0]);
    last = feet.x;
  });
  await game.run(180, 30);
  expect(feet.x).toBeCloseTo(1494.9, 1);
  expect([me.grounded, me.wall, me.velocityX]).toEqual([true, 1, 0]);
  expect(touching(game.world, game.entity).sort()).toEqual([floor, wall].sort());
});

test.each(shapes)("a %s jumps as high along a wall as in the open, and a ceiling ends the jump", async (_, shape) => {
  await using game = await walker(shape);
  const { me, feet } = game;
  game.floor();
  game.put(20, 0, BoxCollider({ width: 20, height: 400 }));
  async function jump(speed) {
    await game.run(speed, 20);
    me.velocityY = -300;
    let [top, bumped] = [100, false];
    await game.run(speed, 45, () => {
      top = Math.min(top, feet.y);
      bumped ||= me.ceiling;
    });
    return { height: Math.round(100 - top), bumped, grounded: me.grounded };
  }
  expect(await jump(0)).toEqual({ height: 44, bumped: false, grounded: true });
  expect(await jump(150)).toEqual({ height: 44, bumped: false, grounded: true });
  game.put(0, 50, BoxCollider({ width: 100, height: 20 }));
  expect(await jump(0)).toEqual({ height: 20, bumped: true, grounded: true });
});

test.each(shapes)("a %s crosses a hill without leaving it, and stands still on it", async (_, shape) => {
  await using game = await walker(shape);
  const { me, feet } = game;
  game.floor();
  game.put(50, 100, PolygonCollider({ points: [0, 0, 60, -60, 100, -60, 160, 0] }));
  await game.run(0, 10);
  await game.run(120, 40, () => expect(me.grounded).toBe(true));
  expect(me.slope).toBeCloseTo(-1, 1);
  const { x, y } = feet;
  await game.run(0, 60);
  expect(Math.hypot(feet.x - x, feet.y - y)).toBeLessThan(0.1);
  await game.run(120, 90, () => expect(me.grounded).toBe(true));
  expect(feet.x).toBeWithin(257, 261);
  expect(feet.y).toBeCloseTo(99.9, 1);
});

test("a slope that is too steep is a wall from below and a slide from above", async () => {
  await using game = await walker();
  game.floor();
  game.put(50, 100, PolygonCollider({ points: [0, 0, 50, -100, 50, 0] }));
  await game.run(120, 90);
  expect(game.feet.y).toBeGreaterThan(99);
  Object.assign(game.feet, { x: 80, y: 0 });
  await game.run(0, 90);
  expect([game.feet.y > 99, game.me.grounded]).toEqual([true, true]);
});

test("it walks up a ledge only within its stepHeight", async () => {
  await using game = await walker();
  game.floor();
  game.put(130, 100, BoxCollider({ width: 200, height: 8 }));
  await game.run(120, 30);
  expect(game.feet.x).toBeLessThan(25);
  game.me.stepHeight = 5;
  await game.run(120, 30);
  expect(game.feet.x).toBeGreaterThan(70);
  expect(game.feet.y).toBeCloseTo(95.9, 1);
});

test("it jumps up through a one-way platform, stands on it, and drops through on request", async () => {
  await using game = await walker();
  const { me, feet } = game;
  const floor = game.floor();
  const shelf = game.put(0, 74, BoxCollider({ width: 60, height: 8, oneWay: true }));
  await game.step(10);
  me.velocityY = -200;
  await game.step(60);
  expect(me.ground).toBe(floor);
  me.velocityY = -300;
  await game.step(60);
  expect(me.ground).toBe(shelf);
  expect(feet.y).toBeCloseTo(69.9, 1);
  me.dropThrough = true;
  await game.step(4);
  me.dropThrough = false;
  await game.step(60);
  expect(me.ground).toBe(floor);
});

for (const oneWay of [false, true]) {
  test.each([
    [90, 0],
    [0, -120],
    [0, 200],
    [-60, -60],
  ])(`it lands on a ${oneWay ? "one-way" : "solid"} platform going %d, %d and rides it`, async (vx, vy) => {
    await using game = await walker(BoxCollider, 0, 70);
    const { me, feet } = game;
    const moving = Body({ type: "kinematic", velocityX: vx, velocityY: vy });
    const platform = game.put(0, 104, moving, BoxCollider({ width: 200, height: 8, oneWay }));
    const deck = game.at(platform);
    await game.until(() => me.grounded, { limit: 90 });
    const offset = feet.x - deck.x;
    await game.run(0, 60, () => {
      expect(me.ground).toBe(platform);
      expect(feet.x - deck.x).toBeCloseTo(offset, 1);
      expect(deck.y - feet.y).toBeCloseTo(4.1, 1);
    });
    await game.run(60, 30);
    expect(feet.x - deck.x).toBeCloseTo(offset + 30, 0);
  });
}

test("a moving wall pushes it along, and it comes out of a floor that it starts in", async () => {
  await using game = await walker(BoxCollider, 0, 103);
  game.floor();
  const wall = game.put(-30, 70, Body({ type: "kinematic", velocityX: 60 }), BoxCollider({ width: 20, height: 56 }));
  await game.step(90);
  expect(game.feet.x - game.at(wall).x).toBeCloseTo(15.1, 0);
  expect(game.feet.y).toBeCloseTo(99.9, 1);
});

test("it pushes a light crate further than a heavy one", async () => {
  const pushed = [];
  for (const mass of [1, 4]) {
    await using game = await walker();
    game.floor();
    const crate = game.put(20, 90, Body, BoxCollider({ width: 20, height: 20, mass }));
    await game.run(100, 120);
    pushed.push(game.at(crate).x - 20);
  }
  expect(pushed[0]).toBeGreaterThan(150);
  expect(pushed[1]).toBeWithin(20, 60);
});
