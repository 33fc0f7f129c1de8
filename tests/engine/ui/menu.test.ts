import { describe, expect, test } from "bun:test";
import { App, button, menu, menuControls, resource } from "framewheel";
import { testGame } from "framewheel/testing";
import { Recorder } from "../../../src/engine/replay/index.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { MONO_OTF } from "../text/fonts.ts";

const Chosen = resource("Chosen", () => ({ log: [], open: true, sound: false, volume: 0.5, level: 0 }));
const note =
  (what) =>
  ({ world }) =>
    world.resource(Chosen).log.push(what);
const bound = (key) => ({
  get: ({ world }) => world.resource(Chosen)[key],
  set: ({ world }, value) => Object.assign(world.resource(Chosen), { [key]: value }),
});
const items = [
  { label: "Play", action: note("play") },
  { label: "Load", action: note("load"), enabled: () => false },
  { label: "Sound", toggle: bound("sound") },
  { label: "Volume", slider: bound("volume") },
  { label: "Level", choice: { options: ["Easy", "Fair", "Hard"], ...bound("level") } },
];
/** With no heading, five rows lie evenly about the middle of the screen. */
const rowY = (row) => 180 + (row - 2) * 42;

function openOnEnter({ world, input }) {
  if (input.pressed("Enter")) world.resource(Chosen).open = true;
}

const appOf = (options = {}) =>
  new App({ size: [640, 360] })
    .add("update", openOnEnter)
    .add("update", menu({ items, back: note("back"), ...options }), {
      when: ({ world }) => world.resource(Chosen).open,
    });

async function start(app = appOf(), options = {}) {
  const game = await testGame(app, { graphics: false, ...options });
  const press = async (...controls) => {
    for (const control of controls) {
      game.press(control);
      await game.step();
    }
  };
  return { game, press, chosen: game.world.resource(Chosen), [Symbol.asyncDispose]: () => game[Symbol.asyncDispose]() };
}

describe("a menu", () => {
  test.each([
    [["Space", "ArrowDown"], { log: ["play"], sound: false }],
    [["ArrowDown", "Space"], { log: [], sound: true }],
  ])("takes %p within one frame in their order", async (keys, expected) => {
    await using run = await start();
    for (const key of keys) run.game.press(key);
    await run.game.step();
    expect(run.chosen).toMatchObject(expected);
  });

  test.each([
    ["keys", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight", "Enter", "Escape"],
    [
      "a gamepad",
      "GamepadDpadUp",
      "GamepadDpadDown",
      "GamepadDpadLeft",
      "GamepadDpadRight",
      "GamepadSouth",
      "GamepadEast",
    ],
  ])(
    "is worked by %s, skipping what is disabled and wrapping round",
    async (_, up, down, left, right, confirm, back) => {
      await using it = await start();
      await it.press(confirm, down, confirm, down, right, right, down, left, down, confirm, up, left, back);
      expect(it.chosen).toMatchObject({ log: ["play", "play", "back"], sound: true, volume: 0.7, level: 1 });
    },
  );

  test("repeats a held stick after a pause, but does not flicker a switch", async () => {
    await using it = await start();
    await it.press("ArrowDown");
    it.game.tilt("leftX", 1);
    for (let frame = 0; frame < 40; frame++) {
      await it.game.step();
      expect(it.chosen.sound).toBe(true);
    }
    await it.press("ArrowDown");
    it.game.tilt("leftX", -1);
    await it.game.step(20);
    expect(it.chosen.volume).toBe(0.4);
    await it.game.step(60);
    expect(it.chosen.volume).toBe(0);
  });

  test("takes clicks that begin and end on one enabled row", async () => {
    await using it = await start();
    for (const [x, row] of [
      [320, 0],
      [320, 1],
      [260, 2],
      [20, 0],
      [400, 4],
    ]) {
      it.game.click(x, rowY(row));
      await it.game.step();
    }
    it.game.moveMouse(320, rowY(0));
    it.game.hold("MouseLeft");
    await it.game.step();
    it.game.moveMouse(320, rowY(2));
    it.game.release("MouseLeft");
    await it.game.step();
    expect(it.chosen).toMatchObject({ log: ["play"], sound: true, level: 1 });
  });

  test("has sliders that can be dragged", async () => {
    await using it = await start();
    it.game.moveMouse(380, rowY(3));
    it.game.hold("MouseLeft");
    await it.game.step();
    it.game.moveMouse(639, 0);
    await it.game.step();
    expect(it.chosen.volume).toBe(1);
  });

  test("follows a pointer that moves, and not one that rests", async () => {
    const heard = [];
    await using it = await start(appOf({ feedback: (_, what) => heard.push(what) }));
    it.game.moveMouse(260, rowY(2));
    await it.game.step();
    await it.press("Space", "ArrowUp", "Space");
    expect(it.chosen).toMatchObject({ log: ["play"], sound: true });
    expect(heard).toEqual(["move", "change", "move", "confirm"]);
  });

  test("ignores the press that opens it, and opens on its first item", async () => {
    await using it = await start();
    await it.press("ArrowDown");
    it.chosen.open = false;
    await it.game.step();
    await it.press("Enter");
    expect(it.chosen.log).toEqual([]);
    it.game.context.time.paused = true;
    it.game.context.input.bindings.set(menuControls.menuConfirm, ["KeyZ"]);
    await it.press("KeyZ");
    expect(it.chosen.log).toEqual(["play"]);
  });

  test("replays to the same world, with graphics or without", async () => {
    using folder = scratchFolder();
    const app = appOf();
    await using it = await start(app);
    {
      using recorder = new Recorder(folder.path("menu.replay"), 0);
      it.game.session.recorder = recorder;
      it.game.click(380, rowY(3));
      await it.game.step();
      it.game.hold("ArrowLeft");
      await it.game.step(26);
    }
    await using again = await start(app, { graphics: true, size: [64, 36], replay: folder.path("menu.replay") });
    await again.game.playReplay();
    expect(it.chosen.volume).not.toBe(0.5);
    expect(again.game.worldHash).toBe(it.game.worldHash);
  });

  test("looks as it did, in the game's colours", async () => {
    await using it = await start(
      appOf({ title: "Paused", subtitle: () => "Score 120", theme: { accent: "#2f6fd0" } }),
      { graphics: true },
    );
    await it.press("ArrowDown", "Enter");
    await expect(it.game).toMatchScreenshot("menu");
  });

  test("refuses what it cannot show", () => {
    expect(() => menu({ items: [] })).toThrow("needs items");
    expect(() => menu({ items: [{ label: "Play" }] })).toThrow('"Play" needs exactly one of');
    expect(() => menu({ items, theme: { accent: "bleu" } })).toThrow("not a CSS colour");
  });
});

test("a button takes clicks and shortcuts while it is enabled", async () => {
  const enabled = ({ world }) => world.resource(Chosen).open;
  const help = button({
    label: "Help",
    x: 100,
    y: 50,
    shortcut: ["KeyH", "GamepadNorth"],
    enabled,
    action: note("help"),
  });
  await using it = await start(new App().add("update", help));
  for (const x of [100, 300]) {
    it.game.click(x, 50);
    await it.game.step();
  }
  await it.press("KeyH", "GamepadNorth", "Enter");
  it.chosen.open = false;
  await it.press("KeyH");
  expect(it.chosen.log).toEqual(["help", "help", "help"]);
});

test("a theme takes its font as a path or as a handle", async () => {
  const picture = async (fontOf) => {
    const theme = {};
    const app = new App({ size: [320, 180] }).add("startup", ({ assets }) => {
      theme.font = fontOf(assets);
    });
    await using game = await testGame(app.add("update", menu({ items: items.slice(0, 1), theme })));
    await game.step(3);
    return Bun.hash((await game.screenshot()).data);
  };
  const byHandle = await picture((assets) => assets.font(MONO_OTF));
  expect(byHandle).toBe(await picture(() => MONO_OTF));
  expect(byHandle).not.toBe(await picture(() => undefined));
});
