import { expect, test } from "bun:test";
import { ChildOf, component, query, World } from "../../../src/engine/ecs/index.ts";
import { Random } from "../../../src/engine/time/index.ts";
import { Transform, teleport, worldPose } from "../../../src/engine/transform/index.ts";
import { DrawnPoses } from "../../../src/engine/transform/poses.ts";

function scene() {
  const world = new World();
  const poses = new DrawnPoses(world);
  const step = (body) => {
    poses.beforeStep();
    const result = body();
    poses.afterStep();
    return result;
  };
  const drawn = (entity, alpha) => {
    poses.beginFrame(alpha);
    return poses.ofEntity(entity);
  };
  const move = (entity, to) => Object.assign(world.get(entity, Transform), to);
  return { world, poses, step, drawn, move };
}

const near = (pose) => Object.fromEntries(Object.entries(pose).map(([key, value]) => [key, expect.closeTo(value, 3)]));

test.each([59.94, 75, 144])("60 steps a second are drawn at an even pace at %d Hz", (rate) => {
  const { world, poses, step } = scene();
  world.spawnBatch(100, [Transform]);
  const advance = () =>
    world.each(query(Transform), (at) => {
      at.x += 2;
    });
  step(advance);
  const chunk = world.chunkOf(world.entities(query(Transform))[0]);
  let steps = 0;
  for (let frame = 0; frame < 200; frame++) {
    const due = (frame * 60) / rate;
    for (; steps + 1 <= due; steps++) step(advance);
    poses.beginFrame(due - steps);
    expect(poses.ofChunk(chunk).x[99]).toBeCloseTo(due * 2, 3);
  }
});

test("a new entity does not slide in, even in a row that a moving one had", () => {
  const { world, step, drawn, move } = scene();
  const old = world.spawn(Transform);
  const born = step(() => {
    move(old, { x: 100 });
    world.despawn(old);
    return world.spawn(Transform({ x: 100, rotation: 1, scaleX: 3 }));
  });
  expect(drawn(born, 0.25)).toEqual({ x: 100, y: 0, rotation: 1, scaleX: 3, scaleY: 1 });
});

test("a batch does not take on the turn of those whose rows it gets", () => {
  const { world, step, drawn, move } = scene();
  const all = query(Transform);
  world.spawnBatch(3, [Transform]);
  step(() => world.entities(all).map((entity) => move(entity, { rotation: 1 })));
  world.despawnAll(all);
  world.spawnBatch(3, [Transform({ rotation: 1 })]);
  expect(world.entities(all).map((entity) => drawn(entity, 0.5).rotation)).toEqual([1, 1, 1]);
});

test("a teleported entity does not slide, and is smooth again from the next step", () => {
  const { world, step, drawn, move } = scene();
  const entity = world.spawn(Transform({ y: 4 }));
  step(() => teleport(world, entity, { x: 100 }));
  expect(drawn(entity, 0.5)).toMatchObject({ x: 100, y: 4 });
  step(() => move(entity, { x: 110 }));
  expect(drawn(entity, 0.5).x).toBe(105);
});

test("what is written between steps is drawn as written, and the rest stays smooth", () => {
  const { world, step, drawn, move } = scene();
  const entity = world.spawn(Transform);
  step(() => move(entity, { x: 10, y: 10 }));
  move(entity, { y: 50, rotation: 1 });
  expect(drawn(entity, 0.5)).toMatchObject({ x: 5, y: 50, rotation: 1 });
});

test("gaining a component does not break the motion", () => {
  const { world, step, drawn, move } = scene();
  const entity = world.spawn(Transform);
  step(() => {
    move(entity, { x: 10 });
    world.add(entity, component("Burning"));
  });
  expect(drawn(entity, 0.5).x).toBe(5);
});

test("angles take the short way, and a flip is not a squeeze", () => {
  const { world, step, drawn, move } = scene();
  const entity = world.spawn(Transform({ rotation: Math.PI - 0.1 }));
  step(() => move(entity, { rotation: -Math.PI + 0.1, scaleX: -1, scaleY: 3 }));
  expect(drawn(entity, 0.5)).toMatchObject(near({ rotation: -Math.PI, scaleX: -1, scaleY: 2 }));
});

test("a child is scaled, turned and carried by its parent", () => {
  const { world, step, drawn, move } = scene();
  const child = world.spawn(Transform({ x: 10, rotation: 0.5 }));
  const parent = world.spawn(Transform({ x: 100, rotation: Math.PI / 2, scaleX: 2, scaleY: 2 }));
  world.add(child, ChildOf({ parent }));
  step(() => move(parent, { x: 200 }));
  const expected = { x: 200, y: 20, rotation: Math.PI / 2 + 0.5, scaleX: 2, scaleY: 2 };
  expect(worldPose(world, child)).toEqual(near(expected));
  expect(drawn(child, 0.5)).toEqual(near({ ...expected, x: 150 }));
  move(parent, { rotation: 0, scaleX: -1, scaleY: 1 });
  expect(drawn(child, 1)).toEqual({ x: 190, y: 0, rotation: -0.5, scaleX: -1, scaleY: 1 });
});

test("a chain of 50,000 is placed, leaves first, and a parent with no Transform ends a chain", () => {
  const { world, poses } = scene();
  const links = Array.from({ length: 50_000 }, () => world.spawn(Transform({ x: 1 })));
  for (const [i, link] of links.entries()) world.add(link, ChildOf({ parent: links[i + 1] ?? world.spawn() }));
  poses.beginFrame(1);
  const { x } = poses.ofChunk(world.chunkOf(links[0]));
  expect([x[0], x[1], x[49_999], worldPose(world, links[0]).x]).toEqual([50_000, 49_999, 1, 50_000]);
  expect(poses.ofEntity(links[0]).x).toBe(50_000);
});

test("turning and scaling take memory only in the chunks where they happen", () => {
  const { world, step, drawn, move } = scene();
  const [walker, spinner] = [world.spawn(Transform), world.spawn(Transform, component("Spinning"))];
  world.spawnBatch(1000, [Transform]);
  step(() => [move(walker, { x: 8 }), move(spinner, { rotation: 1 })]);
  expect([drawn(walker, 0.5).x, drawn(spinner, 0.5).rotation]).toEqual([4, 0.5]);
  const bytesInARow = (entity) => {
    const columns = world.chunkOf(entity).columns(Transform);
    return Object.values(columns).reduce((sum, column) => sum + column.byteLength, 0) / columns.x.length;
  };
  expect([bytesInARow(walker), bytesInARow(spinner)]).toEqual([36, 44]);
});

test("a copy of a turning transform turns with it, in a chunk where nothing has turned", () => {
  const { world, step, drawn, move } = scene();
  const ship = world.spawn(Transform({ rotation: 1 }));
  const shot = step(() => {
    move(ship, { rotation: 2 });
    return world.spawn(Transform(world.get(ship, Transform)), component("Shot"));
  });
  expect(drawn(shot, 0.5).rotation).toBe(1.5);
});

test.each([
  ["x", 0],
  ["rotation", 0],
  ["scaleY", 1],
])("over random steps, writes, teleports and moves between chunks, %s follows a naive model", (field, rest) => {
  const tags = [component("Red"), component("Tall")];
  const all = query(Transform);
  for (let seed = 0; seed < 300; seed++) {
    const { world, step, drawn, move } = scene();
    const random = new Random(seed);
    const root = world.spawn(Transform);
    const unborn = { before: Number.NaN, after: Number.NaN };
    const spawn = (now) => ({ entity: world.spawn(Transform({ [field]: now })), now, ...unborn });
    const models = [spawn(rest), spawn(rest), spawn(rest)];
    const toggle = (entity, kind, value = kind) =>
      world.has(entity, kind) ? world.remove(entity, kind) : world.add(entity, value);
    const change = () => {
      const model = random.pick(models);
      const { entity } = model;
      // Few values, so that an entity often comes back to where its history has it.
      const value = rest + random.int(0, 1) * 2;
      const roll = random.int(0, 11);
      if (roll < 3) model.now = move(entity, { [field]: value })[field];
      if (roll === 3 || roll === 4) toggle(entity, random.pick(tags));
      if (roll === 5) toggle(entity, ChildOf, ChildOf({ parent: root }));
      if (roll === 6) {
        teleport(world, entity);
        Object.assign(model, unborn);
      }
      if (roll === 7) {
        world.despawn(entity);
        Object.assign(model, spawn(value));
      }
      if (roll === 8) {
        world.remove(entity, Transform);
        world.add(entity, Transform({ [field]: value }));
        Object.assign(model, unborn, { now: value });
      }
    };
    const meddle = () => {
      const roll = random.int(0, 9);
      if (roll === 0) world.addAll(all, tags[0]);
      else if (roll === 1) world.removeAll(all, tags[0]);
      else if (roll < 5) world.eachChunk(all, change);
      else change();
    };
    for (let turn = 0; turn < 40; turn++) {
      if (random.int(0, 1)) {
        step(() => {
          for (const model of models) model.before = model.now;
          meddle();
        });
        for (const model of models) model.after = model.now;
      } else meddle();
      const expected = models.map(({ now, before, after }) =>
        now === after && before >= 0 ? (before + now) / 2 : now,
      );
      expect(models.map(({ entity }) => drawn(entity, 0.5)[field])).toEqual(expected);
    }
  }
});
