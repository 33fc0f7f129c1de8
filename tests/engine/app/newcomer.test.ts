// Slips that people make in their first hour. None may be silent, or answered with the engine's insides.
import { expect, spyOn, test } from "bun:test";
import { App, Circle, state, Transform } from "framewheel";
import { testGame } from "framewheel/testing";
import { scratchFolder } from "../../support/scratch.ts";

const Mode = state("NewcomerMode", ["title", "playing"]);
const small = () => new App({ size: [8, 8] });

async function play(app: App, options = { graphics: false }) {
  await using game = await testGame(app, options);
  await game.step();
}

test.each([
  [
    "a drawing call in startup",
    () => small().add("startup", ({ draw }) => draw.rect(0, 0, 1, 1, "red")),
    'What startup draws would never be seen. Draw in "update"',
  ],
  [
    "a drawing call on entering a state",
    () => small().add(Mode.enter("title"), ({ draw }) => draw.screen.text("a", 0, 0)),
    'enter("title") draws would never be seen',
  ],
  [
    "a colour in place of options",
    () => small().add("update", ({ draw }) => draw.text("a", 0, 0, "red")),
    'such as { color: "red" }',
  ],
  ["a misspelt option", () => new App({ backgroundColor: "red" }), '"backgroundColor" is not a known option of an app'],
  ["a condition in place of a stage", () => small().add(Mode.is("title"), () => {}), 'Mode.is("a") goes in `when`'],
  [
    "a component in place of a condition",
    () => small().add("update", () => {}, { when: Mode.during("title") }),
    "is for entities",
  ],
  ["an async system with no name", () => small().add("update", async () => {}), 'System "update #1" is async'],
])("%s", async (_, make, message) => {
  await expect((async () => play(make()))()).rejects.toThrow(message);
});

test.each(["gems.wav", "gme.wav", "gem.mp3"])("%s is answered with the file that is there", async (name) => {
  using folder = scratchFolder();
  folder.write("assets/gem.wav", "");
  const app = new App({ folder: folder.root }).add("startup", ({ assets }) => assets.sound(name));
  await expect(play(app)).rejects.toThrow('Did you mean "assets/gem.wav"?');
});

test("a shape with no Transform gets one warning", async () => {
  using warn = spyOn(console, "warn").mockImplementation(() => {});
  await using game = await testGame(small().add("startup", ({ world }) => world.spawn(Circle)));
  await game.step(70);
  expect(warn.mock.calls).toEqual([[expect.stringContaining("has a Circle but no Transform")]]);
});

test("a saved value of another type gives the fallback", async () => {
  using warn = spyOn(console, "warn").mockImplementation(() => {});
  await using game = await testGame(small(), { graphics: false });
  game.context.saves.writeValue("best", 3);
  expect(game.context.saves.readValue("best", { score: 0 })).toEqual({ score: 0 });
  expect(warn).toHaveBeenCalledTimes(1);
});

test("a failing expectation on a view prints a few lines", async () => {
  await using game = await testGame(small(), { graphics: false });
  const [one, two] = [1, 2].map((x) => game.world.get(game.world.spawn(Transform({ x })), Transform));
  expect(one).toMatchObject({ x: 1 });
  expect(one).not.toEqual(two);
  expect(() => expect(one).toMatchObject({ x: 5 })).toThrow(/^[\s\S]{1,1500}$/);
});

test("a step that was not awaited is caught by the next", async () => {
  await using game = await testGame(small(), { graphics: false });
  const forgotten = game.step(5);
  await expect(game.step()).rejects.toThrow("Put `await` before each step()");
  await forgotten;
});

test("a screenshot after skipped frames is drawn then", async () => {
  await using game = await testGame(
    small().add("update", ({ draw, time }) => draw.rect(0, 0, 8, 8, time.frame === 2 ? "red" : "blue")),
  );
  await game.step(3, { draw: false });
  expect([(await game.screenshot()).at(4, 4), game.frames]).toEqual([[255, 0, 0], 3]);
});
