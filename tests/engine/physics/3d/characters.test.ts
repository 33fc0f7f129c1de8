import { expect, test } from "bun:test";
import { euler, Mesh, plane, Transform3d } from "framewheel/3d";
import { Body, BoxCollider, CapsuleCollider, Character, MeshCollider, touching } from "framewheel/physics3d";
import { expectNear, scene } from "./scene.ts";

/** Walks at a steady speed, and returns the number of steps that it spent in the air. */
async function walk(game, hero, x, z, steps) {
  let flying = 0;
  for (let step = 0; step < steps; step++) {
    const { velocity } = game.world.get(hero, Character);
    [velocity[0], velocity[2]] = [x, z];
    await game.step();
    if (!game.world.get(hero, Character).grounded) flying++;
  }
  return flying;
}

const SHAPES = { capsule: CapsuleCollider({ radius: 0.4 }), box: BoxCollider({ width: 0.8, height: 2, depth: 0.8 }) };

for (const [name, shape] of Object.entries(SHAPES)) {
  test(`a ${name} walks at full speed on a mesh, and slides along a wall`, async () => {
    await using game = await scene();
    const floor = game.put([0, 0, 0], Mesh({ geometry: plane(40) }), MeshCollider);
    const wall = game.put([3.5, 2, 0], BoxCollider({ height: 4, depth: 40 }));
    const hero = game.put([0, 1.01, 0], Character, shape);
    expect(await walk(game, hero, 3, -2, 120)).toBe(0);
    expectNear(game.at(hero), [2.6, 1, -4]);
    const { ground, wallNormal, groundNormal, velocity } = game.world.get(hero, Character);
    expectNear([ground, ...wallNormal, ...groundNormal, ...velocity], [floor, -1, 0, 0, 0, 1, 0, 0, 0, -2]);
    expect(touching(game.world, hero).sort()).toEqual([floor, wall]);
  });

  test(`a ${name} follows a gentle slope both ways, and cannot climb a steep one`, async () => {
    await using game = await scene();
    game.floor();
    game.put(
      [2, 0, 0],
      BoxCollider({ width: 30, depth: 4, offset: [0, -0.5, 0] }),
      Transform3d({ rotation: euler(0, 0, 0.5) }),
    );
    game.put(
      [-3, 0, 0],
      BoxCollider({ width: 30, depth: 4, offset: [0, -0.5, 0] }),
      Transform3d({ rotation: euler(0, 0, -1.1) }),
    );
    const hero = game.put([0, 1.01, 0], Character({ stepHeight: 0.3 }), shape);
    expect(await walk(game, hero, 3, 0, 120)).toBe(0);
    expectNear([game.at(hero)[0]], [6], 0.05);
    expect(game.at(hero)[1]).toBeGreaterThan(1 + 4 * Math.tan(0.5));
    expect(await walk(game, hero, -3, 0, 300)).toBe(0);
    expectNear(game.at(hero), [-2.7, 1, 0], 0.15);
  });

  test(`a ${name} walks up a low ledge but not a high one`, async () => {
    await using game = await scene();
    game.floor();
    game.put([7, 0, 0], BoxCollider({ width: 10, height: 0.56, depth: 4 }));
    game.put([10, 0, 0], BoxCollider({ width: 10, height: 1.4, depth: 4 }));
    const hero = game.put([0, 1.01, 0], Character({ stepHeight: 0.3 }), shape);
    await walk(game, hero, 2, 0, 240);
    expectNear(game.at(hero), [4.6, 1.28, 0]);
  });
}

test("a jump ends at a ceiling, and comes down again", async () => {
  await using game = await scene();
  game.floor();
  game.put([0, 3.5, 0], BoxCollider);
  const hero = game.put([0, 1.01, 0], Character({ velocity: [0, 8, 0] }), CapsuleCollider);
  await game.until(() => game.world.get(hero, Character).ceiling, { limit: 20 });
  expectNear(game.at(hero), [0, 2, 0]);
  await game.until(() => game.world.get(hero, Character).grounded, { limit: 40 });
  expectNear(game.at(hero), [0, 1, 0]);
});

test.each([1.5, -1.5])("it rides a platform that turns, travels, and rises by %d m/s", async (rise) => {
  await using game = await scene();
  const platform = game.put([0, -0.5, 0], Body({ type: "kinematic" }), BoxCollider({ width: 8, depth: 8 }));
  const hero = game.put([2, 1.01, 0], Character, CapsuleCollider);
  await game.step(5);
  Object.assign(game.world.get(platform, Body), { velocity: [3, rise, 0], spin: [0, Math.PI / 2, 0] });
  expect(await walk(game, hero, 0, 0, 60)).toBe(0);
  expectNear(game.at(hero), [3, 1 + rise, -2]);
});

test("it pushes a crate, and is pushed by a kinematic wall", async () => {
  await using game = await scene();
  game.floor();
  const crate = game.put([2, 0.75, 0], Body({ lockRotation: true }), BoxCollider({ height: 1.5 }));
  const hero = game.put([0, 1.01, 0], Character, CapsuleCollider);
  await walk(game, hero, 2, 0, 120);
  expect(game.at(crate)[0]).toBeGreaterThan(4);
  const x = game.at(hero)[0];
  game.put([x, 1, 2], Body({ type: "kinematic", velocity: [0, 0, -2] }), BoxCollider({ width: 0.5, height: 2 }));
  await walk(game, hero, 0, 0, 90);
  expectNear(game.at(hero), [x, 1, -2]);
});
