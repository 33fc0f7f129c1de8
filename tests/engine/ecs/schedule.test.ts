import { describe, expect, test } from "bun:test";
import { component, event, f32, float2, query, SystemError, state, World } from "../../../src/engine/ecs/index.ts";
import { Schedule } from "../../../src/engine/ecs/schedule.ts";

function game() {
  const world = new World();
  const schedule = new Schedule({ stages: ["startup", "fixed", "update"], repeating: ["fixed", "update"] });
  const run = (stage) => schedule.run(stage, { world });
  const frame = (steps = 1) => {
    for (let step = 0; step < steps; step++) run("fixed");
    run("update");
  };
  const log = [];
  const logs = (name) => Object.defineProperty(() => log.push(name), "name", { value: name });
  return { world, schedule, run, frame, log, logs };
}

describe("systems", () => {
  test("run as added, unless before, after or a phase says otherwise", () => {
    const { schedule, run, log, logs } = game();
    const [a, b, c, d, e, f] = [..."abcdef"].map(logs);
    schedule.add("update", f, { phase: "last" }).add("update", d, { after: "c" }).add("update", [c, e]);
    schedule.add("update", b, { before: c }).add("update", a, { phase: "first" });
    run("update");
    expect(log.join("")).toBe("abcdef");
  });

  test("run only while their conditions hold, and are timed on request", () => {
    const { schedule, frame, log, logs } = game();
    schedule.timed = true;
    schedule.add("fixed", logs("twice"), { when: [() => true, () => log.length < 2] });
    frame(5);
    expect(schedule.timings).toMatchObject([{ name: "twice", stage: "fixed", runs: 2 }]);
    expect(schedule.timings[0].totalMs).toBeGreaterThan(0);
  });

  test("are named by their errors, which stay expected if they were", () => {
    const { schedule, run } = game();
    const cause = Object.assign(new Error("no such file"), { expected: true });
    schedule.add("startup", function loadLevel() {
      throw cause;
    });
    expect(() => run("startup")).toThrow(SystemError);
    expect(() => run("startup")).toThrow(
      expect.objectContaining({ message: 'System "loadLevel" failed in startup: no such file', cause, expected: true }),
    );
    expect(schedule.current).toBeUndefined();
  });

  test("that cannot be run are refused", () => {
    const { schedule, run, logs } = game();
    expect(() => schedule.add("updat", () => {})).toThrow("The stages are startup, fixed, update");
    expect(() => schedule.add("update", undefined)).toThrow("not a function");
    expect(() => schedule.add("update", async function load() {})).toThrow('"load" is async');
    schedule.add("update", logs("a"), { after: "b" }).add("update", logs("b"), { after: "a" });
    expect(() => run("update")).toThrow("a after b after a");
    schedule.add("fixed", logs("c"), { before: "a" });
    expect(() => run("fixed")).toThrow('"a", which is not in fixed');
  });
});

const Ping = event("Ping");
const Health = component("Health", { points: f32, at: float2 });
const STEPS = [0, 0, 3, 1, 0, 3, 3, 0, 1, 1, 1];

describe.each(["fixed", "update"])("what happens in %s", (source) => {
  test.each([
    ["an event", (world, entity) => world.emit(Ping, entity), (world) => world.read(Ping)],
    ["an addition", (world, entity) => world.add(entity, Health), (world) => world.entities(query().added(Health))],
    [
      "a change",
      (world, entity) => world.get(entity, Health).at[1]++,
      (world) => world.entities(query().changed(Health)),
    ],
    ["a removal", (world, entity) => world.despawn(entity), (world) => world.removed(Health)],
  ])("%s is seen once by each reader, whether a frame has 0 or 3 steps", (kind, cause, look) => {
    const { world, schedule, frame } = game();
    const entities = Array.from({ length: 6 }, () => (kind === "an addition" ? world.spawn() : world.spawn(Health)));
    const waiting = [];
    const seen = [];
    for (const stage of ["fixed", "update"]) {
      for (const phase of ["first", "last"]) {
        const list = [];
        seen.push(list);
        schedule.add(stage, () => list.push(...look(world)), { phase });
      }
    }
    schedule.add(source, () => waiting.length > 0 && cause(world, waiting.shift()));
    frame();
    for (const list of seen) list.length = 0;
    waiting.push(...entities);
    for (const steps of STEPS) frame(steps);
    for (const list of seen) expect(list.sort()).toEqual(entities);
  });
});

describe("events", () => {
  test("wait for a fixed system that has never run", () => {
    const { world, schedule, frame, log } = game();
    schedule.add("fixed", () => log.push(...world.read(Ping)));
    world.emit(Ping, "early");
    for (const steps of [0, 0, 0, 3]) frame(steps);
    expect(log).toEqual(["early"]);
  });

  test("are the same for a condition and for each read of one run", () => {
    const { world, schedule, frame, log } = game();
    schedule.add("update", () => log.push(...world.read(Ping), ...world.read(Ping)), {
      when: () => world.read(Ping).length > 0,
    });
    world.emit(Ping, 1);
    frame();
    frame();
    expect(log).toEqual([1, 1]);
  });

  test("that a system missed stay missed, however steps fall into frames", () => {
    const { world, schedule, frame, log } = game();
    let step = 0;
    schedule.add("fixed", () => world.emit(Ping, ++step));
    schedule.add("fixed", () => log.push(...world.read(Ping)), { when: () => step === 5 });
    frame(5);
    expect(log).toEqual([4, 5]);
  });

  test("are forgotten once every stage has seen them, and do not pile up in a pause", () => {
    const { world, frame } = game();
    world.emit(Ping, 0);
    frame();
    expect(world.read(Ping)).toEqual([]);
    for (let paused = 0; paused < 3000; paused++) {
      for (let i = 0; i < 100; i++) world.emit(Ping, i);
      frame(0);
    }
    expect(world.read(Ping).length).toBeWithin(65_536, 132_000);
  });
});

describe("change detection", () => {
  test("sees writes through columns, and not writes of the same value", () => {
    const world = new World();
    const changed = query(Health).changed(Health);
    const entities = [world.spawn(Health), world.spawn(Health)];
    expect(world.entities(changed)).toEqual(entities);
    world.eachChunk(query(Health), ({ points }) => points.set([0, 5]));
    const seen = [];
    world.each(changed, (health) => seen.push(health.points));
    expect(seen).toEqual([5]);
    expect(() => world.eachChunk(changed, () => {})).toThrow("Use world.each()");
  });

  test("sees a component that was removed and added again between two looks", () => {
    const world = new World();
    const entity = world.spawn(Health);
    const looks = [query().added(Health), query().changed(Health)];
    for (const look of looks) world.count(look);
    world.removeAll(query(), Health);
    world.addAll(query(), Health);
    for (const look of looks) expect(world.entities(look)).toEqual([entity]);
  });
});

describe("states", () => {
  const Mode = state("Mode", ["menu", "playing", "paused"]);

  function modal() {
    const made = game();
    for (const name of Mode.names)
      made.schedule.add(Mode.enter(name), made.logs(`+${name}`)).add(Mode.exit(name), made.logs(`-${name}`));
    return made;
  }

  test("change between steps, with exit before enter", () => {
    const { world, schedule, frame, log, logs } = modal();
    schedule
      .add("fixed", () => world.setState(Mode, "playing"))
      .add("fixed", logs("play"), { when: Mode.is("playing") });
    frame(3);
    expect(log).toEqual(["+menu", "-menu", "+playing", "play", "play"]);
  });

  test("begin in the one that startup asks for", () => {
    const { world, frame, log } = modal();
    world.setState(Mode, "playing");
    frame();
    expect(log).toEqual(["+playing"]);
  });

  test("take their entities with them", () => {
    const { world, frame } = game();
    const go = (name, options) => {
      world.setState(Mode, name, options);
      frame();
    };
    go("playing");
    const entities = [
      world.spawn(Mode.during("playing", "paused")),
      world.spawn(Mode.during("playing")),
      world.spawn(),
    ];
    const alive = () => entities.map((entity) => world.isAlive(entity));
    go("paused");
    expect(alive()).toEqual([true, false, true]);
    go("paused", { restart: true });
    expect(alive()).toEqual([false, false, true]);
  });

  test("refuse an unknown name and an endless chain", () => {
    const { world, schedule, frame } = game();
    expect(() => world.setState(Mode, "over")).toThrow("Its states are menu, playing, paused");
    schedule.add(Mode.enter("menu"), () => world.setState(Mode, "menu", { restart: true }));
    expect(frame).toThrow("never comes to rest");
  });
});
