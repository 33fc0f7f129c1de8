import { expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { encodeOgg, encodeWav } from "../../scripts/art/synth.ts";
import { writeNotices } from "../../src/cli/build/licences.ts";
import { encodePng } from "../../src/scheduler/index.ts";
import { mp3, sine } from "../engine/audio/files.ts";
import { execute, playerEnv, playHeadless, succeed } from "../packaging/support.ts";
import { envWithoutDisplay } from "../support/display.ts";
import { CHECKOUT } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";

const BUN = process.execPath;
const PNG = encodePng({ width: 8, height: 8, format: "rgba8unorm", data: new Uint8Array(256).fill(200) });
const WAV = encodeWav(sine(440, 0.1));
const EMPTY_GAME = 'import { App } from "framewheel"; await new App().run();';

/** A project in the folder `game`, which has the checkout as its engine. */
function project(files) {
  const folder = scratchFolder();
  const all = { "package.json": '{ "name": "mine" }', "bunfig.toml": 'preload = ["framewheel/preload"]', ...files };
  for (const [name, content] of Object.entries(all)) folder.write(`game/${name}`, content);
  mkdirSync(folder.path("game/node_modules"), { recursive: true });
  symlinkSync(CHECKOUT, folder.path("game/node_modules/framewheel"));
  const build = (words: string[], env = {}) =>
    execute([BUN, join(CHECKOUT, "src/cli/main.ts"), "build", ...words], folder.path("game"), {
      ...envWithoutDisplay(),
      ...env,
    });
  return {
    ...folder,
    build,
    /** Builds, and moves the sources away from the result. */
    async ship(...words: string[]) {
      const { status, said } = await build([...words, "--out", "../shipped"]);
      expect({ status, said }).toMatchObject({ status: 0 });
      renameSync(folder.path("game"), folder.path("away"));
      const licences = readFileSync(folder.path("shipped/game.licenses.txt"), "utf8");
      return { said, licences, executable: folder.path("shipped/game"), env: playerEnv(folder.path("player")) };
    },
  };
}

function triangleModel() {
  return JSON.stringify({
    asset: { version: "2.0" },
    buffers: [{ uri: "../../art/three%20corners.bin", byteLength: 36 }],
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: "VEC3", min: [0, 0, 0], max: [1, 1, 0] }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    nodes: [{ mesh: 0 }],
    scenes: [{ nodes: [0] }],
  });
}

test("paths, saves, system names and shaders are as from source, wherever the app and its files lie", async () => {
  using game = project({
    "src/main.ts": 'import { app } from "./code/app.ts"; if (import.meta.main) await app.run();',
    "src/code/other.ts": "export function move() {}",
    "src/code/dim.frag": "#include <framewheel/screen.glsl>\nvoid main() { color = texture(picture, uv) * 0.5; }",
    "src/code/app.ts": `
      import { App, Sprite, screenEffect, Tilemap, Transform } from "framewheel";
      import { modelType } from "framewheel/3d";
      import dim from "./dim.frag";
      import { move as moveOthers } from "./other.ts";
      const move = () => {};
      function begin({ world, assets, saves }) {
        assets.load(modelType, "triangle.gltf");
        if (saves.has("slot")) return saves.load("slot", world);
        world.spawn(Transform, Tilemap({ map: assets.tilemap("maps/level.tmx") }));
        for (const path of ["h\u00e9ro #1.png", "linked/wall.png", "../art/named.png"])
          world.spawn(Transform({ x: 20, y: 20 }), Sprite({ image: assets.image(path) }));
        saves.save("slot", world);
      }
      export const app = new App({ size: [40, 30], folder: "../../" + "data" })
        .add("startup", begin).add("fixed", moveOthers).add("update", move)
        .add("update", function first() {}, { before: "move" }).add("render", screenEffect(dim));`,
    "data/assets/he\u0301ro #1.png": PNG,
    "data/assets/triangle.gltf": triangleModel(),
    "data/maps/level.tmx": `<map orientation="orthogonal" width="1" height="1" tilewidth="8" tileheight="8">
      <tileset firstgid="1" source="../../art/tiles.tsx"/>
      <layer name="Ground" width="1" height="1"><data encoding="csv">1</data></layer></map>`,
    "art/tiles.tsx": `<tileset name="tiles" tilewidth="8" tileheight="8" tilecount="1" columns="1">
      <image source="salt &amp; pepper.png" width="8" height="8"/></tileset>`,
    "art/salt & pepper.png": PNG,
    "art/named.png": PNG,
    "art/three corners.bin": new Uint8Array(new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0]).buffer),
    "walls/wall.png": PNG,
  });
  symlinkSync("../walls", game.path("game/data/linked"));
  symlinkSync(".", game.path("game/walls/again"));
  const saves = { XDG_DATA_HOME: game.path("saves") };
  const fromSource = await playHeadless(
    [BUN, "src/main.ts"],
    game.path("game"),
    { ...envWithoutDisplay(), ...saves },
    3,
  );
  expect(fromSource.systems).toEqual(expect.arrayContaining([expect.stringMatching(/\bmove$/)]));

  const { executable, env } = await game.ship("src/main.ts");
  // A project's settings in the player's folder are not the game's.
  game.write("bunfig.toml", 'preload = ["./absent.ts"]');
  game.write(".env", "FRAMEWHEEL_VULKAN=absent");
  expect(await playHeadless([executable], game.root, env, 3)).toEqual(fromSource);
  expect(await playHeadless([executable], game.root, { ...env, ...saves }, 3)).toEqual(fromSource);
});

test("secrets, sources and the project's files stay out, and --include and --exclude have the last word", async () => {
  const kept = ["assets/story.md", "level.txt", "named.md", "../extra/more.txt"];
  const left = [
    ".env",
    "assets/.key",
    "README.md",
    "unused.ts",
    "dist/old",
    "tests/a.png",
    "raw/a.txt",
    "assets/a.psd",
  ];
  const mark = (name: string) => `content of <${name}>`;
  using game = project({
    ...Object.fromEntries([...kept, ...left].map((name) => [name, mark(name)])),
    "main.ts": `console.log("named.md", ".env", import.meta.dir); ${EMPTY_GAME}`,
  });
  const { said, executable } = await game.ship("main.ts", "--include=../extra", "--exclude=raw/", "--exclude=**/*.psd");
  const bytes = readFileSync(executable);
  expect([...kept, ...left].filter((name) => bytes.includes(mark(name)))).toEqual(kept);
  expect(said).toContain("(see --exclude): ../extra/more.txt, level.txt, named.md\n");
  expect(said).toContain("Warning: main.ts uses its own path");
});

const PLAYS_A_FILE = `import { App, flag } from "framewheel";
  import "shiny";
  const file = flag("file", "", "a sound");
  await new App({ size: [8, 8], flags: [file] }).add("startup", ({ audio, game }) => audio.play(game.flag(file))).run();`;
const SHINY = {
  "node_modules/shiny/package.json": '{ "name": "shiny", "version": "2.0.0", "license": "ISC" }',
  "node_modules/shiny/index.js": "globalThis.shiny = true;",
  "node_modules/shiny/LICENCE.txt": "The notice of shiny.",
};

test.each([
  ["WAV", [], "Ogg"],
  ["Ogg", ["codec-parser", "libvorbis", "libogg", "puff"], "MP3"],
  ["MP3", ["mpg123-decoder", "mpg123", "puff"], "Ogg"],
])("a game with only %s has only its decoder, and the licences of what is inside", async (format, parts, other) => {
  const sounds = { WAV, Ogg: await encodeOgg(sine(440, 0.2)), MP3: await mp3([sine(440, 0.2)]) };
  using game = project({ ...SHINY, "main.ts": PLAYS_A_FILE, "assets/sound.data": sounds[format], "assets/a.png": PNG });
  const { licences, executable, env } = await game.ship("main.ts");
  const listed = [...licences.split("\n\n")[1].matchAll(/^ {2}([^\s:]+)/gm)].map(([, name]) => name);
  const optional = ["codec-parser", "libvorbis", "libogg", "mpg123-decoder", "mpg123", "puff"];
  expect(optional.filter((name) => listed.includes(name))).toEqual(parts);
  expect(listed).toEqual(expect.arrayContaining(["Bun", "SDL", "framewheel", "HarfBuzz", "shiny"]));
  expect(listed.filter((name) => /^mine$|rapier|gltf/.test(name))).toEqual([]);
  for (const text of ["SIL OPEN FONT LICENSE", "Sam Lantinga", "the Framewheel authors", "The notice of shiny."])
    expect(licences.includes(text), text).toBe(true);
  const bytes = readFileSync(executable);
  expect([bytes.includes("CodecParser"), bytes.includes("mpeg_frame_decoder")]).toEqual([
    format === "Ogg",
    format === "MP3",
  ]);

  const play = (file: string) => execute([executable, "--headless", "--frames=2", "--file", file], game.root, env);
  expect(await play("sound.data")).toEqual({ status: 0, said: "" });
  expect(await play(game.write("outside", sounds[other]))).toEqual({
    status: 1,
    said: expect.stringContaining(`built without the ${other} decoder`),
  });
});

test("a part whose notice is not on the machine is named, with where to find it", () => {
  const part = { name: "libthing", licence: "Zlib", source: "its home", texts: [["/no/such/file"]] };
  expect(writeNotices("game", [part])).toEqual({
    text: expect.stringMatching(/libthing\nLicence: Zlib\nSource: its home\n\nIts notice is with its source/),
    unquoted: ["libthing"],
  });
});

test("a program with no app is built without being run", async () => {
  using game = project({ "tool.ts": 'await Bun.write("ran", "");' });
  expect((await game.build(["tool.ts"])).status).toBe(0);
  expect(existsSync(game.path("game/ran"))).toBe(false);
  await succeed([game.path("game/dist/tool")], game.root);
  expect(existsSync(game.path("ran"))).toBe(true);
});

test.each([
  [[], {}, 2, "Usage: framewheel build ENTRY"],
  [["main.ts", "--fast"], {}, 2, "--fast"],
  [["main.ts", "--name=a/b"], {}, 2, "use --out"],
  [["absent.ts"], {}, 1, "absent.ts is not a file"],
  [["main.ts", "--include=absent"], {}, 1, "absent to include"],
  [["main.ts", "--out=main.ts"], {}, 1, "choose another --out"],
  [["main.ts"], { FRAMEWHEEL_SDL3: "absent" }, 1, "SDL3 could not be loaded"],
  [["syntax.ts"], {}, 1, "syntax.ts:2: "],
  [["shaded.ts"], {}, 1, "bad.frag:2"],
  [["throws.ts"], {}, 1, "fails before it runs its app"],
  [["idle.ts"], {}, 1, "did not call run()"],
  [["lost.ts"], {}, 1, "Check the folder option"],
])("build %j with %j exits with %d, and keeps the last build", async (words, env, status, text) => {
  using game = project({
    "main.ts": EMPTY_GAME,
    "syntax.ts": "\nconst = 1;",
    "shaded.ts": 'import bad from "./bad.frag"; console.log(bad);',
    "bad.frag": "#version 450\nvoid main() { oops; }",
    "throws.ts": `JSON.parse(""); ${EMPTY_GAME}`,
    "idle.ts": 'import { App } from "framewheel"; export const app = new App();',
    "lost.ts": EMPTY_GAME.replace("App()", 'App({ folder: "absent" })'),
    "dist/game": "the last build",
  });
  const result = await game.build(["--name=game", ...words], env);
  expect(result).toEqual({ status, said: expect.stringContaining(text) });
  expect(result.said).not.toMatch(/^\s+at .*src\/cli/m);
  expect(readdirSync(game.path("game/dist"))).toEqual(["game"]);
  expect(readFileSync(game.path("game/dist/game"), "utf8")).toBe("the last build");
});
