import { expect, test } from "bun:test";
import { vec3 } from "gl-matrix";
import {
  bool,
  component,
  customField,
  entityRef,
  f32,
  f64,
  float3,
  i8,
  i16,
  i32,
  object,
  prefab,
  query,
  resource,
  str,
  u8,
  u16,
  u32,
  World,
} from "../../../src/engine/ecs/index.ts";

const Position = component("Position", { x: f32, y: f32(2) });
const Bag = component("Bag", { items: object(() => []) });
const Tag = component("Tag");
const colour = customField({
  column: u32(0xffffffff),
  encode(css) {
    const packed = Bun.color(css, "number");
    if (packed === null) throw new Error(`"${css}" is not a colour`);
    return packed;
  },
  decode: (packed) => `#${packed.toString(16).padStart(6, "0")}`,
});
const Paint = component("Paint", { width: f32, tint: colour, edge: colour("blue") });

test("every kind of field keeps its value when the entity moves to another table", () => {
  const All = component("All", {
    f32,
    f64,
    i8,
    i16,
    i32,
    u8,
    u16,
    u32,
    bool,
    str,
    entityRef,
    float3,
    list: object(() => []),
  });
  const world = new World();
  const other = world.spawn(All);
  const values = {
    f32: 0.5,
    f64: 0.1,
    i8: -128,
    i16: -32768,
    i32: -(2 ** 31),
    u8: 255,
    u16: 65535,
    u32: 2 ** 32 - 1,
    bool: true,
    str: "é",
    entityRef: other,
    float3: new Float32Array([1, 2, 3]),
    list: [1],
  };
  const entity = world.spawn(All(values));
  world.add(entity, Tag);
  expect(world.get(entity, All).toJSON()).toEqual(values);
  expect(world.get(other, All)).toMatchObject({ f64: 0, bool: false, str: "", entityRef: undefined, list: [] });
});

test("fields that are not given take their defaults, also when a component is replaced", () => {
  const world = new World();
  const entity = world.spawn(Position({ x: 1, y: 9 }));
  world.add(entity, Position({ x: 3 }));
  expect(world.get(entity, Position)).toMatchObject({ x: 3, y: 2 });
});

test("gl-matrix works on a vector in place, and reading it again allocates no new view", () => {
  const Body = component("Body", { at: float3, speed: float3([1, 2, 3]) });
  const world = new World();
  world.spawnBatch(2, [Body]);
  const seen = new Set();
  for (let step = 0; step < 2; step++)
    world.each(query(Body), (body) => seen.add(vec3.add(body.at, body.at, body.speed)));
  expect([...seen].map((at) => [...at])).toEqual([
    [2, 4, 6],
    [2, 4, 6],
  ]);
  expect(() => world.spawn(Body({ at: [1, 2] }))).toThrow("Body.at takes 3 numbers");
});

test("a custom field is written as its type and stored as a number", () => {
  const world = new World();
  const plain = world.spawn(Paint);
  const paint = world.get(world.spawn(Paint({ tint: "#f80" })), Paint);
  expect(paint.tint).toBe("#ff8800");
  paint.tint = "red";
  const { tint, edge } = world.chunkOf(plain).columns(Paint);
  expect([tint[0], tint[1], edge[0]]).toEqual([0xffffffff, 0xff0000, 0x0000ff]);
});

test("a refused value changes nothing", () => {
  const world = new World();
  const entity = world.spawn(Paint({ width: 1 }));
  const bad = Paint({ width: 5, tint: "nope" });
  expect(() => world.spawn(Position, bad)).toThrow("not a colour");
  expect(() => world.spawnBatch(3, [bad])).toThrow("not a colour");
  expect(() => world.spawn(prefab(Tag).withChildren(prefab(bad)))).toThrow("not a colour");
  expect(() => world.add(entity, bad)).toThrow("not a colour");
  expect(world.entities(query())).toEqual([entity]);
  expect(world.get(entity, Paint).width).toBe(1);
});

test("misuse is named with its remedy", () => {
  const world = new World();
  const entity = world.spawn(Position({ x: 4 }));
  const view = world.get(entity, Position);
  expect(() => world.spawn(Position({ z: 1 }))).toThrow('Position has no field "z". Its fields are x, y.');
  expect(() => world.spawn(Position({ ...view }))).toThrow("Write Position(view)");
  expect(world.get(world.spawn(Position(view)), Position).x).toBe(4);
  expect(() => world.spawn(component("Position"))).toThrow('Two different components are named "Position"');
  expect(() => world.spawn({ x: 1 })).toThrow("Expected a component");
  expect(() => world.each(Position, () => {})).toThrow("Expected a query");
  expect(() => world.spawnBatch(1.5, [])).toThrow("whole number");
  expect(() => world.spawnBatch(2 ** 24, [])).toThrow("at most 16777215 entities");
  expect(() => world.single(query(Position).without(Tag))).toThrow("query(Position).without(Tag) has 2");
  expect(() => query(undefined)).toThrow("Expected a component");
  expect(() => component("Bad", { x: 1 })).toThrow("Bad.x is not a field type");
  expect(() => component("Bad", { "a;b": f32 })).toThrow('a field named "a;b"');
  expect(() => component({ x: f32 })).toThrow("needs a name");
});

test("prefabs are overridden field by field, spawn their children, and share no objects", () => {
  const Ship = prefab(Position({ x: 1, y: 5 }), Bag({ items: ["map"] })).withChildren(prefab(Tag));
  const world = new World();
  const first = world.spawn(prefab(Ship, Tag), Position({ x: 7 }));
  const second = world.spawn(Ship);
  world.get(first, Bag).items.push("key");
  expect(world.get(first, Position)).toMatchObject({ x: 7, y: 5 });
  expect(world.get(second, Bag).items).toEqual(["map"]);
  expect(world.childrenOf(first).map((child) => world.has(child, Tag))).toEqual([true]);
});

test("batches give each entity its own objects", () => {
  const world = new World();
  world.spawnBatch(2, [Bag({ items: [1] })]);
  world.spawnBatch(2, [Tag], (entity, index) => world.add(entity, Position({ x: index })));
  world.addAll(query(Tag), Bag({ items: [1] }));
  expect(new Set(world.entities(query(Bag)).map((entity) => world.get(entity, Bag).items)).size).toBe(4);
  expect(world.entities(query(Position)).map((entity) => world.get(entity, Position).x)).toEqual([0, 1]);
});

test("two worlds share definitions and nothing else", () => {
  const Score = resource("Score", () => ({ points: 0 }));
  const [a, b] = [new World(), new World()];
  const positions = query(Position);
  a.spawn(Tag, Position);
  a.resource(Score).points = 3;
  expect([a.count(positions), b.count(positions)]).toEqual([1, 0]);
  expect([a.resource(Score).points, b.resource(Score).points]).toEqual([3, 0]);
});

test("a resource with no default has to be set first", () => {
  const Level = resource("Level");
  const world = new World();
  expect(() => world.resource(Level)).toThrow("Level has no value");
  world.setResource(Level, 2);
  expect(world.resource(Level)).toBe(2);
  expect(() => world.setResource(resource("Level"), 1)).toThrow('Two different resources are named "Level"');
  expect(() => resource("Score", { points: 0 })).toThrow("pass a function");
});
