import { expect, test } from "bun:test";
import { ChildOf, World } from "framewheel";
import { box, euler, geometry, Mesh, plane, Transform3d, worldPose3d } from "framewheel/3d";
import {
  applyImpulse,
  Body,
  BoxCollider,
  CapsuleCollider,
  Character,
  CylinderCollider,
  castRay,
  entitiesAt,
  Gravity,
  MeshCollider,
  SphereCollider,
  touching,
} from "framewheel/physics3d";
import { simulations } from "../../../../src/engine/physics/3d/simulation.ts";
import { scratchFolder } from "../../../support/scratch.ts";
import { expectNear, scene } from "./scene.ts";

const down = (x, z) => ({ origin: [x, 10, z], direction: [0, -2, 0] });

test("a body falls by half of g t², and follows a change of gravity even when asleep", async () => {
  await using game = await scene();
  const ball = game.put([200, 0, 0], Body({ velocity: [1, 0, -2] }), SphereCollider);
  game.floor();
  const crate = game.put([0, 0.5, 0], Body, BoxCollider);
  await game.step(60);
  expectNear(game.at(ball), [201, -9.81 / 2, -2], 0.03);
  expectNear(game.world.get(ball, Body).velocity, [1, -9.81, -2]);
  await game.step(240);
  game.world.resource(Gravity).y = 2;
  await game.step(60);
  expectNear(game.at(crate), [0, 1.5, 0]);
});

test("each shape rests at its own height, through scale and offset", async () => {
  await using game = await scene();
  game.floor();
  const cases = [
    [0.3, BoxCollider({ height: 0.6 })],
    [0.4, SphereCollider({ radius: 0.4 })],
    [0.9, CapsuleCollider({ radius: 0.3, height: 1.8 })],
    [0.7, CylinderCollider({ height: 1.4 })],
    [0.2, MeshCollider, Mesh({ geometry: box(1, 0.4, 1) })],
    [1.5, SphereCollider, Transform3d({ scale: [1, 1, -3] })],
    [0.5, BoxCollider({ offset: [0, 0.25, 0] }), Transform3d({ scale: [1, 2, 1] })],
  ];
  const bodies = cases.map(([, ...parts], i) => game.put([i * 5, 2, 0], Body({ lockRotation: true }), ...parts));
  await game.step(120);
  expectNear(
    bodies.map((body) => game.at(body)[1]),
    cases.map(([height]) => height),
  );
});

test("a ball rolls over a mesh's inner edges without a bump, at 5/7 of its sliding speed", async () => {
  await using game = await scene();
  const positions = Array.from({ length: 40 }, (_, x) => [
    x,
    0,
    -1,
    x,
    0,
    1,
    x + 1,
    0,
    1,
    x,
    0,
    -1,
    x + 1,
    0,
    1,
    x + 1,
    0,
    -1,
  ]).flat();
  game.put([0, 0, 0], Mesh({ geometry: geometry("strip", { positions }) }), MeshCollider);
  const ball = game.put([0.5, 0.5, 0], Body({ velocity: [14, 0, 0] }), SphereCollider({ friction: 2 }));
  for (let step = 0; step < 150; step++) {
    await game.step();
    expectNear([game.at(ball)[1], game.at(ball)[2]], [0.5, 0], 0.01);
  }
  expectNear(game.world.get(ball, Body).velocity, [10, 0, 0], 0.2);
});

test("a mesh collider follows its entity's geometry and scale", async () => {
  await using game = await scene();
  const block = game.put([0, 0, 0], Mesh, MeshCollider);
  const top = async () => {
    await game.step();
    return castRay(game.world, down(0, 0)).position[1];
  };
  expect(await top()).toBeCloseTo(0.5);
  game.world.get(block, Mesh).geometry = box(1, 3, 1);
  expect(await top()).toBeCloseTo(1.5);
  game.world.get(block, Transform3d).scale[1] = 2;
  expect(await top()).toBeCloseTo(3);
});

test("a kinematic platform carries a sleeping crate, moved by its transform or by its velocity", async () => {
  await using game = await scene();
  const platform = game.put(
    [0, -0.5, 0],
    Body({ type: "kinematic" }),
    BoxCollider({ width: 6, depth: 6, friction: 2 }),
  );
  const crate = game.put([0, 0.5, 0], Body, BoxCollider);
  await game.step(300);
  for (let step = 0; step < 120; step++) {
    game.at(platform)[0] += 1 / 60;
    await game.step();
  }
  expectNear(game.at(crate), [2, 0.5, 0], 0.08);
  game.world.get(platform, Body).velocity = [1, 0.5, 0];
  await game.step(120);
  expectNear(game.at(platform), [4, 0.5, 0]);
  expectNear(game.at(crate), [4, 1.5, 0], 0.08);
});

test("sensors and contacts are announced once, and a despawn ends them and frees Rapier's objects", async () => {
  await using game = await scene();
  const floor = game.floor();
  game.put([0, 3, 0], Mesh, MeshCollider({ sensor: true }));
  const ball = game.put([0, 5, 0], Body, SphereCollider({ radius: 0.1 }));
  await game.step(120);
  expect(game.log).toEqual(["enter", "leave", "hit"]);
  expect(touching(game.world, ball)).toEqual([floor]);
  game.world.despawn(ball);
  await game.step();
  expect(game.log.at(-1)).toBe("part");
  const { space } = simulations.of(game.world);
  expect([space.bodies.len(), space.colliders.len()]).toEqual([2, 2]);
});

test("rays and overlaps find what their options allow", async () => {
  await using game = await scene();
  const floor = game.floor();
  const ball = game.put([0, 2, 0], SphereCollider({ group: 2 }));
  const zone = game.put([0, 5, 0], BoxCollider({ sensor: true }));
  await game.step();
  const hit = castRay(game.world, down(0.3, 0));
  expectNear([...hit.position, ...hit.normal, hit.distance], [0.3, 2.4, 0, 0.6, 0.8, 0, 7.6], 1e-3);
  const found = [{}, { sensors: true }, { mask: 1 }, { except: ball }, { distance: 7 }];
  expect(found.map((options) => castRay(game.world, down(0, 0), options)?.entity)).toEqual([
    ball,
    zone,
    floor,
    floor,
    undefined,
  ]);
  expect(entitiesAt(game.world, { position: [0, 2, 0] })).toEqual([ball]);
  expect(entitiesAt(game.world, { position: [0, 2, 0], radius: 2.7 }).sort()).toEqual([floor, ball]);
});

test("children make one body, and a body under a turned, scaled parent falls straight down", async () => {
  await using game = await scene({ gravity: [0, -2, 0] });
  const arm = game.put([0, 0, 0], Body({ type: "kinematic", spin: [0, Math.PI / 2, 0] }));
  const hand = game.put([3, 0, 0], ChildOf({ parent: arm }), BoxCollider);
  const parent = game.put([20, 0, 0], Transform3d({ rotation: euler(0.4, 1, 2), scale: [2, 2, 2] }));
  const child = game.put([1, 0, 0], ChildOf({ parent }), Body, SphereCollider);
  const before = worldPose3d(game.world, child);
  await game.step(60);
  expect(castRay(game.world, down(0, -3))?.entity).toBe(hand);
  before.position[1] -= 1;
  const after = worldPose3d(game.world, child);
  expectNear([...after.position, ...after.rotation], [...before.position, ...before.rotation]);
});

test("an impulse is divided by the mass, and spins a body off its centre", async () => {
  await using game = await scene({ gravity: [0, 0, 0] });
  const ball = game.put([0, 0, 0], Body, SphereCollider({ radius: 1, mass: 5 }));
  applyImpulse(game.world, ball, [0, 0, -10], [1, 0, 0]);
  await game.step();
  const { velocity, spin } = game.world.get(ball, Body);
  expectNear([...velocity, ...spin], [0, 0, -2, 0, 5, 0]);
});

test("a saved world goes on as it would have, in the same game or in another", async () => {
  using scratch = scratchFolder();
  await using game = await scene({ saves: scratch.root });
  game.floor(Mesh({ geometry: box(0.5) }), MeshCollider);
  const ball = game.put([0, 6, 0], Body({ velocity: [2, 3, -1], spin: [1, 2, 3] }), SphereCollider);
  game.put([20, 1, 0], Body({ type: "kinematic", velocity: [1, 0, 0] }), BoxCollider({ width: 8, depth: 8 }));
  const rider = game.put([20, 2.6, 0], Character({ velocity: [0, 0, 1] }), CapsuleCollider);
  await game.step(20);
  game.context.saves.save("slot", game.world);
  const poses = (of) => [...of.at(ball), ...of.world.get(ball, Transform3d).rotation, ...of.at(rider)];
  await game.step(20);
  const unbroken = poses(game);
  await game.step(100);
  await using other = await scene({ saves: scratch.root });
  for (const loader of [game, other]) {
    loader.context.saves.load("slot", loader.world);
    await loader.step(20);
    expectNear(poses(loader), unbroken, 1e-3);
    await loader.step(100);
  }
  expect(game.worldHash).toBe(other.worldHash);
});

test.each([
  ["size of 1x0x1", [BoxCollider({ height: 0 })]],
  ["twice its radius", [CapsuleCollider({ height: 0.5 })]],
  ["Give it a Mesh", [MeshCollider]],
  ["is flat", [Body, MeshCollider, Mesh({ geometry: plane() })]],
  ["The velocity of entity", [Body({ spin: [0, 0, Number.NaN] })]],
  ["The Transform3d of entity", [Body, Transform3d({ rotation: [0, 0, 0, Number.NaN] })]],
  ["SphereCollider of entity", [SphereCollider({ offset: [0, Number.NaN, 0] })]],
  ["no solid collider", [Character]],
  ["a Body and a Character", [Character, Body]],
])("a mistake is named: %s", async (message, parts) => {
  await using game = await scene();
  game.put([0, 0, 0], ...parts);
  await expect(game.step()).rejects.toThrow(message);
});

test("a wrong call is named", async () => {
  await using game = await scene();
  expect(() => castRay(new World(), down(0, 0))).toThrow("app.use(physics3d())");
  expect(() => castRay(game.world, { origin: [0, 0], direction: [1, 0, 0] })).toThrow("missing or not finite");
  expect(() => castRay(game.world, { origin: [0, 0, 0], direction: [0, 0, 0] })).toThrow("entitiesAt");
  expect(() => applyImpulse(game.world, game.floor(), [1, 0, 0])).toThrow("no Body");
});
