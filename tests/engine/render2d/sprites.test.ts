import { describe, expect, test } from "bun:test";
import {
  App,
  ChildOf,
  component,
  Hidden,
  query,
  Rectangle,
  ScreenSpace,
  Shaded,
  Sprite,
  screenEffect,
  spriteShader,
  Transform,
  teleport,
} from "framewheel";
import { testGame } from "framewheel/testing";
import { WorldRenderer } from "../../../src/engine/render2d/renderer.ts";
import { BLACK, BLUE, GREEN, image, near, RED, scene, solid, WHITE } from "./scene.ts";
import invert from "./shaders/invert.frag";
import uvAndParam from "./shaders/uv-and-param.frag";

const quadrants = (context) =>
  image(
    context,
    "quadrants",
    [
      [RED, GREEN],
      [BLUE, WHITE],
    ],
    { filter: "nearest" },
  );
const corners = (shot) => [shot.at(24, 24), shot.at(40, 24), shot.at(24, 40), shot.at(40, 40)];
const middle = { x: 32, y: 32 };

async function drawsOf(game) {
  await game.step();
  const { draws, instances } = game.world.resource(WorldRenderer);
  return { draws, instances };
}

describe("a sprite", () => {
  test.each([
    ["upright", {}, {}, [RED, GREEN, BLUE, WHITE]],
    ["flipX", {}, { flipX: true }, [GREEN, RED, WHITE, BLUE]],
    ["flipY", {}, { flipY: true }, [BLUE, WHITE, RED, GREEN]],
    ["a quarter turn clockwise", { rotation: Math.PI / 2 }, {}, [BLUE, RED, WHITE, GREEN]],
    ["anchored top left", {}, { anchorX: 0, anchorY: 0 }, [BLACK, BLACK, BLACK, RED]],
    ["tinted", {}, { tint: "#ff0" }, [RED, GREEN, BLACK, [255, 255, 0]]],
  ])("%s", async (_, pose, fields, expected) => {
    await using game = await scene((context) => {
      context.world.spawn(
        Transform({ ...middle, scaleX: 16, scaleY: 16, ...pose }),
        Sprite({ image: quadrants(context), ...fields }),
      );
    });
    expect(corners(await game.screenshot())).toEqual(expected);
  });

  test("covers exactly its pixels", async () => {
    await using game = await scene((context) =>
      context.world.spawn(Transform({ x: 14, y: 23 }), Sprite({ image: solid(context, RED, 8, 6) })),
    );
    const shot = await game.screenshot();
    expect([shot.at(10, 20), shot.at(17, 25)]).toEqual([RED, RED]);
    expect([shot.at(9, 20), shot.at(18, 25), shot.at(10, 19), shot.at(17, 26)]).toEqual(Array(4).fill(BLACK));
  });

  test.each([
    ["alpha", 1, [200, 100, 0]],
    ["alpha", 0.5, [150, 100, 50]],
    ["add", 1, [255, 200, 100]],
    ["multiply", 1, [78, 39, 0]],
    ["screen", 1, [222, 161, 100]],
  ])("blends by %s at opacity %d, in gamma space", async (blend, opacity, expected) => {
    const spawn = (context) =>
      context.world.spawn(Transform(middle), Sprite({ image: solid(context, [200, 100, 0]), blend, opacity }));
    await using game = await scene(spawn, { background: "rgb(100 100 100)" });
    expect(near((await game.screenshot()).at(32, 32), expected)).toEqual(expected);
  });

  test("shows one frame of a grid, and names a frame that is not there", async () => {
    await using game = await scene((context) => {
      const sheet = image(
        context,
        "sheet",
        [
          [RED, GREEN],
          [BLUE, WHITE],
        ],
        { grid: [1, 1] },
      );
      context.world.spawn(Transform({ ...middle, scaleX: 9, scaleY: 9 }), Sprite({ image: sheet, frame: 2 }));
    });
    expect((await game.screenshot()).at(32, 32)).toEqual(BLUE);
    game.world.single(query(Sprite))[0].frame = 4;
    await expect(game.step()).rejects.toThrow('"sheet" has no frame 4: it has 4');
  });

  test("follows its parent, and is not drawn while Hidden", async () => {
    let child = 0;
    await using game = await scene((context) => {
      const parent = context.world.spawn(Transform({ ...middle, rotation: Math.PI / 2 }));
      child = context.world.spawn(Transform({ x: 20 }), ChildOf({ parent }), Sprite({ image: solid(context, RED) }));
    });
    expect((await game.screenshot()).at(32, 52)).toEqual(RED);
    game.world.add(child, Hidden);
    await game.step();
    expect((await game.screenshot()).at(32, 52)).toEqual(BLACK);
  });

  test("refuses a path in place of a handle, and a wrong colour", async () => {
    await expect(scene(({ world }) => world.spawn(Sprite({ image: "ball.png" })))).rejects.toThrow(
      'the string "ball.png"',
    );
    await expect(scene(({ world }) => world.spawn(Sprite({ tint: "rde" })))).rejects.toThrow(
      '"rde" is not a CSS colour',
    );
  });

  test("is drawn between fixed steps, but not across a teleport", async () => {
    let mover = 0;
    const app = new App({ size: [64, 64], fixedRate: 15 })
      .add("startup", (context) => {
        mover = context.world.spawn(Transform({ y: 0.5 }), Sprite({ image: solid(context, WHITE, 1), anchorX: 0 }));
      })
      .add("fixed", ({ world, time }) => {
        if (time.steps === 3) teleport(world, mover, { x: 50 });
        else world.get(mover, Transform).x += 8;
      });
    await using game = await testGame(app);
    const seen = [];
    for (let frame = 0; frame < 10; frame++) {
      await game.step();
      seen.push((await game.screenshot()).data.findIndex((value, i) => i % 4 === 0 && value > 127) / 4);
    }
    expect(seen).toEqual([2, 4, 6, 8, 10, 12, 14, 16, 50, 50]);
  });
});

describe("filtering", () => {
  test("leaves no dark fringe around a scaled, turned sprite with invisible black borders", async () => {
    const clear = [0, 0, 0, 0];
    const spawn = (context) => {
      const dot = image(context, "dot", [
        [clear, clear, clear],
        [clear, WHITE, clear],
        [clear, clear, clear],
      ]);
      context.world.spawn(Transform({ ...middle, scaleX: 13.3, scaleY: 13.3, rotation: 0.4 }), Sprite({ image: dot }));
    };
    await using game = await scene(spawn, { background: "white" });
    expect(Math.min(...(await game.screenshot()).data)).toBeGreaterThanOrEqual(254);
  });

  test("shows nothing of the colour under invisible pixels", async () => {
    await using game = await scene((context) => {
      const fading = image(context, "fading", [[RED, [0, 255, 0, 0]]]);
      context.world.spawn(Transform({ ...middle, scaleX: 32, scaleY: 32 }), Sprite({ image: fading }));
    });
    expect(near((await game.screenshot()).at(32, 32), [124, 0, 0])).toEqual([124, 0, 0]);
  });

  test("never takes in a neighbour from the sheet or the atlas", async () => {
    await using game = await scene((context) => {
      solid(context, RED, 3);
      const sheet = image(
        context,
        "sheet",
        [
          [RED, RED, RED],
          [RED, GREEN, RED],
          [RED, RED, RED],
        ],
        { grid: [1, 1] },
      );
      context.world.spawn(
        Transform({ x: 31.3, y: 30.7, scaleX: 37.7, scaleY: 33.1, rotation: 0.3 }),
        Sprite({ image: sheet, frame: 4 }),
      );
    });
    const shot = await game.screenshot();
    expect(shot.at(32, 32)).toEqual(GREEN);
    expect(shot.data.filter((value, i) => i % 4 === 0 && value > 0)).toHaveLength(0);
  });

  test("is linear by default and nearest with pixelArt", async () => {
    const spawn = (context) =>
      context.world.spawn(
        Transform({ ...middle, scaleX: 32, scaleY: 32 }),
        Sprite({ image: image(context, "ramp", [[BLACK, WHITE]]) }),
      );
    await using smooth = await scene(spawn);
    await using hard = await scene(spawn, { pixelArt: true });
    expect(near((await smooth.screenshot()).at(24, 32), [68, 68, 68], 2)).toEqual([68, 68, 68]);
    expect((await hard.screenshot()).at(24, 32)).toEqual(BLACK);
  });
});

describe("order", () => {
  test("goes by layer across kinds, with screen space over all, and follows a changed layer", async () => {
    let box = 0;
    await using game = await scene((context) => {
      const { world } = context;
      world.spawn(Transform({ x: 28, y: 28 }), Sprite({ image: solid(context, WHITE, 2), layer: -9 }), ScreenSpace);
      world.spawn(Transform(middle), Sprite({ image: solid(context, RED, 16), layer: 2 }));
      box = world.spawn(Transform(middle), Rectangle({ color: "blue", layer: 1 }));
      world.spawn(Transform(middle), Sprite({ image: solid(context, GREEN, 48), layer: -1 }));
    });
    const row = async () => await game.screenshot().then((shot) => [10, 18, 32, 28].map((x) => shot.at(x, 28)));
    expect(await row()).toEqual([GREEN, BLUE, RED, WHITE]);
    game.world.get(box, Rectangle).layer = 3;
    await game.step();
    expect(await row()).toEqual([GREEN, BLUE, BLUE, WHITE]);
  });

  test("goes by y under ySort, as they move", async () => {
    let red = 0;
    await using game = await scene((context) => {
      red = context.world.spawn(Transform({ x: 32, y: 34 }), Sprite({ image: solid(context, RED, 80), ySort: true }));
      for (let i = 0; i < 100; i++)
        context.world.spawn(
          Transform({ x: 32, y: 33 - i * 0.4 }),
          Sprite({ image: solid(context, i ? BLUE : GREEN, 80), ySort: true }),
        );
    });
    expect((await game.screenshot()).at(32, 32)).toEqual(RED);
    game.world.get(red, Transform).y = -1;
    await game.step();
    expect((await game.screenshot()).at(32, 32)).toEqual(GREEN);
  });

  test("does not flicker among equals while others come, go and change chunks", async () => {
    const Mark = component("OrderMark");
    const others = [];
    let [under, over] = [0, 0];
    await using game = await scene((context) => {
      for (let i = 0; i < 90; i++) others.push(context.world.spawn(Transform, Sprite({ image: solid(context, BLUE) })));
      under = context.world.spawn(Transform(middle), Sprite({ image: solid(context, RED) }));
      over = context.world.spawn(Transform(middle), Sprite({ image: solid(context, GREEN) }));
    });
    for (let frame = 0; frame < 12; frame++) {
      game.world.despawn(others.shift());
      const moved = frame % 4 < 2 ? under : over;
      if (frame % 2) game.world.remove(moved, Mark);
      else game.world.add(moved, Mark);
      await game.step();
      expect((await game.screenshot()).at(32, 32)).toEqual(GREEN);
    }
  });
});

describe("batching", () => {
  test("draws 600 images over several atlas layers in one call, each with its own pixels", async () => {
    const shade = (i) => [i % 256, 40 * (i >> 8), 200];
    const spawn = ({ world, assets }) => {
      for (let i = 0; i < 600; i++) {
        const pixels = new Uint8Array(
          new Uint32Array(128 * 128).fill(new Uint32Array(Uint8Array.of(...shade(i), 255).buffer)[0]).buffer,
        );
        const at = Transform({ x: (i % 30) * 2 + 1, y: Math.floor(i / 30) * 2 + 1, scaleX: 1 / 64, scaleY: 1 / 64 });
        world.spawn(
          at,
          Sprite({ image: assets.pixels(`image ${i}`, [128, 128], pixels), blend: i % 2 ? "add" : "alpha" }),
        );
      }
    };
    await using game = await scene(spawn);
    expect(await drawsOf(game)).toEqual({ draws: 1, instances: 600 });
    const shot = await game.screenshot();
    for (let i = 0; i < 600; i++) expect(shot.at((i % 30) * 2, Math.floor(i / 30) * 2)).toEqual(shade(i));
  });

  test("keeps old images right when the atlas grows, and frees released ones", async () => {
    await using game = await scene((context) =>
      context.world.spawn(Transform({ x: 8, y: 8 }), Sprite({ image: solid(context, RED) })),
    );
    const before = game.context.gpu.device.memory.used;
    const [large, alone] = [solid(game.context, GREEN, 700), solid(game.context, BLUE, 1100, 20)];
    game.world.spawn(Transform({ x: 32, y: 32, scaleX: 0.01, scaleY: 0.01 }), Sprite({ image: large }));
    game.world.spawn(Transform({ x: 32, y: 60 }), Sprite({ image: alone }));
    await game.step();
    const shot = await game.screenshot();
    expect([shot.at(8, 8), shot.at(32, 32), shot.at(1, 60)]).toEqual([RED, GREEN, BLUE]);
    for (const handle of [large, alone, solid(game.context, RED)]) handle.release();
    await game.step(4);
    expect((await game.screenshot()).at(32, 32)).toEqual(BLACK);
    expect(game.context.gpu.device.undisposed).not.toContain("atlas");
    expect(game.context.gpu.device.memory.used).toBeLessThan(before + 2 ** 20);
  });

  test("culls what is off screen", async () => {
    await using game = await scene((context) => {
      const parts = [Transform, Sprite({ image: solid(context, RED) })];
      context.world.spawnBatch(20_000, parts, (entity, i) =>
        Object.assign(context.world.get(entity, Transform), { x: i * 40 - 4010, y: 8 }),
      );
    });
    expect((await drawsOf(game)).instances).toBeLessThanOrEqual(3);
    expect((await game.screenshot()).at(30, 8)).toEqual(RED);
  });
});

describe("a game's own shader", () => {
  test("on a sprite sees its uv and its params", async () => {
    const shader = spriteShader(uvAndParam);
    await using game = await scene((context) => {
      solid(context, RED, 40);
      for (const [x, blue] of [
        [16, 0.2],
        [48, 1],
      ]) {
        context.world.spawn(
          Transform({ x, y: 16 }),
          Sprite({ image: solid(context, WHITE, 32) }),
          Shaded({ shader, params: [blue, 0, 0, 0] }),
        );
      }
    });
    const shot = await game.screenshot();
    expect(near(shot.at(8, 24), [68, 195, 51])).toEqual([68, 195, 51]);
    expect(near(shot.at(63, 0), [251, 4, 255])).toEqual([251, 4, 255]);
  });

  test.each([
    ["everything", [0, 255, 255]],
    ["world", RED],
  ])("over %s", async (over, interfaceColor) => {
    const app = new App({ size: [64, 64], background: "blue" })
      .add("update", ({ draw }) => draw.screen.rect(0, 0, 8, 8, "red"))
      .add("render", screenEffect(invert, { over, params: (params) => params.fill(1) }));
    await using game = await testGame(app, { size: [96, 64] });
    await game.step();
    const shot = await game.screenshot();
    expect([shot.at(2, 2), shot.at(18, 2), shot.at(48, 32)]).toEqual([BLACK, interfaceColor, [255, 255, 0]]);
  });
});
