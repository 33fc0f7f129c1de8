/** Reads glTF 2.0. This module, and the library with it, loads with the first model. */
import { type Document, type GLTF, type Node, type Primitive, WebIO } from "@gltf-transform/core";
import type { AssetFile } from "../../assets/asset.ts";
import { listNames } from "../../assets/error.ts";
import type { Fields } from "../../assets/parsed.ts";
import type { Geometry } from "../geometry.ts";
import { ModelContent, type ModelPart, type NodeTree } from "../model-content.ts";
import { checkDocument, checkTree, type Lists, listsOf, type Tree } from "./check.ts";
import { readClips } from "./clips.ts";
import { type Container, openContainer, readUri, refuse } from "./container.ts";
import { Materials } from "./materials.ts";
import { bindToSkin, readGeometry, readSkin } from "./meshes.ts";

const EXTENSIONS: readonly string[] = [
  "EXT_texture_webp",
  "KHR_materials_emissive_strength",
  "KHR_materials_unlit",
  "KHR_mesh_quantization",
  "KHR_texture_transform",
];

function unknownExtensions(json: Fields, key: string): string[] {
  return [json.values[key] ?? []]
    .flat()
    .map(String)
    .filter((name) => !EXTENSIONS.includes(name));
}

function checkVersion(json: Fields): void {
  const asset = json.record("asset");
  const version = asset.text("minVersion", asset.text("version").replace(/^2\.\d+$/, "2.0"));
  if (version !== "2.0") throw new Error(`it is glTF ${version}. Export it as glTF 2.0.`);
  const lacking = unknownExtensions(json, "extensionsRequired");
  if (lacking.length > 0)
    throw new Error(`it requires ${listNames(lacking)}, which Framewheel does not read. Export it without.`);
}

async function readBuffers(file: AssetFile, { binary }: Container, lists: Lists): Promise<Uint8Array[]> {
  const buffers: Uint8Array[] = [];
  for (const buffer of lists.buffers) {
    const bytes = buffer.has("uri") || buffers.length > 0 || !binary ? await readUri(file, buffer) : binary;
    const length = buffer.number("byteLength");
    if (bytes.length < length) refuse(`${buffer.what} is cut short: it has ${bytes.length} of its ${length} bytes`);
    buffers.push(bytes);
  }
  return buffers;
}

function pick({ values }: Fields, ...keys: string[]): object {
  return Object.fromEntries(keys.map((key) => [key, values[key] ?? undefined]));
}

/** The library is given only what has been checked, and all of its bytes, so it has nothing to fetch. */
function parse(lists: Lists, buffers: readonly Uint8Array[]): Promise<Document> {
  const json = {
    asset: { version: "2.0" },
    buffers: buffers.map(({ length }, i) => ({ uri: `${i}`, byteLength: length })),
    bufferViews: lists.bufferViews.map(({ values }) => values),
    accessors: lists.accessors.map(({ values }) => values),
    meshes: lists.meshes.map((mesh) => ({
      primitives: mesh.records("primitives", "").map((it) => pick(it, "attributes", "indices", "mode")),
    })),
    nodes: lists.nodes.map((node) => pick(node, "name", "mesh", "skin", "translation", "rotation", "scale", "matrix")),
    skins: lists.skins.map((skin) => pick(skin, "joints", "inverseBindMatrices")),
    animations: lists.animations.map(({ values }) => values),
  };
  const resources = { ...buffers } as unknown as Record<string, Uint8Array<ArrayBuffer>>;
  return new WebIO().readJSON({ json: json as unknown as GLTF.IGLTF, resources });
}

function nodeTree(nodes: readonly Node[], { order, parents }: Tree): NodeTree {
  const numbers = new Map(order.map((node, i) => [node, i]));
  return {
    names: nodes.map((node) => node.getName()),
    parents: Int32Array.from(order, (node) => numbers.get(parents[node]!) ?? -1),
    rest: {
      position: Float32Array.from(nodes.flatMap((node) => node.getTranslation())),
      // A matrix with a scale of 0 has no rotation to find.
      rotation: Float32Array.from(
        nodes.flatMap((node) => (node.getRotation().every(Number.isFinite) ? node.getRotation() : [0, 0, 0, 1])),
      ),
      scale: Float32Array.from(nodes.flatMap((node) => node.getScale())),
    },
  };
}

function featuresLeftOut(json: Fields, { meshes, scenes }: Lists): Set<string> {
  const leftOut = new Set(unknownExtensions(json, "extensionsUsed"));
  if (meshes.some((mesh) => mesh.records("primitives", "").some((it) => it.has("targets"))))
    leftOut.add("morph targets");
  if (json.records("cameras", "camera").length > 0) leftOut.add("cameras");
  if (scenes.length > 1) leftOut.add("scenes besides the default one");
  return leftOut;
}

export async function readModel(file: AssetFile): Promise<ModelContent> {
  const container = openContainer(file);
  const { json } = container;
  checkVersion(json);
  const lists = listsOf(json);
  const tree = checkTree(json, lists);
  const buffers = await readBuffers(file, container, lists);
  checkDocument(json, lists, buffers);
  const root = (await parse(lists, buffers)).getRoot();

  const leftOut = featuresLeftOut(json, lists);
  const materials = new Materials(file, lists, leftOut);
  const unordered = root.listNodes();
  const nodes = tree.order.map((node) => unordered[node]!);
  const numbers = new Map(nodes.map((node, i) => [node, i]));
  const skins = new Map(root.listSkins().map((skin) => [skin, readSkin(skin, numbers)]));
  const geometries = new Map<Primitive, Geometry | undefined>();
  const parts = nodes.flatMap((node, number): ModelPart[] => {
    const index = tree.order[number]!;
    if (!tree.shown[index] || !node.getMesh()) return [];
    const mesh = lists.meshes[lists.nodes[index]!.number("mesh")]!;
    const sources = mesh.records("primitives", `${mesh.what}, primitive`);
    return node
      .getMesh()!
      .listPrimitives()
      .flatMap((primitive, i) => {
        const { what, values } = sources[i]!;
        const geometry = geometries.getOrInsertComputed(primitive, () => readGeometry(primitive, what, leftOut));
        if (!geometry) return [];
        const skin = geometry.vertices.joints && skins.get(node.getSkin()!);
        if (skin) bindToSkin(geometry, skin);
        return [{ geometry, skin, node: number, surface: materials.surface(values.material as number | undefined) }];
      });
  });
  const clips = readClips(root.listAnimations(), numbers);
  await materials.loadImages(buffers);
  if (leftOut.size > 0)
    console.warn(`${file.path} is shown without what Framewheel leaves out: ${[...leftOut].join(", ")}.`);
  return new ModelContent(nodeTree(nodes, tree), parts, clips);
}
