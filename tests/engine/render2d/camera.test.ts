import { describe, expect, test } from "bun:test";
import { Camera, query, Rectangle, ScreenSpace, Sprite, Transform } from "framewheel";
import { BLACK, BLUE, GREEN, RED, scene, WHITE } from "./scene.ts";

const dot = (world, x, y, color = "red", ...more) =>
  world.spawn(Transform({ x, y }), Rectangle({ width: 4, height: 4, color }), ...more);

describe("a camera", () => {
  test("moves, zooms and turns the world, but not screen space", async () => {
    await using game = await scene(({ world }) => {
      world.spawn(Transform({ x: 500, y: 300, rotation: Math.PI / 2 }), Camera({ zoom: 2 }));
      dot(world, 510, 300);
      dot(world, 4, 4, "lime", ScreenSpace);
    });
    const shot = await game.screenshot();
    expect([shot.at(28, 8), shot.at(35, 15), shot.at(36, 12), shot.at(4, 4)]).toEqual([RED, RED, BLACK, GREEN]);
  });

  test("follows with a lag that halves the distance, and stays inside its bounds", async () => {
    let hero = 0;
    await using game = await scene(({ world }) => {
      hero = dot(world, 132, 32);
      world.spawn(Transform({ x: 32, y: 32 }), Camera({ follow: hero, lag: 0.25, bounds: [0, 0, 200, 64] }));
    });
    await game.step(14, { draw: false });
    expect(game.world.single(query(Transform).with(Camera))[0].x).toBeCloseTo(82, 2);
    Object.assign(game.world.get(hero, Transform), { x: 198, y: 2 });
    await game.step(400, { draw: false });
    await game.step();
    expect((await game.screenshot()).at(62, 2)).toEqual(RED);
  });

  test("shakes, and comes back to rest", async () => {
    await using game = await scene(({ world }) => {
      dot(world, 32, 32);
      world.spawn(Transform({ x: 32, y: 32 }), Camera({ shake: 20 }));
    });
    const places = new Set();
    for (let frame = 0; frame < 5; frame++) {
      await game.step();
      places.add((await game.screenshot()).data.findIndex((value, i) => i % 4 === 0 && value > 0));
    }
    expect(places.size).toBeGreaterThan(3);
    await game.step(60);
    const shot = await game.screenshot();
    expect([shot.at(29, 30), shot.at(30, 30), shot.at(33, 33)]).toEqual([BLACK, RED, RED]);
  });

  test("draws into an image that a sprite shows in the same frame, even one that it sees", async () => {
    await using game = await scene(({ world, assets }) => {
      const target = assets.renderTarget("inset", [16, 16]);
      dot(world, 1004, 1004, "white");
      world.spawn(
        Transform({ x: 1000, y: 1000 }),
        Camera({ renderTarget: target, background: "blue" }),
        Sprite({ image: target }),
      );
      world.spawn(Transform({ x: 32, y: 32, scaleX: 2, scaleY: 2 }), Sprite({ image: target }));
    });
    const shot = await game.screenshot();
    expect([shot.at(20, 20), shot.at(40, 40), shot.at(10, 10)]).toEqual([BLUE, WHITE, BLACK]);
  });
});

describe.each([
  // The scaling; where the 64x64 screen starts in 250x160 pixels; its scale; what lies beside it.
  ["letterbox", [45, 0], 2.5, BLACK],
  ["integer", [61, 16], 2, BLACK],
  ["fill", [45, 0], 2.5, BLUE],
])("%s scaling", (scaling, [left, top], scale, beside) => {
  test("places the world", async () => {
    await using game = await scene(
      ({ world }) => dot(world, 2, 2),
      { scaling, background: "blue" },
      { size: [250, 160] },
    );
    const shot = await game.screenshot();
    const far = 4 * scale;
    expect([
      shot.at(left - 1, top),
      shot.at(left, top),
      shot.at(left + far - 1, top + far - 1),
      shot.at(left + far, top),
    ]).toEqual([beside, RED, RED, BLUE]);
    expect(game.context.screen).toMatchObject({ scale, width: scaling === "fill" ? 100 : 64, height: 64 });
  });
});

test.each([true, false])("the pointer's world position follows the camera (graphics: %p)", async (graphics) => {
  const aim = ({ world }) => world.spawn(Transform({ x: 500, y: 300, rotation: Math.PI / 2 }), Camera({ zoom: 2 }));
  await using game = await scene(aim, {}, { graphics, size: [250, 160] });
  game.moveMouse(32, 12);
  await game.step();
  const { worldX, worldY } = game.context.input.mouse;
  expect([worldX, worldY].map(Math.round)).toEqual([510, 300]);
});
