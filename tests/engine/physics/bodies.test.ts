import { expect, test } from "bun:test";
import { ChildOf, component, Transform, teleport, worldPose } from "framewheel";
import {
  applyImpulse,
  Body,
  BoxCollider,
  Character,
  CircleCollider,
  castRay,
  entitiesAt,
  Gravity,
  PolygonCollider,
  touching,
} from "framewheel/physics2d";
import { simulations } from "../../../src/engine/physics/2d/simulation.ts";
import { scene } from "./scene.ts";

test("a body falls as gravity says, rests on a floor, and wakes when gravity or the floor changes", async () => {
  await using game = await scene({ gravity: [0, 100] });
  const floor = game.floor();
  const ball = game.put(0, 0, Body, CircleCollider({ radius: 10 }));
  await game.step(60);
  expect(game.world.get(ball, Body)!.velocityY).toBeCloseTo(100, 1);
  expect(game.at(ball).y).toBeCloseTo(50, 0);
  await game.step(300);
  expect(game.at(ball).y).toBeCloseTo(90, 0);
  game.world.resource(Gravity).y = -100;
  await game.step(30);
  expect(game.at(ball).y).toBeLessThan(80);
  game.world.resource(Gravity).y = 500;
  await game.step(300);
  game.world.despawn(floor);
  await game.step(30);
  expect(game.at(ball).y).toBeGreaterThan(120);
  expect(game.log).toEqual(["+", "-", "+", "-"].map((sign) => `${sign}${floor},${ball}`));
});

test("writes to the Transform, the Body and a collider all take effect", async () => {
  await using game = await scene();
  const floor = game.floor();
  const crate = game.put(0, 80, Body, BoxCollider({ width: 20, height: 20 }));
  await game.step(200);
  game.world.get(crate, BoxCollider)!.friction = 0.4;
  await game.step(5);
  expect(game.log).toEqual([`+${floor},${crate}`]);
  game.at(crate).scaleY = 2;
  await game.step(100);
  expect(game.at(crate).y).toBeCloseTo(80, 0);
  teleport(game.world, crate, { x: 500, y: 0 });
  Object.assign(game.world.get(crate, Body)!, { gravityScale: 0, velocityX: 60, velocityY: 0, spin: 1 });
  await game.step(60);
  expect(game.at(crate).x).toBeCloseTo(560, 1);
  expect(game.at(crate).rotation).toBeCloseTo(1, 1);
  game.world.remove(crate, Body);
  await game.step(10);
  expect(entitiesAt(game.world, { x: 560, y: 0 })).toEqual([crate]);
});

test("an impulse works on a body that was just spawned, by its mass", async () => {
  await using game = await scene({ gravity: [0, 0] });
  const crate = game.put(0, 0, Body, BoxCollider({ mass: 4 }));
  applyImpulse(game.world, crate, 200, 0, { x: 0, y: -10 });
  await game.step();
  expect(game.world.get(crate, Body)!.velocityX).toBeCloseTo(50, 2);
  expect(game.world.get(crate, Body)!.spin).toBeGreaterThan(0);
});

test("a bouncy ball bounces, and a fast one does not pass a thin body", async () => {
  await using game = await scene({ gravity: [0, 0] });
  game.put(205, 0, Body({ type: "kinematic" }), BoxCollider({ width: 2, height: 400 }));
  const ball = game.put(0, 0, Body({ velocityX: 4000, fast: true }), CircleCollider({ radius: 2, bounce: 1 }));
  await game.step(10);
  expect(game.at(ball).x).toBeLessThan(0);
});

test("sensors report and stop nothing; masks keep colliders apart", async () => {
  await using game = await scene();
  const zone = game.put(0, 50, BoxCollider({ sensor: true }));
  game.floor(BoxCollider({ group: 2 }));
  const ball = game.put(0, 0, Body, CircleCollider({ radius: 4, mask: 1 }));
  await game.until(() => game.log.length > 0);
  expect(touching(game.world, zone)).toEqual([ball]);
  await game.step(60);
  expect(game.log).toEqual([`+${zone},${ball}`, `-${zone},${ball}`]);
  expect(game.at(ball).y).toBeGreaterThan(200);
});

test.each(["fixed", "kinematic"])("a body rises through a %s one-way platform, and lands on it hard", async (type) => {
  await using game = await scene();
  game.floor(Body({ type }), BoxCollider({ oneWay: true }));
  const thrown = game.put(0, 160, Body({ velocityY: -500 }), CircleCollider({ radius: 8 }));
  const dropped = Array.from({ length: 40 }, (_, i) =>
    game.put(100 + i * 40, 60 - i * 12, Body, BoxCollider({ width: 16, height: 16 })),
  );
  await game.step(200);
  expect(new Set([thrown, ...dropped].map((entity) => Math.round(game.at(entity).y)))).toEqual(new Set([92]));
});

test("children's colliders join their parent's body, and a body may have a parent that is none", async () => {
  await using game = await scene();
  game.floor();
  const level = game.world.spawn(Transform({ x: 300, y: -50, rotation: 0.5 }));
  const table = game.world.spawn(Transform({ rotation: -0.5 }), Body, ChildOf({ parent: level }));
  const legs = [-30, 30].map((x) => game.put(x, 20, CircleCollider({ radius: 5 }), ChildOf({ parent: table })));
  await game.step(200);
  const { x, y } = worldPose(game.world, table);
  expect([Math.round(x), Math.round(y)]).toEqual([300, 75]);
  expect(entitiesAt(game.world, { x: 330, y: 95 })).toEqual([legs[1]]);
  expect(entitiesAt(game.world, { x: 300, y: 60, radius: 39 })).toEqual([]);
});

test("a polygon keeps its hollow", async () => {
  await using game = await scene();
  game.put(0, 0, PolygonCollider({ points: [-50, 0, 0, 50, 50, 0, 50, 80, -50, 80] }));
  const ball = game.put(10, -20, Body({ damping: 1 }), CircleCollider({ radius: 10 }));
  await game.step(400);
  expect(game.at(ball).y).toBeCloseTo(50 - 10 * Math.SQRT2, 0);
});

test("a ray finds the nearest collider that it may see", async () => {
  await using game = await scene();
  const { world } = game;
  const floor = game.floor();
  const zone = game.put(0, 20, BoxCollider({ sensor: true }));
  const ball = game.put(0, 60, CircleCollider({ radius: 10, group: 2 }));
  await game.step();
  const from = { x: 0, y: 0 };
  expect(castRay(world, from, 0, 200)).toMatchObject({ entity: ball, y: 50, distance: 50, time: 0.25, normalY: -1 });
  expect(castRay(world, from, 0, 200, { sensors: true })?.entity).toBe(zone);
  expect(castRay(world, from, 0, 200, { mask: 1 })?.entity).toBe(floor);
  expect(castRay(world, from, 0, 200, { except: ball })?.entity).toBe(floor);
  expect(castRay(world, from, 0, 49)).toBeUndefined();
  world.despawn(ball);
  expect(castRay(world, from, 0, 200)?.entity).toBe(floor);
});

test("despawning frees Rapier's objects, even while the game is paused", async () => {
  await using game = await scene();
  const { space, colliders } = simulations.of(game.world);
  game.floor();
  for (let round = 0; round < 5; round++) {
    const made = Array.from({ length: 20 }, (_, i) => game.put(i * 40, 85, i % 2 ? Body : Character, BoxCollider));
    await game.step(3);
    expect(space.bodies.len()).toBe(21);
    game.context.time.paused = true;
    for (const entity of made) game.world.despawn(entity);
    await game.step(3);
    game.context.time.paused = false;
    await game.step();
    expect([space.bodies.len(), space.colliders.len(), colliders.pieces.size]).toEqual([1, 1, 1]);
  }
  expect(game.log.filter((line) => line[0] === "-").length).toBe(game.log.length / 2);
});

const Nested = component("Nested");

test.each([
  [[Body({ velocityX: Number.NaN }), BoxCollider], "velocity of entity"],
  [[Transform({ y: Number.POSITIVE_INFINITY }), BoxCollider], "Transform of entity"],
  [[Character({ velocityY: Number.NaN }), BoxCollider], "not finite"],
  [[CircleCollider({ radius: 0 })], "Make it above 0"],
  [[PolygonCollider({ points: [0, 0, 1, 1, 2, 2] })], "encloses nothing"],
  [[Character], "no solid collider"],
  [[Character, Body, BoxCollider], "Remove one"],
  [[Body, Nested], "both move by physics"],
])("a mistake is named: %#", async (parts, message) => {
  await using game = await scene();
  const entity = game.put(0, 0, ...parts);
  if (parts.includes(Nested)) game.put(0, 0, Body, ChildOf({ parent: entity }));
  await expect(game.step()).rejects.toThrow(message);
  game.world.despawn(entity);
  const ball = game.put(0, 0, Body, CircleCollider);
  await game.step(30);
  expect(game.at(ball).y).toBeGreaterThan(100);
});
