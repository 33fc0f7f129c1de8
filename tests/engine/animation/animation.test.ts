import { describe, expect, test } from "bun:test";
import { Animation, AnimationFinished, App, frameNamed, Sprite, Transform } from "framewheel";
import { testGame } from "framewheel/testing";
import { ENCODINGS, gameFolder, png } from "../assets/files.ts";
import { BLACK, scene } from "../render2d/scene.ts";

const colorAt = (x, y) => [40 + x * 20, 40 + y * 20, 0];
const image = png(8, 4, colorAt);
const frames = [0, 1, 2, 3].map((i) => ({
  filename: `hero ${i}.ase`,
  frame: { x: i * 2, y: 0, w: 2, h: 2 },
  duration: i === 1 ? 100 : 50,
}));
const tagged = (...frameTags) => ({ frames, meta: { image: "hero.png", frameTags } });

async function read(sheet, name = "hero.json") {
  using game = gameFolder({ "hero.png": image, [name]: sheet });
  return await game.assets.sheet(name).ready;
}

describe("a sheet", () => {
  test.each([
    ["forward", undefined, [1, 2, 3]],
    ["reverse", undefined, [3, 2, 1]],
    ["pingpong", undefined, [1, 2, 3, 2]],
    ["pingpong_reverse", undefined, [3, 2, 1, 2]],
    ["forward", "2", [1, 2, 3, 1, 2, 3]],
    ["pingpong", "1", [1, 2, 3]],
    ["pingpong_reverse", "3", [3, 2, 1, 2, 3, 2, 1]],
  ])("has a tag that runs %s, repeat %p", async (direction, repeat, run) => {
    const { clips } = await read(tagged({ name: "a", from: 1, to: 3, direction, repeat }));
    expect(clips).toEqual({ a: { frames: run, durations: run.map((i) => (i === 1 ? 0.1 : 0.05)), loop: !repeat } });
  });

  test("is the same as a hash, in any encoding, by any extension, and with the artist's own image path", async () => {
    const sheet = tagged({ name: "é", from: 2, to: 2, direction: "pingpong" });
    const expected = await read(sheet);
    expect(expected.clips.é.frames).toEqual([2]);
    const hash = Object.fromEntries(frames.map(({ filename, ...rest }) => [filename, rest]));
    expect(await read({ ...sheet, frames: hash }, "hero.TXT")).toEqual(expected);
    expect(await read({ frames, meta: { ...sheet.meta, image: "C:\\art\\hero.png" } })).toEqual(expected);
    for (const encode of Object.values(ENCODINGS))
      expect(await read(encode(JSON.stringify(sheet, null, 1)))).toEqual(expected);
  });

  test("from TexturePacker has its listed animations, or else those of its numbered names", async () => {
    const named = ["run_10.png", "idle.png", "run_2.png"].map((filename) => ({ filename, frame: frames[0].frame }));
    expect((await read({ frames: named, animations: { a: ["idle.png", "run_10.png"] } })).clips.a.frames).toEqual([
      1, 0,
    ]);
    const { clips } = await read({ textures: [{ image: "hero.png", frames: named }] });
    expect(clips).toEqual({ run: { frames: [2, 0], durations: [0.1, 0.1], loop: true } });
  });

  test.each([
    ['{"frames": [', "cut short"],
    [{ layers: [] }, 'no "frames"'],
    [{ frames: [{ filename: "a", frame: { x: 7, y: 0, w: 2, h: 2 } }] }, 'frame "a" lies outside the 8x4'],
    [{ frames: [{ frame: { x: 0, y: 0, w: 5, h: 1 }, rotated: true }] }, "lies outside"],
    [{ frames, meta: { image: "Hero.png" } }, "letter case"],
    [{ frames, meta: { image: "hero.json" } }, "not a PNG"],
    [{ frames, animations: { a: ["nope"] } }, "frame names"],
    [{ textures: [{}, {}] }, "multipack"],
    [tagged({ name: "a", from: 0, to: 4 }), '"to" of the tag "a" is 4'],
    [tagged({ name: "a", from: 0, to: 1, direction: "up" }), "one of forward"],
    [tagged(...Array(5).fill({ name: "a", from: 0, to: 3, repeat: 65535 })), "the limit"],
  ])("is refused, case %#", async (sheet, message) => {
    await expect(read(sheet)).rejects.toThrow(message);
  });

  test("draws a trimmed and rotated frame upright and in place", async () => {
    const frame = {
      frame: { x: 1, y: 0, w: 3, h: 2 },
      rotated: true,
      spriteSourceSize: { x: 2, y: 1, w: 3, h: 2 },
      sourceSize: { w: 6, h: 4 },
    };
    using folder = gameFolder({
      "hero.png": image,
      "hero.json": { frames: { other: frames[0], "turned.png": frame } },
    });
    await using game = await scene(() => {}, { folder: folder.root });
    const sheet = game.context.assets.sheet("hero.json");
    await sheet.ready;
    game.world.spawn(Transform({ x: 3, y: 2 }), Sprite({ image: sheet, frame: frameNamed(sheet, "turned") }));
    await game.step();
    const shot = await game.screenshot();
    // Turned clockwise, the top left pixel lies at the top right.
    expect([shot.at(2, 1), shot.at(4, 1), shot.at(2, 2)]).toEqual([colorAt(2, 0), colorAt(2, 2), colorAt(1, 0)]);
    expect([shot.at(1, 1), shot.at(2, 0), shot.at(5, 1), shot.at(2, 3)]).toEqual([BLACK, BLACK, BLACK, BLACK]);
    expect(() => frameNamed(sheet, "x")).toThrow('It has: "other", "turned.png"');
  });
});

async function playing(fields, system = () => {}) {
  const sheet = tagged({ name: "run", from: 0, to: 2 }, { name: "hit", from: 2, to: 3, repeat: "1" });
  const folder = gameFolder({ "hero.png": image, "hero.json": sheet });
  const finishes = [];
  const app = new App({ folder: folder.root }).add("update", ({ world }) => {
    finishes.push(...world.read(AnimationFinished));
    system(world.get(entity, Animation));
  });
  const game = await testGame(app, { graphics: false });
  const hero = game.context.assets.sheet("hero.json");
  await hero.ready;
  const entity = game.world.spawn(Transform, Sprite({ image: hero }), Animation(fields));
  const run = async (steps) => {
    let shown = "";
    while (shown.length < steps) shown += await game.step().then(() => game.world.get(entity, Sprite).frame);
    return shown;
  };
  const dispose = () => game[Symbol.asyncDispose]().finally(folder[Symbol.dispose]);
  return {
    game,
    folder,
    entity,
    run,
    finishes,
    animation: game.world.get(entity, Animation),
    [Symbol.asyncDispose]: dispose,
  };
}

describe("an Animation", () => {
  test.each([
    [{ clip: "run" }, "000111111222".repeat(3)],
    [{ clip: "run", speed: 3 }, "011201120112"],
    [{ clip: "run", speed: -1 }, "222111111000222"],
    [{ clip: "run", loop: false }, "00011111122222222"],
    [{ clip: "run", time: 0.15 }, "222000"],
    [{ clip: "hit", loop: true }, "222333222"],
    [{ clip: "hero 3" }, "333"],
  ])("%j", async (fields, expected) => {
    await using it = await playing(fields);
    expect(await it.run(expected.length)).toBe(expected);
  });

  test("is not restarted by the same clip", async () => {
    await using it = await playing({ clip: "run" }, (animation) => Object.assign(animation, { clip: "run" }));
    expect(await it.run(10)).toBe("0001111112");
  });

  test("starts another clip afresh, finishes once, and plays again from a time of 0", async () => {
    await using it = await playing({ clip: "run" });
    await it.run(5);
    it.animation.clip = "hit";
    expect([await it.run(6), it.animation.finished]).toEqual(["222333", false]);
    expect([await it.run(4), it.animation.finished]).toEqual(["3333", true]);
    expect(it.finishes).toEqual([{ entity: it.entity, clip: "hit" }]);
    it.animation.time = 0;
    expect([await it.run(1), it.animation.finished]).toEqual(["2", false]);
  });

  test("shows a new clip in a frame that has no fixed step", async () => {
    await using it = await playing({ clip: "hit" });
    it.game.context.time.scale = 0;
    expect(await it.run(5)).toBe("22222");
  });

  test("follows a reloaded sheet", async () => {
    await using it = await playing({ clip: "run" });
    await it.run(5);
    await it.game.context.assets.store.reload(it.folder.write("hero.json", tagged({ name: "run", from: 3, to: 3 })));
    expect(await it.run(2)).toBe("33");
  });

  test("names the clips that there are", async () => {
    await using it = await playing({ clip: "toString" });
    await expect(it.run(1)).rejects.toThrow('no clip or frame "toString". Its clips are: "run", "hit"');
  });
});
