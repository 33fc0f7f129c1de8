/** Refuses a document whose indices, ranges or tree are wrong. The library that reads it trusts all of those. */
import type { Fields } from "../../assets/parsed.ts";
import { refuse } from "./container.ts";

const NOUNS = {
  accessors: "accessor",
  animations: "animation",
  buffers: "buffer",
  bufferViews: "buffer view",
  images: "image",
  materials: "material",
  meshes: "mesh",
  nodes: "node",
  samplers: "sampler",
  scenes: "scene",
  skins: "skin",
  textures: "texture",
};
export type Lists = Readonly<Record<keyof typeof NOUNS, Fields[]>>;

const COMPONENT_BYTES: Readonly<Record<number, number>> = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, 5126: 4 };
const COMPONENTS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };
const TYPES = Object.keys(COMPONENTS) as (keyof typeof COMPONENTS)[];
const MOST = 2 ** 32;
/** A few bytes of JSON can claim any amount, and can use one accessor many times. */
const MAX_NUMBERS = 1 << 27;

export function listsOf(json: Fields): Lists {
  return Object.fromEntries(Object.entries(NOUNS).map(([key, noun]) => [key, json.records(key, noun)])) as Lists;
}

function checkIndex(value: unknown, length: number, where: string): number {
  if (Number.isInteger(value) && (value as number) >= 0 && (value as number) < length) return value as number;
  return refuse(
    `${where} is ${JSON.stringify(value) ?? "missing"}, which is out of range: there are ${length}, counted from 0`,
  );
}

/** The item of a list that a field gives the index of. */
export function itemOf<T>(owner: Fields, key: string, list: readonly T[]): T {
  return list[checkIndex(owner.values[key], list.length, `"${key}" of ${owner.what}`)]!;
}

function indicesOf(owner: Fields, key: string, length: number): number[] {
  const values = owner.values[key] ?? [];
  if (!Array.isArray(values)) return owner.refuse(key, "a list");
  return values.map((value) => checkIndex(value, length, `an index in "${key}" of ${owner.what}`));
}

/** As many numbers as the fallback has. */
export function numbersOf(owner: Fields, key: string, fallback: readonly number[]): readonly number[] {
  const values = owner.values[key] ?? fallback;
  const fits = Array.isArray(values) && values.length === fallback.length && values.every(Number.isFinite);
  return fits ? values : owner.refuse(key, `${fallback.length} numbers`);
}

/** Also writes it back, since the library takes neither a number as text nor, in a sparse accessor, a missing offset. */
function whole(owner: Fields, key: string, least: number, fallback?: number): number {
  const value = owner.integer(key, least, MOST, fallback);
  Object.assign(owner.values, { [key]: value });
  return value;
}

function checkRange(owner: Fields, count: number, bytes: number, lists: Lists): void {
  const view = itemOf(owner, "bufferView", lists.bufferViews);
  const stride = view.has("byteStride") ? whole(view, "byteStride", bytes) : bytes;
  const end = whole(owner, "byteOffset", 0, 0) + stride * (count - 1) + bytes;
  if (end > view.number("byteLength"))
    refuse(`${owner.what} needs ${end} bytes of ${view.what}, which has ${view.number("byteLength")}`);
}

function componentBytes(owner: Fields): number {
  return COMPONENT_BYTES[whole(owner, "componentType", 0)] ?? owner.refuse("componentType", "one of glTF's");
}

/** How many numbers it holds. */
function checkAccessor(accessor: Fields, lists: Lists): number {
  accessor.text("type");
  const components = COMPONENTS[accessor.choice("type", TYPES)];
  const count = whole(accessor, "count", 1);
  const bytes = components * componentBytes(accessor);
  if ("bufferView" in accessor.values) checkRange(accessor, count, bytes, lists);
  if (accessor.has("sparse")) {
    const sparse = accessor.record("sparse");
    const changed = sparse.integer("count", 1, count);
    checkRange(sparse.record("indices"), changed, componentBytes(sparse.record("indices")), lists);
    checkRange(sparse.record("values"), changed, bytes, lists);
  }
  return count * components;
}

export function checkDocument(json: Fields, lists: Lists, buffers: readonly Uint8Array[]): void {
  for (const view of lists.bufferViews) {
    const { length } = itemOf(view, "buffer", buffers);
    const end = whole(view, "byteOffset", 0, 0) + whole(view, "byteLength", 1);
    if (end > length) refuse(`${view.what} ends at byte ${end} of a buffer that has ${length}`);
  }
  const sizes = lists.accessors.map((accessor) => checkAccessor(accessor, lists));
  let numbers = sizes.reduce((sum, size) => sum + size, 0);
  for (const primitive of lists.meshes.flatMap((mesh) => mesh.records("primitives", `${mesh.what}, primitive`))) {
    const attributes = primitive.record("attributes");
    for (const name of Object.keys(attributes.values)) numbers += itemOf(attributes, name, sizes);
    if (primitive.has("indices")) numbers += itemOf(primitive, "indices", sizes);
    if (primitive.has("material")) itemOf(primitive, "material", lists.materials);
    primitive.integer("mode", 0, 6, 4);
  }
  for (const skin of lists.skins) {
    const joints = indicesOf(skin, "joints", lists.nodes.length);
    if (joints.length === 0 || new Set(joints).size < joints.length)
      skin.refuse("joints", "one or more different nodes");
    if (skin.has("inverseBindMatrices")) numbers += itemOf(skin, "inverseBindMatrices", sizes);
  }
  for (const animation of lists.animations) {
    const samplers = animation.records("samplers", `${animation.what}, sampler`).map((sampler) => {
      sampler.choice("interpolation", ["LINEAR", "STEP", "CUBICSPLINE"]);
      return itemOf(sampler, "input", sizes) + itemOf(sampler, "output", sizes);
    });
    for (const channel of animation.records("channels", `${animation.what}, channel`)) {
      numbers += itemOf(channel, "sampler", samplers);
      if (channel.record("target").has("node")) itemOf(channel.record("target"), "node", lists.nodes);
    }
  }
  if (numbers > MAX_NUMBERS)
    throw new Error(`it comes to ${numbers} numbers, over the limit of ${MAX_NUMBERS}. Simplify it.`);
  if (json.has("scene")) itemOf(json, "scene", lists.scenes);
}

export interface Tree {
  /** Every node, each after its parent. */
  readonly order: number[];
  /** By node: -1 for a root. */
  readonly parents: Int32Array;
  /** By node: 1 if it is in the scene that is shown. */
  readonly shown: Uint8Array;
}

export function checkTree(json: Fields, { nodes, meshes, skins, scenes }: Lists): Tree {
  const parents = new Int32Array(nodes.length).fill(-1);
  const children = nodes.map((node, index) => {
    if (node.has("mesh")) itemOf(node, "mesh", meshes);
    if (node.has("skin")) itemOf(node, "skin", skins);
    for (const [key, length] of Object.entries({ translation: 3, rotation: 4, scale: 3, matrix: 16 }))
      numbersOf(node, key, Array(length).fill(0));
    const own = indicesOf(node, "children", nodes.length);
    for (const child of own) {
      if (parents[child] !== -1)
        refuse(`${nodes[child]!.what} is a child twice, so the nodes form a cycle or share a branch`);
      parents[child] = index;
    }
    return own;
  });
  const order = [...nodes.keys()].filter((node) => parents[node] === -1);
  const roots = scenes.map((scene) => indicesOf(scene, "nodes", nodes.length))[json.number("scene", 0)] ?? [...order];
  const shown = new Uint8Array(nodes.length);
  for (const root of roots) shown[root] = 1;
  // An array's iterator also reaches what is pushed on the way.
  for (const node of order) {
    for (const child of children[node]!) {
      order.push(child);
      shown[child]! |= shown[node]!;
    }
  }
  if (order.length < nodes.length) {
    let node = [...new Set(nodes.keys()).difference(new Set(order))][0]!;
    for (let i = 0; i < nodes.length; i++) node = parents[node]!;
    refuse(`its nodes form a cycle: ${nodes[node]!.what} is its own ancestor`);
  }
  return { order, parents, shown };
}
