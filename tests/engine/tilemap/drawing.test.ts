import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { App, Camera, fromObject, Rectangle, Tilemap, Transform } from "framewheel";
import { testGame } from "framewheel/testing";
import { WorldRenderer } from "../../../src/engine/render2d/renderer.ts";
import { Screenshot } from "../../../src/testing/screenshot.ts";
import { gameFolder, png, samples } from "../assets/files.ts";
import { BLACK, BLUE, GREEN, near, RED, scene, WHITE } from "../render2d/scene.ts";
import { colorAt, D, FILES, H, layer, tileset, tmj, tmx, V } from "./maps.ts";

/** A 64x64 game that shows a map. */
async function showing(map, { files = {}, pose = {}, fields = {}, also = () => {} } = {}) {
  const folder = gameFolder({ ...FILES, ...files, "a.tmx": map });
  const setUp = ({ world, assets }) => {
    world.spawn(Transform(pose), Tilemap({ map: assets.tilemap("a.tmx"), ...fields }));
    also(world, assets);
  };
  const game = await scene(setUp, { folder: folder.root });
  const look = (frames = 1) => game.step(frames).then(() => game.screenshot());
  const dispose = () => game[Symbol.asyncDispose]().finally(folder[Symbol.dispose]);
  return { game, folder, look, [Symbol.asyncDispose]: dispose };
}

async function picture(map, options) {
  await using shown = await showing(map, options);
  return await shown.look();
}

const tiled = samples("tiled");
test.skipIf(tiled.absent).each(["orthogonal-outside.tmx", "orthogonal-outside.tmj", "perspective_walls.tmx"])(
  `%s looks as Tiled draws it${tiled.note}`,
  async (name) => {
    const expected = await Screenshot.open(join(tiled.folder, name.replace(/tm.$/, "expected.png")));
    const app = new App({ size: [expected.width, expected.height], folder: tiled.folder });
    app.add("startup", ({ world, assets }) => void world.spawn(Transform, Tilemap({ map: assets.tilemap(name) })));
    await using game = await testGame(app);
    await game.step();
    const { data } = await game.screenshot();
    const differs = (value, i) => i % 4 < 3 && Math.abs(value - (expected.data[i] * expected.data[i | 3]) / 255) > 1.5;
    expect(data.filter(differs).length).toBe(0);
  },
);

test("all eight flips", async () => {
  const flips = [0, H, V, H + V, D, D + H, D + V, D + H + V];
  const shot = await picture(tmx(tileset() + layer([flips.map((bits) => bits + 1)])));
  const sources = [
    [1, 0],
    [2, 0],
    [1, 3],
    [2, 3],
    [0, 1],
    [0, 2],
    [3, 1],
    [3, 2],
  ];
  expect(flips.map((_, i) => shot.at(i * 4 + 1, 0))).toEqual(sources.map(([x, y]) => colorAt(x, y)));
});

test("margin, spacing, tile offset and transparent colour", async () => {
  const set = tileset('<tileoffset x="3" y="2"/>', 'tilewidth="4" tileheight="4" margin="2" spacing="1"').replace(
    "<image",
    '<image trans="8f4f64"',
  );
  const shot = await picture(tmx(set + layer([[2, 3]])));
  expect([shot.at(3, 2), shot.at(4, 2), shot.at(2, 2), shot.at(10, 5)]).toEqual([
    colorAt(7, 2),
    BLACK,
    BLACK,
    colorAt(15, 5),
  ]);
});

describe("tiles larger than a cell", () => {
  const large = tileset("", 'tilewidth="8" tileheight="8"');

  test.each([
    ["right-down", [8, 6]],
    ["left-down", [4, 6]],
    ["right-up", [0, 6]],
  ])("overlap in the order %s", async (renderorder, [x, y]) => {
    const rows =
      renderorder === "right-up"
        ? [
            [0, 1],
            [0, 2],
          ]
        : [[1, 2]];
    const shot = await picture(tmx(large + layer(rows), { renderorder }));
    expect(shot.at(4, 2)).toEqual(colorAt(x, y));
  });

  test("are drawn while their cell is out of view", async () => {
    const shot = await picture(tmx(large + layer([[1]])), { pose: { x: -6, y: 66 } });
    expect(shot.at(0, 63)).toEqual(colorAt(6, 1));
  });

  test("shrink to it where the tileset says so", async () => {
    const set = tileset("", 'tilewidth="16" tileheight="8" tilerendersize="grid" fillmode="preserve-aspect-fit"');
    const shot = await picture(tmx(set + layer([[1]])), { pose: { scaleX: 4, scaleY: 4 } });
    expect([shot.at(0, 3), shot.at(0, 4), shot.at(15, 11)]).toEqual([BLACK, colorAt(0, 0), colorAt(15, 7)]);
  });
});

test("a collection of images and parts of them, animated", async () => {
  const frames = '<animation><frame tileid="7" duration="100"/><frame tileid="20" duration="50"/></animation>';
  const set = `<tileset firstgid="3"><tile id="7"><image source="red.png"/>${frames}</tile>
    <tile id="20" x="5" y="1" width="2" height="4"><image source="tiles.png"/></tile></tileset>`;
  await using shown = await showing(tmx(set + layer([[10]])), { files: { "red.png": png(4, 4, () => RED) } });
  const seen = [];
  for (const steps of [4, 1, 2, 1]) seen.push((await shown.look(steps)).at(0, 0));
  expect(seen).toEqual([RED, colorAt(5, 1), colorAt(5, 1), RED]);
});

test("groups pass on offset, tint, opacity and visibility", async () => {
  const inner = layer([[4]], 'offsety="4" opacity="0.5" tintcolor="#ffff00"');
  const groups = `<group offsetx="8" opacity="0.5" tintcolor="#ff00ff">${inner}</group><group visible="0">${layer([[1]])}</group>`;
  const shot = await picture(tmx(tileset() + groups));
  expect([near(shot.at(11, 4), [64, 0, 0]), shot.at(0, 0)]).toEqual([[64, 0, 0], BLACK]);
});

test("an image layer repeats, with parallax", async () => {
  const sky = '<imagelayer repeatx="1" offsety="20" parallaxx="0.5"><image source="tiles.png"/></imagelayer>';
  const shot = await picture(tmx(sky, { parallaxoriginx: 10 }), {
    also: (world) => world.spawn(Transform({ x: -1000, y: 32 }), Camera),
  });
  // The layer is moved by half of -1010, so the screen's left edge shows its x of -527.
  expect([shot.at(0, 20), shot.at(62, 27), shot.at(63, 27), shot.at(0, 28)]).toEqual([
    colorAt(1, 0),
    colorAt(15, 7),
    colorAt(0, 7),
    BLACK,
  ]);
});

test("an isometric map is drawn from back to front", async () => {
  const map = tmx(
    tileset("", 'tilewidth="8" tileheight="8"') +
      layer([
        [1, 2],
        [0, 1],
      ]),
    { orientation: "isometric", tilewidth: 8 },
  );
  const shot = await picture(map, { pose: { y: 4 } });
  expect([shot.at(4, 0), shot.at(8, 2), shot.at(8, 4), shot.at(3, 6)]).toEqual([
    colorAt(0, 0),
    colorAt(8, 0),
    colorAt(4, 0),
    BLACK,
  ]);
});

test("chosen layers let other things go between", async () => {
  const also = (world, assets) => {
    world.spawn(Transform({ x: 2, y: 2 }), Rectangle({ width: 12, height: 4, color: "blue", layer: 1 }));
    world.spawn(Transform, Tilemap({ map: assets.tilemap("a.tmx"), layers: "Roof", layer: 2 }));
  };
  const shot = await picture(tmx(tileset() + layer([[1, 1, 1]]) + layer([[2]], 'name="Roof"')), {
    fields: { layers: "Ground" },
    also,
  });
  expect([shot.at(0, 0), shot.at(4, 0), shot.at(8, 0)]).toEqual([colorAt(4, 0), BLUE, colorAt(0, 0)]);
});

test("tile objects are drawn when their layer is named, just as they are when spawned", async () => {
  const objects = `<objectgroup name="Props" offsetx="3"><object gid="${H + 2}" x="10" y="20" width="8" height="12" rotation="90"/></objectgroup>`;
  const map = tmx(tileset() + objects);
  await using shown = await showing(map);
  expect((await shown.look()).at(13, 20)).toEqual(BLACK);
  shown.game.world.spawn(fromObject(shown.game.context.assets.tilemap("a.tmx").value.objects()[0]));
  const [spawned, drawn] = [await shown.look(), await picture(map, { fields: { layers: "Props" } })];
  expect(drawn.at(13, 20)).toEqual(colorAt(7, 3));
  expect(near([...spawned.data], [...drawn.data])).toEqual([...drawn.data]);
});

describe.each(["orthogonal", "isometric"])("a large %s map", (orientation) => {
  const side = 1024;
  const data = deflateSync(new Uint32Array(side * side).fill(2)).toBase64();
  const size = { width: side, height: side };
  const map = tmj([{ type: "tilelayer", ...size, encoding: "base64", compression: "zlib", data }], {
    orientation,
    ...size,
  });
  const files = { "tiles.png": png(12, 8, (x, y) => (x >> 2 === 1 && y < 4 ? WHITE : RED)) };

  test("has no seams and no bleeding at any zoom or angle, and draws only what is in view", async () => {
    await using shown = await showing(map, { files, pose: { x: 0.37, y: -0.11, scaleX: 1.013, rotation: 0.02 } });
    const { world } = shown.game;
    const camera = world.spawn(Transform, Camera);
    for (let i = 0; i < 12; i++) {
      world.add(camera, Transform({ x: 2000 + i * 7.31, y: 2000 + i * 3.17, rotation: i % 3 ? 0 : i }));
      world.add(camera, Camera({ zoom: 0.77 + i * 0.413 }));
      expect((await shown.look()).data.filter((value) => value !== 255).length).toBe(0);
    }
    const drawn = () => shown.look(2).then(() => world.resource(WorldRenderer));
    expect((await drawn()).draws).toBe(1);
    expect((await drawn()).instances).toBeLessThan(80);
    world.add(camera, Transform({ x: -500 }));
    expect((await drawn()).instances).toBe(0);
  });
});

test("drawing follows a reloaded map, tileset and image, and a release", async () => {
  const map = (gid) => tmx(`<tileset firstgid="1" source="a.tsx"/>${layer([[gid]])}`);
  await using shown = await showing(map(1), { files: { "a.tsx": tileset() } });
  const { assets } = shown.game.context;
  const after = async (name, content) => {
    await assets.store.reload(shown.folder.write(name, content));
    return (await shown.look()).at(0, 0);
  };
  expect(await after("a.tmx", map(2))).toEqual(colorAt(4, 0));
  expect(await after("a.tsx", tileset("", 'tilewidth="4" tileheight="4" spacing="1"'))).toEqual(colorAt(5, 0));
  expect(
    await after(
      "tiles.png",
      png(4, 4, () => GREEN),
    ),
  ).toEqual(BLACK);
  expect(
    await after(
      "tiles.png",
      png(16, 8, () => GREEN),
    ),
  ).toEqual(GREEN);
  assets.tilemap("a.tmx").release();
  expect((await shown.look()).at(0, 0)).toEqual(BLACK);
  expect(assets.store.byId.filter((asset) => asset?.loaded)).toEqual([]);
});
