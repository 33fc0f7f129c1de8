import { afterAll, describe, expect, test } from "bun:test";
import { mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  ChildOf,
  component,
  f32,
  f64,
  object,
  query,
  resource,
  str,
  Transient,
  World,
  worldHash,
} from "../../../src/engine/ecs/index.ts";
import { Schedule } from "../../../src/engine/ecs/schedule.ts";
import { VERSION } from "../../../src/engine/save/file.ts";
import { dataFolderOn } from "../../../src/engine/save/folder.ts";
import { Saves } from "../../../src/engine/save/index.ts";
import { Transform } from "../../../src/engine/transform/index.ts";
import { Hero, Hunter, heroValues, Images, Level, Score, sampleWorld } from "./sample.ts";

const root = mkdtempSync(join(tmpdir(), "framewheel saves é-"));
afterAll(() => rmSync(root, { recursive: true }));
const newSaves = () => new Saves(mkdtempSync(join(root, "game-")));
const fixtures = new Saves(join(import.meta.dir, "fixtures"));
const clean = readFileSync(join(fixtures.folder, `v${VERSION}.world.json`), "utf8");

function savesHolding(content) {
  const saves = newSaves();
  writeFileSync(join(saves.folder, "slot.world.json"), content);
  return saves;
}

function roundTrip(world, into = new World()) {
  const saves = newSaves();
  saves.save("slot", world);
  return { into, ...saves.load("slot", into) };
}

test.each(Array.from({ length: VERSION }, (_, i) => `v${i + 1}`))("the %s fixtures load", (name) => {
  const world = new World();
  world.resource(Images).push("takes the id that the hero's image had.png");
  expect(fixtures.load(name, world).dropped).toEqual([]);
  const [hero, at, entity] = world.single(query(Hero, Transform));
  const [child] = world.childrenOf(entity);
  expect(hero.toJSON()).toEqual(heroValues());
  expect([at.x, world.resource(Score).points, world.get(child, Hunter).prey]).toEqual([1.5, 40, entity]);
  expect(worldHash(world)).toBe(worldHash(sampleWorld()));
  new Schedule({ stages: ["fixed"], repeating: ["fixed"] }).run("fixed", { world });
  expect([world.state(Level), world.isAlive(child)]).toEqual(["cave", false]);
  expect(fixtures.readValue(name, { best: 0, volume: 1 })).toEqual({ best: 1200, by: "Zoë", volume: 1 });
});

test("a new save is what the newest fixture holds", () => {
  const saves = newSaves();
  saves.save("slot", sampleWorld());
  expect(readFileSync(join(saves.folder, "slot.world.json"), "utf8")).toBe(clean);
});

test("a load replaces what happened since, and ids from then are never alive again", () => {
  const saves = newSaves();
  const world = new World();
  const kept = world.spawn(Hunter);
  saves.save("slot", world);
  world.despawn(kept);
  const later = [world.spawn(), world.spawn()];
  world.resource(Score).points = 9;
  saves.load("slot", world);
  expect([world.entities(query()), world.resource(Score).points]).toEqual([[kept], 0]);
  world.despawn(kept);
  world.spawnBatch(5, []);
  expect(later.filter((entity) => world.isAlive(entity))).toEqual([]);
});

test("a reference to a despawned entity stays dead in another world", () => {
  const source = new World();
  const prey = source.spawn();
  const hunter = source.spawn(Hunter({ prey }));
  source.despawn(prey);
  const { into } = roundTrip(source);
  into.spawnBatch(5, []);
  expect(into.isAlive(into.get(hunter, Hunter).prey)).toBe(false);
});

test("a loaded world iterates in the order of the saved one", () => {
  const source = new World();
  source.spawn(Transform);
  source.spawn(Hunter);
  const other = new World();
  other.spawn(Hunter);
  expect(roundTrip(source, other).into.entities(query())).toEqual(source.entities(query()));
});

test("systems see a load as removals and additions", () => {
  const world = sampleWorld();
  const added = query().added(Hunter);
  const hunters = world.entities(added);
  world.removed(Hunter);
  roundTrip(world, world);
  expect([world.removed(Hunter).toSorted(), world.entities(added)]).toEqual([hunters.toSorted(), hunters]);
});

test("transient things are not saved", () => {
  const Glow = component("Glow", { level: f32 }, { transient: true });
  const world = new World();
  const kept = world.spawn(Hunter, Glow);
  world.spawn(Hunter, ChildOf({ parent: world.spawn(Transient) }));
  const { into } = roundTrip(world);
  expect([into.entities(query()), into.has(kept, Glow)]).toEqual([[kept], false]);
});

test("fields and components that were added, removed or retyped since load sensibly", () => {
  const old = new World();
  old.spawn(component("Door", { width: f32, key: f32, creak: f32 })({ width: 2, key: 7 }), component("Draught"));
  old.setResource(resource("Options"), { sound: { music: 0.5 } });
  old.setResource(resource("Lives"), 3);
  const Door = component("Door", { height: f32(4), width: f64, key: str("none") });
  component("Draught", {}, { transient: true });
  const Options = resource("Options", () => ({ sound: { music: 1, effects: 1 } }));
  const Lives = resource("Lives", () => ({ left: 5 }));
  const { into, dropped } = roundTrip(old);
  expect(into.single(query(Door))[0].toJSON()).toEqual({ height: 4, width: 2, key: "none" });
  expect([into.resource(Options), into.resource(Lives)]).toEqual([{ sound: { music: 0.5, effects: 1 } }, { left: 5 }]);
  expect(dropped.toSorted()).toEqual(["Door.creak", "Door.key", "Draught", "Lives"]);
});

test("a class instance needs a persistence, and the error says whose it is", () => {
  const world = new World();
  const persistence = { save: (url) => url.href, load: (href) => new URL(href) };
  const Link = component("Link", { to: object(() => new URL("game:a"), persistence) });
  const entity = world.spawn(Link({ to: new URL("game:b") }));
  expect(roundTrip(world).into.get(entity, Link).to.href).toBe("game:b");
  world.spawn(Hero({ bag: { link: new URL("game:c") } }));
  expect(() => roundTrip(world)).toThrow("Hero.bag cannot be saved: it holds an instance of URL");
});

test("a world is neither saved nor loaded inside a loop", () => {
  const world = sampleWorld();
  expect(() => world.each(query(Hero), () => newSaves().save("slot", world))).toThrow("after the loop");
  expect(() => world.each(query(Hero), () => fixtures.load("v1", world))).toThrow("after the loop");
});

describe("a bad file is refused by name, and the world is untouched", () => {
  const edited = (edit) => {
    const { checksum: _, ...file } = JSON.parse(clean);
    edit(file.data, ...file.data.chunks);
    return JSON.stringify(file);
  };
  test.each([
    ["empty", "", "cut short"],
    ["truncated", clean.slice(0, 300), "cut short"],
    ["one digit changed", clean.replace('"points":40', '"points":41'), "checksum"],
    ["something else", "null", "not a framewheel-world file"],
    ["newer", clean.replace(`"version":${VERSION}`, '"version":999'), "version 999"],
    ["repeated entity", edited((data, child) => data.chunks.push(child)), "wrong or repeated"],
    ["short column", edited((_, child) => child.components.Hunter.speed.values.pop()), "Hunter.speed lacks values"],
    [
      "text for a number",
      edited((_, child) => child.components.Hunter.speed.values.fill("fast")),
      '"fast" is not a number',
    ],
    ["lost parent", edited((_, child) => child.components.ChildOf.parent.values.fill(77)), "parent 77 is missing"],
    ["cycle", edited((_, child) => child.components.ChildOf.parent.values.fill(child.entities[0])), "own ancestor"],
    ["lost asset", edited((_, __, hero) => hero.components.Hero.image.values.fill("gone.png")), "Hero.image: gone.png"],
    [
      "lost state",
      edited((data) => Object.assign(data.resources["Level.state"], { current: "sea" })),
      'no state "sea"',
    ],
  ])("%s", (kind, content, cause) => {
    const saves = savesHolding(content);
    const world = new World();
    const entity = world.spawn(Hunter({ speed: 8 }));
    const hash = worldHash(world);
    const load = () => saves.load("slot", world);
    expect(load).toThrow(cause);
    expect(load).toThrow(join(saves.folder, "slot.world.json"));
    expect(load).toThrow(expect.objectContaining({ expected: true, reason: kind === "newer" ? "newer" : "damaged" }));
    expect([worldHash(world), world.entities(query())]).toEqual([hash, [entity]]);
  });

  test("huge", () => {
    const saves = savesHolding("");
    truncateSync(join(saves.folder, "slot.world.json"), 2 ** 30 + 1);
    expect(() => saves.load("slot", new World())).toThrow("limit of 1 GiB");
  });
});

test.each([
  ["a byte-order mark", `\ufeff${clean}`],
  ["UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(clean, "utf16le").swap16()],
  ["indentation and CRLF", JSON.stringify(JSON.parse(clean), null, 2).replaceAll("\n", "\r\n")],
])("a file with %s loads the same", (_, content) => {
  const world = new World();
  savesHolding(content).load("slot", world);
  expect(worldHash(world)).toBe(worldHash(sampleWorld()));
});

test.skipIf(process.platform === "win32")(
  "a disk that fills up in the middle of a save leaves the last one whole",
  () => {
    const saves = newSaves();
    saves.writeValue("best", 1);
    const script = `import { Saves } from ${JSON.stringify(Bun.resolveSync("../../../src/engine/save/index.ts", import.meta.dir))};
    try { new Saves(process.env.FOLDER).writeValue("best", "x".repeat(1e6)); } catch (error) { console.log(error.reason); }`;
    const command = ["sh", "-c", 'trap "" XFSZ; ulimit -f 64; exec "$0" -e "$1"', process.execPath, script];
    const { stdout } = Bun.spawnSync(command, { env: { ...process.env, FOLDER: saves.folder } });
    expect([`${stdout}`, saves.readValue("best", 0), readdirSync(saves.folder)]).toEqual([
      "disk\n",
      1,
      ["best.value.json"],
    ]);
  },
);

test("any name is a slot inside the folder", () => {
  const saves = new Saves(join(root, "not", "yet"));
  const names = ["../up", "100%20", "a\\b: c?", "con", "é"];
  expect([saves.list(), saves.readValue("best", 7)]).toEqual([[], 7]);
  for (const name of names) saves.save(name, new World());
  expect(saves.list()).toEqual(names);
  saves.delete("con");
  expect([saves.has("con"), saves.has("é")]).toEqual([false, true]);
  expect(() => saves.load("con", new World())).toThrow('There is no save "con"');
});

test.each([
  ["linux", "/home/a", {}, "/home/a/.local/share/Pong%3a 2"],
  ["linux", "/home/a", { XDG_DATA_HOME: "/data" }, "/data/Pong%3a 2"],
  ["linux", "/home/a", { XDG_DATA_HOME: "data" }, "/home/a/.local/share/Pong%3a 2"],
  ["darwin", "/Users/a", {}, "/Users/a/Library/Application Support/Pong%3a 2"],
  ["win32", "C:\\Users\\a", { APPDATA: "D:\\Roaming" }, "D:\\Roaming\\Pong%3a 2"],
])("the data folder on %s at %s with %j", (platform, home, env, folder) => {
  expect(dataFolderOn({ platform, home, env }, "Pong: 2")).toBe(folder);
});
