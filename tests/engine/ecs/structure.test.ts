import { describe, expect, test } from "bun:test";
import { GENERATION, Slots } from "../../../src/engine/ecs/entity.ts";
import { ChildOf, component, f32, i32, query, World } from "../../../src/engine/ecs/index.ts";

const A = component("A", { value: i32(7) });
const B = component("B", { value: f32 });
const Tag = component("Tag");
const as = query(A);

function worldOf(count) {
  const world = new World();
  const entities = Array.from({ length: count }, (_, value) => world.spawn(A({ value })));
  return { world, entities };
}

const valuesOf = (world, entities) => entities.map((entity) => world.get(entity, A)?.value);

describe("changes inside a loop", () => {
  test("each entity is visited once, and no write is lost", () => {
    const { world, entities } = worldOf(6);
    const visited = [];
    world.each(as, (a, entity) => {
      visited.push(entity);
      if (a.value % 3 === 0) world.despawn(entity);
      if (a.value % 3 === 1) world.add(entity, Tag);
      for (let i = 0; i < 20; i++) world.spawn(A);
      a.value += 100;
    });
    expect(visited).toEqual(entities);
    expect(valuesOf(world, entities)).toEqual([undefined, 101, 102, undefined, 104, 105]);
    expect(world.count(as)).toBe(124);
  });

  test("columns stay in place although the loop spawns past their capacity", () => {
    const { world, entities } = worldOf(3);
    world.eachChunk(as, ({ value }, chunk) => {
      for (let i = 0; i < chunk.count; i++) {
        world.spawnBatch(100, [A]);
        world.add(chunk.entities[i], B);
        value[i] += 10;
      }
    });
    expect(valuesOf(world, entities)).toEqual([10, 11, 12]);
  });

  test("an entity despawned by an inner loop is not visited again", () => {
    const { world } = worldOf(2);
    world.spawn(B);
    let hits = 0;
    world.each(as, () => {
      world.each(query(B), (_, brick) => {
        hits++;
        world.despawn(brick);
      });
      expect(world.count(query(B))).toBe(0);
    });
    expect(hits).toBe(1);
  });

  test("a query can be nested in itself", () => {
    const { world } = worldOf(2);
    const pairs = [];
    world.each(as, (outer) => world.each(as, (inner) => pairs.push(`${outer.value}${inner.value}`)));
    expect(pairs).toEqual(["00", "01", "10", "11"]);
  });

  test("what was just spawned or added can be read and written at once", () => {
    const { world, entities } = worldOf(1);
    let spawned = entities[0];
    world.each(as, (_, entity) => {
      spawned = world.spawn(A);
      world.add(entity, B({ value: 1 }));
      world.get(entity, B).value += 1;
      world.get(spawned, A).value += 1;
    });
    expect([world.get(entities[0], B).value, world.get(spawned, A).value]).toEqual([2, 8]);
  });

  test("remove then add, add then remove and despawn twice are applied in order", () => {
    const { world, entities } = worldOf(3);
    const [first, second, third] = entities;
    world.eachChunk(as, () => {
      world.remove(first, A);
      world.add(first, A);
      world.add(second, B);
      world.remove(second, B);
      expect([world.despawn(third), world.despawn(third)]).toEqual([true, false]);
    });
    expect(valuesOf(world, entities)).toEqual([7, 1, undefined]);
    expect([world.count(as), world.count(query(B))]).toEqual([2, 0]);
  });

  test("a callback that throws leaves the world usable", () => {
    const { world } = worldOf(2);
    const fail = (_, entity) => {
      world.add(entity, Tag);
      throw new Error("boom");
    };
    expect(() => world.each(as, fail)).toThrow("boom");
    expect(world.count(query(Tag))).toBe(1);
  });
});

describe("views", () => {
  test("one from get follows its entity, and refuses to outlive it", () => {
    const { world, entities } = worldOf(2);
    const view = world.get(entities[1], A);
    world.despawn(entities[0]);
    world.add(entities[1], Tag);
    view.value += 10;
    expect(valuesOf(world, entities)).toEqual([undefined, 11]);
    world.despawn(entities[1]);
    world.spawn(A, Tag);
    expect(() => view.value).toThrow("after the entity was despawned");
  });

  test("one from each refuses to outlive its loop", () => {
    const { world } = worldOf(2);
    const kept = [];
    world.each(as, (a) => kept.push(a));
    expect(() => kept[0].value).toThrow("used after its loop");
  });

  test("an optional component is undefined where it is missing", () => {
    const { world, entities } = worldOf(2);
    world.add(entities[1], B({ value: 5 }));
    const seen = [];
    world.each(as.optional(B), (a, b) => seen.push([a.value, b?.value]));
    world.eachChunk(as.optional(B), (a, b) => seen.push([a.value[0], b?.value[0]]));
    expect(seen).toEqual([
      [0, undefined],
      [1, 5],
      [0, undefined],
      [1, 5],
    ]);
  });
});

describe("ids", () => {
  test("a kept id is never alive again while its slot is reused millions of times", () => {
    const world = new World();
    const kept = world.spawn(A({ value: 1 }));
    world.despawn(kept);
    let mistaken = 0;
    for (let i = 0; i < 2 ** 21 + 1; i++) {
      const entity = world.spawn(A);
      if (world.isAlive(kept)) mistaken++;
      world.despawn(entity);
    }
    expect(mistaken).toBe(0);
    expect(world.get(world.spawn(A), A).value).toBe(7);
    expect(() => world.add(kept, B)).toThrow("it was despawned");
  });

  test("a slot whose generations have run out is retired", () => {
    const slots = new Slots();
    slots.reset([], 2 ** 53 / GENERATION - 1);
    const last = slots.take(0, 0);
    slots.release(last);
    expect(slots.take(0, 0)).toBe(last + 1);
    slots.releaseRows(Float64Array.of(last + 1), 1);
    expect(slots.take(0, 0)).toBe(last + 2);
  });

  test("a world grows to four million entities", () => {
    const world = new World();
    world.spawnBatch(4_000_000, [A]);
    expect(world.get(world.spawn(A({ value: 1 })), A).value).toBe(1);
    expect(world.count(as)).toBe(4_000_001);
  });

  test("spawn order stays with an entity, and the version tells when rows changed", () => {
    const { world, entities } = worldOf(3);
    const versions = [world.version(as)];
    world.spawn(B);
    world.get(entities[0], A).value++;
    expect(world.version(as)).toBe(versions[0]);
    for (const change of [() => world.despawn(entities[0]), () => world.add(entities[1], Tag), () => world.spawn(A)]) {
      change();
      versions.push(world.version(as));
    }
    expect(new Set(versions).size).toBe(4);
    const order = (entity) => world.chunkOf(entity).spawnOrder[world.rowOf(entity)];
    expect(world.entities(as).map(order).sort()).toEqual([1, 2, 4]);
  });
});

describe("hierarchy", () => {
  test.each(["wide", "deep"])("a %s family of 50,000 goes with its root", (shape) => {
    const world = new World();
    const bystander = world.spawn();
    const root = world.spawn();
    let parent = root;
    for (let i = 0; i < 50_000; i++) {
      const child = world.spawn(ChildOf({ parent }));
      if (shape === "deep") parent = child;
    }
    world.despawn(root);
    expect(world.entities(query())).toEqual([bystander]);
    expect(world.internals.hierarchy.children.size).toBe(0);
  });

  test("a cycle or a dead parent is refused", () => {
    const world = new World();
    const top = world.spawn();
    const bottom = world.spawn(ChildOf({ parent: world.spawn(ChildOf({ parent: top })) }));
    expect(() => world.add(top, ChildOf({ parent: bottom }))).toThrow("its own ancestor");
    expect(() => world.add(bottom, ChildOf({ parent: bottom }))).toThrow("its own ancestor");
    expect(() => Object.assign(world.get(bottom, ChildOf), { parent: top })).toThrow("cannot be assigned");
    expect(world.parentOf(top)).toBeUndefined();
    world.despawn(top);
    expect(() => world.spawn(ChildOf({ parent: top }))).toThrow("needs a living parent");
  });
});

test("hundreds of component types churn in bounded memory", () => {
  const types = Array.from({ length: 200 }, (_, i) => component(`Churn${i}`, { value: i32(i) }));
  const { world, entities } = worldOf(1);
  const [entity] = entities;
  const held = new Set();
  let version = -1;
  for (let step = 0; step < 4000; step++) {
    const type = types[Number(Bun.hash(`${step}`) % 200n)];
    if (held.size > 8) world.remove(entity, held.values().next().value);
    if (held.size > 8) held.delete(held.values().next().value);
    else if (!held.has(type)) world.add(entity, held.add(type) && type);
    else continue;
    expect(world.version(as)).toBeGreaterThan(version);
    version = world.version(as);
  }
  expect(new Set(types.filter((type) => world.count(query(A, type)) === 1))).toEqual(held);
  for (const type of held) expect(world.get(entity, type).value).toBe(types.indexOf(type));
  expect(world.internals.storage.tables.at.length).toBeLessThan(600);
});

test("a crowd that passes through many component sets does not leave its rows behind in each", () => {
  const world = new World();
  const stragglers = Array.from({ length: 100 }, (_, value) => {
    const Phase = component(`Phase${value}`);
    world.spawnBatch(10_000, [A, Phase]);
    world.despawnAll(query(Phase));
    return world.spawn(A({ value }), Phase);
  });
  const rows = world.internals.storage.tables.list.reduce((sum, table) => sum + table.capacity, 0);
  expect(rows).toBeLessThan(200_000);
  expect(valuesOf(world, stragglers)).toEqual(stragglers.map((_, value) => value));
});
