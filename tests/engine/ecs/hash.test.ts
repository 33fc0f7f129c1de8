import { expect, test } from "bun:test";
import {
  ChildOf,
  component,
  entityRef,
  f32,
  float2,
  object,
  resource,
  str,
  Transient,
  transient,
  World,
  worldHash,
} from "../../../src/engine/ecs/index.ts";

class Clock {
  ticks = 0;
  self = this;
}

const Unit = component("Unit", {
  x: f32,
  at: float2,
  name: str,
  foe: entityRef,
  clock: object(() => new Clock()),
  flash: transient(f32),
});
const Boss = component("Boss");
const Outline = component("Outline", { width: f32 }, { transient: true });
const Wave = resource("Wave", () => ({ number: 1 }));
const Window = resource("Window", () => ({ width: 0 }), { transient: true });

function hashAfter(change = () => {}, prelude = () => {}) {
  const world = new World();
  prelude(world);
  const first = world.spawn(Unit({ x: 1 }));
  const second = world.spawn(Unit({ foe: first }));
  change({ world, first, second, unit: world.get(second, Unit) });
  return worldHash(world);
}

test("every change to the simulation changes the hash", () => {
  const changes = [
    () => {},
    ({ unit }) => unit.x++,
    ({ unit }) => unit.at[1]++,
    ({ unit }) => unit.clock.ticks++,
    ({ unit }) => Object.assign(unit, { name: "a" }),
    ({ unit, second }) => Object.assign(unit, { foe: second }),
    ({ world, first }) => world.add(first, Boss),
    ({ world, second }) => world.add(second, Boss),
    ({ world, second }) => world.despawn(second),
    ({ world }) => world.resource(Wave).number++,
  ];
  expect(new Set(changes.map((change) => hashAfter(change))).size).toBe(changes.length);
});

test("nothing else does", () => {
  const changes = [
    ({ unit }) => unit.flash++,
    ({ world, first }) => world.add(first, Outline),
    ({ world }) => world.spawn(Outline),
    ({ world }) => world.spawn(Unit, ChildOf({ parent: world.spawn(Unit, Transient) })),
    ({ world }) => world.resource(Window).width++,
    ({ world }) => world.resource(Wave),
  ];
  expect(changes.map((change) => hashAfter(change))).toEqual(changes.map(() => hashAfter()));
  expect(hashAfter(undefined, (world) => world.spawn(Boss, Transient))).toBe(hashAfter());
});
