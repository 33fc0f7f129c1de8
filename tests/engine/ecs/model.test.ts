import { expect, test } from "bun:test";
import * as fc from "fast-check";
import {
  ChildOf,
  component,
  f32,
  f64,
  i16,
  object,
  query,
  u8,
  World,
  worldHash,
} from "../../../src/engine/ecs/index.ts";
import { restoreSnapshot } from "../../../src/engine/ecs/restore.ts";
import { takeSnapshot } from "../../../src/engine/ecs/snapshot.ts";

const TYPES = [f32, f64, u8, i16, object(() => 0)].map((field, i) => component(`Model${i}`, { value: field }));

/** The obvious world: a map of maps, where every change happens at once. */
class Model {
  entities = new Map();
  parents = new Map();

  despawn(entity) {
    this.entities.delete(entity);
    this.parents.delete(entity);
    for (const child of this.childrenOf(entity)) this.despawn(child);
  }

  childrenOf(entity) {
    return [...this.entities.keys()].filter((child) => this.parents.get(child) === entity);
  }

  descends(entity, from) {
    return entity === from || (this.parents.has(entity) && this.descends(this.parents.get(entity), from));
  }

  matching(type, not) {
    return [...this.entities].filter(([, has]) => has.has(type) && !has.has(not)).map(([entity]) => entity);
  }
}

const type = fc.constantFrom(...TYPES);
const operands = { type, other: type, pick: fc.nat(40), second: fc.nat(40), value: fc.integer({ min: 1, max: 100 }) };
const SINGLE = ["spawn", "spawn", "despawn", "add", "add", "remove", "write", "adopt", "orphan"];
const single = fc.record({ ...operands, name: fc.constantFrom(...SINGLE) });
const operation = fc.record({
  ...operands,
  name: fc.constantFrom(
    ...SINGLE,
    "spawnBatch",
    "despawnAll",
    "addAll",
    "removeAll",
    "each",
    "each",
    "eachChunk",
    "reload",
  ),
  inside: fc.array(single, { maxLength: 8 }),
});

const sorted = (entities) => entities.toSorted((a, b) => a - b);

function play(operations) {
  const world = new World();
  const model = new Model();
  const issued = [];
  const born = (entity, values) => {
    expect(issued).not.toContain(entity);
    issued.push(entity);
    model.entities.set(entity, new Map(values));
  };

  function loop({ name, type, other, value, inside }) {
    const expected = new Set(model.matching(type, other));
    const visit = (entity, write) => {
      expect(expected.delete(entity)).toBe(true);
      for (const step of inside.splice(0, 3)) apply(step, step.second % 2 ? entity : undefined);
      write();
      if (model.entities.get(entity)?.has(type)) model.entities.get(entity).set(type, value);
    };
    const selected = query(type).without(other);
    if (name === "each") world.each(selected, (view, entity) => visit(entity, () => Object.assign(view, { value })));
    else {
      world.eachChunk(selected, ({ value: column }, { count, entities }) => {
        for (let i = 0; i < count; i++) if (entities[i] !== 0) visit(entities[i], () => column.fill(value, i, i + 1));
      });
    }
    expect([...expected].filter((entity) => model.entities.has(entity))).toEqual([]);
  }

  function apply(step, visited) {
    const { name, type, other, pick, second, value } = step;
    const entity = visited ?? issued.at(-1 - (pick % issued.length));
    const parent = issued[second % issued.length];
    const has = model.entities.get(entity);
    const all = model.matching(other);
    const actions = {
      spawn: () =>
        born(world.spawn(other, type({ value })), [
          [other, 0],
          [type, value],
        ]),
      spawnBatch: () => world.spawnBatch(pick % 20, [type({ value })], (made) => born(made, [[type, value]])),
      despawn() {
        expect(world.despawn(entity)).toBe(has !== undefined);
        if (has) model.despawn(entity);
      },
      add() {
        if (has?.set(type, value)) world.add(entity, type({ value }));
        else expect(() => world.add(entity, type)).toThrow("despawned");
      },
      remove: () => expect(world.remove(entity, type)).toBe(has?.delete(type) ?? false),
      write() {
        expect(world.get(entity, type)?.value).toBe(has?.get(type));
        if (has?.has(type)) world.get(entity, type).value = has.set(type, value).get(type);
      },
      adopt() {
        const adopt = () => world.add(entity, ChildOf({ parent }));
        if (!has || !model.entities.has(parent) || model.descends(parent, entity)) return expect(adopt).toThrow();
        adopt();
        model.parents.set(entity, parent);
      },
      orphan: () => expect(world.remove(entity, ChildOf)).toBe(model.parents.delete(entity)),
      despawnAll() {
        world.despawnAll(query(other));
        for (const member of all) model.despawn(member);
      },
      addAll() {
        world.addAll(query(other), type({ value }));
        for (const member of all) model.entities.get(member).set(type, value);
      },
      removeAll() {
        world.removeAll(query(other), type);
        for (const member of all) model.entities.get(member).delete(type);
      },
      each: () => loop({ ...step, inside: [...step.inside] }),
      eachChunk: () => actions.each(),
      reload() {
        const before = [worldHash(world), world.entities(query())];
        restoreSnapshot(world, JSON.parse(JSON.stringify(takeSnapshot(world))));
        expect([worldHash(world), world.entities(query())]).toEqual(before);
      },
    };
    actions[name]();
  }

  for (const step of operations) {
    apply(step);
    const found = world.entities(query(step.type).without(step.other));
    expect(sorted(found)).toEqual(sorted(model.matching(step.type, step.other)));
    expect(world.count(query(step.other))).toBe(model.matching(step.other).length);
  }
  const inWorld = (e) => [
    world.isAlive(e),
    world.parentOf(e),
    world.childrenOf(e),
    TYPES.map((t) => world.get(e, t)?.value),
  ];
  const inModel = (e) => [
    model.entities.has(e),
    model.parents.get(e),
    model.childrenOf(e),
    TYPES.map((t) => model.entities.get(e)?.get(t)),
  ];
  expect(issued.map(inWorld)).toEqual(issued.map(inModel));
}

test("the world agrees with a naive model after any operations, inside loops or not", () => {
  fc.assert(fc.property(fc.array(operation, { maxLength: 60, size: "max" }), play), {
    seed: Number(process.env.MODEL_SEED ?? 1),
    numRuns: Number(process.env.MODEL_RUNS ?? 250),
  });
}, 600_000);
