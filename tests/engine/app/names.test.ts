// The engine keeps its own names and fields out of a game's way.
import { expect, test } from "bun:test";
import { Animation, App, backbuffer, colorAttachment, pass, World } from "framewheel";
import { Animation3d, OrbitCamera } from "framewheel/3d";
import { testGame } from "framewheel/testing";

test("a game may name a pass as the engine would", async () => {
  const particles = pass({ name: "particles", uses: [colorAttachment(backbuffer, { clear: "lime" })] });
  await using game = await testGame(new App({ size: [4, 4] }).add("render", particles));
  await game.step();
  expect((await game.screenshot()).at(1, 1)).toEqual([0, 255, 0]);
});

test("an order that names a system which the game lacks does not bind to the engine's", async () => {
  const app = new App().add("fixed", () => {}, { after: "animate" });
  const play = async () => {
    await using game = await testGame(app, { graphics: false });
    await game.step();
  };
  await expect(play()).rejects.toThrow('"animate", which is not in fixed');
});

test.each([
  [Animation, "playing", "clip"],
  [Animation3d, "fadingShare", "clip"],
  [OrbitCamera, "placed", "target"],
])("a view's toJSON leaves out the engine's own fields %#", (component, own, shown) => {
  const world = new World();
  const fields = Object.keys(world.get(world.spawn(component), component).toJSON());
  expect(fields).toContain(shown);
  expect(fields).not.toContain(own);
});
