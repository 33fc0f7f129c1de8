import { describe, expect, test } from "bun:test";
import { renameSync, rmSync } from "node:fs";
import { App, AssetError, query, Sprite, Transform } from "framewheel";
import { testGame } from "framewheel/testing";
import { ENCODINGS, gameFolder, png } from "./files.ts";

const dot = png(1, 1, () => [255, 0, 0]);
const note = { name: "note", load: (file) => file.text() };
/** Each line names another list, or a note. */
const list = {
  name: "list",
  load: (file) =>
    Promise.all(
      file
        .text()
        .split("\n")
        .map((name) => file.load(name.endsWith(".list") ? list : note, name)),
    ),
};

/** A kind whose loads end when the test says so. */
function gated() {
  const gates = [];
  const type = { name: "gated", load: (file) => new Promise((done) => gates.push(() => done(file.text()))) };
  const started = async (count) => {
    while (gates.length < count) await Bun.sleep(1);
  };
  return { type, gates, started };
}

describe("paths", () => {
  test.each([
    ["my art/héros.png", "my art/héros.png"],
    ["art/a.png", "art\\a.png"],
    ["assets/a.png", "./a.png"],
    ["é.png".normalize("NFD"), "é.png"],
    ["é.png", "é.png".normalize("NFD")],
    ["100% #1?.png", "100% #1?.png"],
  ])("%s is found as %s", async (name, asked) => {
    using game = gameFolder({ [name]: dot });
    expect((await game.assets.image(asked).ready).width).toBe(1);
  });

  test("what is not found says why", async () => {
    using game = gameFolder({ "Art/Hero.PNG": dot });
    await expect(game.assets.image("art/hero.png").ready).rejects.toThrow(
      '"Art/Hero.PNG", which differs in letter case',
    );
    await expect(game.assets.image("Art").ready).rejects.toThrow('"Art" was not found');
    await expect(game.assets.image("Art/Hero.PNG/x").ready).rejects.toThrow("was not found");
    await expect(game.assets.image("https://example.invalid/a.png").ready).rejects.toThrow("is a URL");
    expect(() => game.assets.image(undefined)).toThrow("Give the path");
  });

  test("start from the file that makes the app, not from the working folder", async () => {
    await using game = await testGame(new App(), { graphics: false });
    expect(await game.context.assets.load(note, "files.ts").ready).toContain("gameFolder");
  });

  test("that mean the same give one handle", () => {
    using game = gameFolder({ "a.png": dot });
    const { assets } = game;
    expect(assets.image("x/../a.png")).toBe(assets.image("a.png", { filter: undefined }));
    expect(assets.image("a.png", { grid: [1, 1], margin: 0 })).toBe(assets.image("a.png", { margin: 0, grid: [1, 1] }));
    expect(assets.image("a.png", { grid: [1, 1] })).not.toBe(assets.image("a.png"));
  });
});

test.each(Object.entries(ENCODINGS))("text with %s", async (_, encode) => {
  using game = gameFolder({ a: encode("é\nb"), b: encode("地図") });
  expect(await game.assets.load(note, "b").ready).toBe("地図");
  expect(await game.assets.load(note, "a").ready).toBe("é\nb");
});

test("text in a legacy code page is refused rather than garbled", async () => {
  using game = gameFolder({ a: Buffer.from("café", "latin1") });
  await expect(game.assets.load(note, "a").ready).rejects.toThrow("Save it as UTF-8");
});

test("progress never goes back, although a load asks for more", async () => {
  using game = gameFolder({ a: "", b: "", c: "", d: "", e: "" });
  const { assets } = game;
  const { type, gates, started } = gated();
  const late = {
    name: "late",
    load: (file) => type.load(file).then(() => Promise.all([..."cde"].map((it) => file.load(type, it)))),
  };
  assets.load(late, "a");
  expect([assets.pending, assets.progress]).toEqual([1, 0]);
  await assets.load(note, "b").ready;
  expect(assets.progress).toBe(0.5);
  await started(1);
  gates[0]();
  await started(4);
  expect([assets.pending, assets.progress]).toEqual([4, 0.5]);
  for (const open of gates) open();
  await assets.store.settle();
  expect([assets.pending, assets.progress]).toEqual([0, 1]);
});

describe("release", () => {
  test("frees parts that nothing else wants, and asking again loads again", async () => {
    using game = gameFolder({ "a.list": "own\nshared", own: "1", shared: "2" });
    const whole = game.assets.load(list, "a.list");
    const [own, shared] = await whole.ready;
    expect(game.assets.load(note, "shared")).toBe(shared);
    whole.release();
    expect([whole.loaded, own.loaded, shared.loaded]).toEqual([false, false, true]);
    expect(() => own.value).toThrow("was released");
    expect(game.assets.store.files).toEqual([game.path("shared")]);
    await game.assets.load(list, "a.list").ready;
    expect(own.value).toBe("1");
  });

  test("during a load leaves nothing behind, and no failure", async () => {
    using game = gameFolder({ "a.list": "own", own: "1" });
    game.assets.load(list, "a.list").release();
    game.assets.load(list, "missing").release();
    await game.assets.store.settle();
    game.assets.store.throwFailure();
    expect(game.assets.store.byId.filter((asset) => asset?.loaded)).toEqual([]);
  });
});

describe("a failure", () => {
  test("ends the game, unless the game awaits it", async () => {
    using folder = gameFolder();
    const app = (system) => new App({ folder: folder.root }).add("startup", system);
    const ignoring = app(({ assets }) => void assets.image("gone.png"));
    await expect(testGame(ignoring, { graphics: false })).rejects.toThrow('"gone.png" was not found');
    const caught = [];
    const handling = app(({ assets }) => void assets.image("gone.png").ready.catch((error) => caught.push(error)));
    await using game = await testGame(handling, { graphics: false });
    await game.step();
    expect(caught).toEqual([expect.any(AssetError)]);
  });

  test("comes of files that need each other, and of a loader that returns nothing", async () => {
    using game = gameFolder({ "a.list": "b.list", "b.list": "a.list" });
    await expect(game.assets.load(list, "a.list").ready).rejects.toThrow("need each other");
    await expect(game.assets.load({ name: "void", load() {} }, "a.list").ready).rejects.toThrow("returned nothing");
  });
});

describe("reload", () => {
  test("follows a save by rename, and keeps the last good content through a half-written file", async () => {
    using game = gameFolder({ "a.png": dot });
    const image = game.assets.image("a.png");
    await image.ready;
    const wider = png(2, 1, () => [0, 0, 0]);
    await expect(game.assets.store.reload(game.write("a.png", wider.subarray(0, 40)))).rejects.toThrow("a.png");
    rmSync(game.path("a.png"));
    await expect(game.assets.store.reload(game.path("a.png"))).rejects.toThrow("not found");
    expect([image.value.width, image.version]).toEqual([1, 1]);
    renameSync(game.write("a.tmp", wider), game.path("a.png"));
    await game.assets.store.reload(game.path("a.png"));
    expect([image.value.width, image.version]).toEqual([2, 2]);
  });

  test("is not undone by an earlier one that ends later, and does not undo a release", async () => {
    using game = gameFolder({ a: "0" });
    const { type, gates, started } = gated();
    const asset = game.assets.load(type, "a");
    await started(1);
    gates[0]();
    await asset.ready;
    const reloads = [];
    for (const text of ["1", "2"]) {
      reloads.push(game.assets.store.reload(game.write("a", text)));
      await started(reloads.length + 1);
    }
    for (const i of [1, 0]) {
      gates[i + 1]();
      await reloads[i];
    }
    expect(asset.value).toBe("2");
    const last = game.assets.store.reload(game.path("a"));
    await started(4);
    asset.release();
    gates[3]();
    await last;
    expect(asset.loaded).toBe(false);
  });

  test("frees parts that are no longer named, and revives what a broken part had failed", async () => {
    using game = gameFolder({ "a.list": "one", one: Uint8Array.of(0xe9), two: "2" });
    const whole = game.assets.load(list, "a.list");
    await expect(whole.ready).rejects.toThrow("UTF-8");
    await game.assets.store.reload(game.write("one", "1"));
    const [one] = whole.value;
    expect(one.value).toBe("1");
    await game.assets.store.reload(game.write("a.list", "two"));
    expect([one.loaded, whole.value[0].value]).toEqual([false, "2"]);
  });
});

test("a headless run does not depend on how long a load takes", async () => {
  using folder = gameFolder({ a: "" });
  for (const delay of [0, 60]) {
    const slow = { name: "slow", load: () => Bun.sleep(delay).then(() => 1) };
    const seen = [];
    const app = new App({ folder: folder.root }).add(
      "update",
      ({ assets }) => void seen.push(assets.load(slow, "a").loaded),
    );
    await using game = await testGame(app, { graphics: false });
    await game.step(3);
    expect(seen).toEqual([false, true, true]);
  }
});

test("a saved handle loads its file, with its options, in another run", async () => {
  using folder = gameFolder({ "a.png": png(4, 1, () => [1, 2, 3]), "b.png": dot });
  const start = (system) =>
    testGame(new App({ folder: folder.root }).add("startup", system), { graphics: false, saves: folder.path("saves") });
  await using first = await start(
    ({ world, assets }) => void world.spawn(Transform, Sprite({ image: assets.image("a.png", { grid: [2, 1] }) })),
  );
  first.context.saves.save("slot", first.world);
  await using second = await start(({ assets }) => void assets.image("b.png"));
  second.context.saves.load("slot", second.world);
  expect((await second.world.single(query(Sprite))[0].image.ready).frames.length).toBe(2);
  expect(second.worldHash).toBe(first.worldHash);
  rmSync(folder.path("a.png"));
  await using third = await start(() => {});
  expect(() => third.context.saves.load("slot", third.world)).toThrow('"a.png" was not found');
});
