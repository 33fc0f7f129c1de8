import { describe, expect, test } from "bun:test";
import { App, Circle, Line, Polygon, particleKind, Rectangle, Transform } from "framewheel";
import { testGame } from "framewheel/testing";
import { BLACK, BLUE, GREEN, near, RED, scene, solid, WHITE } from "./scene.ts";

/** The pixels that white shapes cover on black, counting partly covered ones in part. */
const area = (shot) => shot.data.reduce((sum, value, i) => sum + (i % 4 === 0 ? value / 255 : 0), 0);
const greys = (shot) => shot.data.filter((value, i) => i % 4 === 0 && value > 20 && value < 235).length;
const middle = { x: 32, y: 32 };
const notch = [-20, -20, 20, -20, 20, 20, 0, 0, -20, 20];

describe("smooth shapes cover their true area", () => {
  test.each([
    ["a turned rectangle", { rotation: 0.5 }, Rectangle({ width: 30, height: 20 }), 600],
    ["a rounded rectangle", {}, Rectangle({ width: 40, height: 30, radius: 10 }), 1200 - (4 - Math.PI) * 100],
    ["a circle", {}, Circle({ radius: 20 }), Math.PI * 400],
    ["an ellipse", { scaleX: 3, rotation: 1 }, Circle({ radius: 8 }), Math.PI * 192],
    ["a ring", {}, Circle({ radius: 20, color: "transparent", outline: 4 }), Math.PI * (400 - 256)],
    ["a line", {}, Line({ toX: 18, toY: 24, width: 3 }), 90 + Math.PI * 2.25],
    ["a concave polygon", { rotation: 0.2 }, Polygon({ points: notch }), 1200],
    ["a mirrored polygon", { scaleX: -1, rotation: 0.2 }, Polygon({ points: notch }), 1200],
  ])("%s", async (_, pose, shape, expected) => {
    await using game = await scene(({ world }) => world.spawn(Transform({ ...middle, ...pose }), shape));
    const shot = await game.screenshot();
    expect(Math.abs(area(shot) / expected - 1)).toBeLessThan(0.02);
    expect(greys(shot)).toBeGreaterThan(20);
  });

  test("a rectangle on whole pixels has hard edges, and its outline inside", async () => {
    const box = Rectangle({
      width: 20,
      height: 10,
      anchorX: 0,
      anchorY: 0,
      color: "red",
      outline: 2,
      outlineColor: "lime",
    });
    await using game = await scene(({ world }) => world.spawn(Transform({ x: 10, y: 10 }), box));
    const shot = await game.screenshot();
    expect([9, 10, 11, 12, 27, 28, 29, 30].map((x) => shot.at(x, 15))).toEqual([
      BLACK,
      GREEN,
      GREEN,
      RED,
      RED,
      GREEN,
      GREEN,
      BLACK,
    ]);
  });

  test("a translucent polygon has no seams between its triangles", async () => {
    await using game = await scene(({ world }) =>
      world.spawn(Transform(middle), Polygon({ points: notch, opacity: 0.5 })),
    );
    const shot = await game.screenshot();
    for (let x = 14; x < 50; x++) for (let y = 14; y < 30; y++) expect(shot.at(x, y)).toEqual([128, 128, 128]);
  });
});

describe("draw calls", () => {
  test("go over the entities of their layer, in the order made", async () => {
    const app = new App({ size: [64, 64] })
      .add("startup", ({ world }) =>
        world.spawn(Transform(middle), Rectangle({ width: 64, height: 8, color: "blue", layer: 1 })),
      )
      .add("update", (context) => {
        const { draw } = context;
        draw.rect(0, 0, 16, 64, "red");
        draw.circle(8, 8, 4, "lime");
        draw.line(24, 0, 24, 64, "red", { width: 4, layer: 0 });
        draw.polygon([36, 0, 44, 0, 44, 64, 36, 64], "lime", { layer: 1 });
        draw.image(solid(context, WHITE), 60, 32, { scaleY: 4, anchorY: 1 });
      });
    await using game = await testGame(app);
    await game.step();
    const shot = await game.screenshot();
    const points = [
      [8, 32],
      [8, 8],
      [24, 8],
      [24, 32],
      [40, 32],
      [60, 1],
      [60, 33],
    ];
    expect(points.map(([x, y]) => shot.at(x, y))).toEqual([RED, GREEN, RED, BLUE, GREEN, WHITE, BLUE]);
  });

  test.each([15, 180])("from a fixed stage at %d Hz show exactly once in every frame", async (fixedRate) => {
    const app = new App({ size: [8, 8], fixedRate }).add("fixed", ({ draw }) =>
      draw.rect(0, 0, 8, 8, "white", { opacity: 0.5 }),
    );
    await using game = await testGame(app);
    for (let frame = 0; frame < 5; frame++) {
      await game.step();
      expect((await game.screenshot()).at(4, 4)).toEqual([128, 128, 128]);
    }
  });
});

describe("particles", () => {
  const steady = { life: 1, speed: 60, arc: 0, size: [4, 4], colors: ["white", "white"], shape: "square" };
  const centerOf = (shot) => {
    const lit = Array.from({ length: 64 * 64 }, (_, i) => i).filter((i) => shot.data[i * 4] > 0);
    return [
      lit.reduce((sum, i) => sum + (i % 64) + 0.5, 0) / lit.length,
      lit.reduce((sum, i) => sum + (i >> 6) + 0.5, 0) / lit.length,
    ];
  };

  test("fly and fall as the formula says, in a compute pass that stops when they have died", async () => {
    const kind = particleKind({ name: "thrown", ...steady, gravity: [0, 240] });
    await using game = await scene(({ particles }) => particles.burst(kind, 10, 10, 1));
    await game.step(30);
    // Half a second: x = 10 + 60t, and y = 10 + 240t²/2 plus half a step of Euler's error.
    expect(near(centerOf(await game.screenshot()), [40, 41], 0.5)).toEqual([40, 41]);
    expect(game.context.gpu.plan.toText()).toContain("pass framewheel.particles (compute)");
    await game.step(33);
    expect(game.context.gpu.plan.passes).not.toContain("framewheel.particles");
    expect(area(await game.screenshot())).toBe(0);
  });

  test("take each burst's place and tint, stand still in a pause, and make way when full", async () => {
    const kind = particleKind({ name: "few", ...steady, speed: 0, capacity: 3 });
    await using game = await scene(({ particles }) => {
      for (const [i, tint] of ["red", "lime", "blue"].entries()) particles.burst(kind, 10 + i * 10, 10, 1, { tint });
    });
    const row = async () => await game.screenshot().then((shot) => [10, 20, 30, 40].map((x) => shot.at(x, 10)));
    game.context.time.paused = true;
    await game.step(70);
    expect(await row()).toEqual([RED, GREEN, BLUE, BLACK]);
    game.context.particles.burst(kind, 40, 10, 1);
    await game.step();
    expect(await row()).toEqual([BLACK, GREEN, BLUE, WHITE]);
  });
});
