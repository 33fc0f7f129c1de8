// With no graphics, so nothing here can have reached a GPU.
import { afterAll, expect, test } from "bun:test";
import { App, AssetError } from "framewheel";
import { loadModel } from "framewheel/3d";
import { testGame } from "framewheel/testing";
import { scratchFolder } from "../../support/scratch.ts";
import { GltfFile, png, unlit } from "./gltf-file.ts";

const folder = scratchFolder();
afterAll(() => folder[Symbol.dispose]());

function good() {
  const file = new GltfFile();
  file.add("textures", { source: file.add("images", { bufferView: file.view(png([[[1, 2, 3]]])) }) });
  const joints = file.accessor("VEC4", new Uint8Array(16));
  const weights = file.accessor("VEC4", Array(16).fill(0.25));
  file.node(
    file.square(unlit([1, 1, 1], { baseColorTexture: { index: 0 } }), { JOINTS_0: joints, WEIGHTS_0: weights }),
    { skin: 0 },
  );
  file.add("skins", { joints: [file.add("nodes", { name: "bone" })] });
  file.clip("walk", 1, "scale", [0, 1], [1, 1, 1, 2, 2, 2]);
  return file;
}

async function failureOf(content) {
  const path = folder.write("bad.gltf", content);
  await using game = await testGame(new App(), { graphics: false });
  const error = await loadModel(game.context.assets, path).ready.then(
    () => undefined,
    (thrown) => thrown,
  );
  if (!error) return "it loaded";
  expect(error).toBeInstanceOf(AssetError);
  expect(error.message).toContain(path);
  return error.message;
}

test("the model that the others spoil is good", async () => {
  expect(await failureOf(good().glb())).toBe("it loaded");
});

const primitive = ({ json }) => json.meshes[0].primitives[0];
const positions = (file) => file.json.accessors[primitive(file).attributes.POSITION];
const sampler = ({ json }) => json.animations[0].samplers[0];

test.each([
  [
    "has the index 4, which is out of range",
    (f) => (primitive(f).indices = f.accessor("SCALAR", Uint16Array.of(0, 1, 4))),
  ],
  ['"material" of mesh 0, primitive 0 is 7, which is out of range', (f) => (primitive(f).material = 7)],
  ['"mesh" of node 0 is -1', (f) => (f.json.nodes[0].mesh = -1)],
  ['"bufferView" of accessor 2 is null', (f) => (positions(f).bufferView = null)],
  ['"source" of texture 0 is 3', (f) => (f.json.textures[0].source = 3)],
  ['cycle: node "bone" is its own ancestor', (f) => (f.json.nodes[1].children = [1])],
  ["form a cycle", (f) => f.json.nodes.forEach((node, i) => void Object.assign(node, { children: [1 - i] }))],
  ["is a child twice", (f) => (f.json.nodes[0].children = [1, 1])],
  ["needs 60 bytes of buffer view", (f) => (positions(f).count = 5)],
  ["of a buffer that has", (f) => (f.json.bufferViews[0].byteLength = 1e6)],
  ["over the limit", (f) => f.add("accessors", { type: "MAT4", componentType: 5126, count: 2 ** 31 })],
  ["must have 3 number(s)", (f) => (positions(f).type = "VEC2")],
  ["not a number", (f) => (primitive(f).attributes.POSITION = f.accessor("VEC3", Array(12).fill(Number.NaN)))],
  ["3 numbers in normals", (f) => (primitive(f).attributes.NORMAL = f.accessor("VEC3", [0, 0, 1]))],
  ["uses joint 5", (f) => (primitive(f).attributes.JOINTS_0 = f.accessor("VEC4", new Uint8Array(16).fill(5)))],
  ["go backwards", (f) => (sampler(f).input = f.accessor("SCALAR", [1, 0]))],
  ["2 values where its times need 6", (f) => (sampler(f).interpolation = "CUBICSPLINE")],
  ["image 0: it is cut short", (f) => (f.json.bufferViews[0].byteLength = 20)],
  ['"gone.png" was not found', (f) => (f.json.images[0] = { uri: "gone.png" })],
  ['requires "KHR_draco_mesh_compression"', (f) => (f.json.extensionsRequired = ["KHR_draco_mesh_compression"])],
  ["it is glTF 1.0", (f) => (f.json.asset.version = "1.0")],
])("refused: %s", async (message, spoil) => {
  const file = good();
  spoil(file);
  expect(await failureOf(file.glb())).toContain(message);
});

test("a file that is cut anywhere says so", async () => {
  const file = good();
  for (const content of [file.glb(), Buffer.from(file.text())])
    for (const length of [0, 3, 6, 14, 100, content.length - 1])
      expect(await failureOf(content.subarray(0, length))).toContain("cut short");
  expect(await failureOf(file.glb().subarray(0, 100))).toContain(`100 of its ${file.glb().length} bytes`);
  folder.write("short.bin", file.bytes.subarray(1));
  expect(await failureOf(file.text("short.bin"))).toContain("buffer 0 is cut short");
});

test("a model's URIs never reach the network", async () => {
  let requests = 0;
  const file = good();
  const fetch = () => {
    requests++;
    return new Response(file.bytes);
  };
  await using server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch });
  const url = `${server.url}data`;
  for (const uri of [url, url.toUpperCase(), url.slice("http:".length), encodeURIComponent(url)]) {
    expect(await failureOf(good().text(uri))).toContain("never reaches the network");
    file.json.images[0] = { uri };
    expect(await failureOf(file.glb())).toContain("never reaches the network");
  }
  expect(requests).toBe(0);
});
