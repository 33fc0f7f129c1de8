/** Accessors, primitives and skins. */
import type { Accessor, Skin as GltfSkin, Node, Primitive } from "@gltf-transform/core";
import { AFFINE, coordinate, fromMat4 } from "../affine.ts";
import { checkedVertices, Geometry, type Vertices } from "../geometry.ts";
import type { Skin } from "../model-content.ts";
import { refuse } from "./container.ts";

const Mode = { triangles: 4, strip: 5, fan: 6 } as const;
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** An accessor's numbers, with normalized integers brought to their range. */
export function floatsOf(accessor: Accessor, size: number, what: string): Float32Array {
  if (accessor.getElementSize() !== size)
    refuse(`${what} is ${accessor.getType()}, and must have ${size} number(s) in each element`);
  const array = accessor.getArray()!;
  const floats = Float32Array.from(array);
  if (!floats.every(Number.isFinite)) refuse(`${what} holds a value that is not a number`);
  if (!accessor.getNormalized() || array instanceof Float32Array) return floats;
  const signed = array instanceof Int8Array || array instanceof Int16Array;
  const most = 2 ** (array.BYTES_PER_ELEMENT * 8 - (signed ? 1 : 0)) - 1;
  return floats.map((value) => Math.max(value / most, -1));
}

function triangleList(corners: ArrayLike<number>, mode: number): ArrayLike<number> {
  if (mode === Mode.triangles) return corners;
  return Array.from({ length: Math.max(0, corners.length - 2) * 3 }, (_, at) => {
    const [i, corner] = [Math.floor(at / 3), at % 3];
    if (mode === Mode.fan) return corners[corner === 2 ? 0 : i + 1 + corner]!;
    return corners[i + (i % 2 === 1 && corner > 0 ? 3 - corner : corner)]!;
  });
}

/** Rounding leaves quantized weights off 1, which would pull vertices towards the origin. */
function normalizeWeights({ joints, weights }: Vertices): void {
  for (let at = 0; joints && weights && at < weights.length; at += 4) {
    const sum = weights[at]! + weights[at + 1]! + weights[at + 2]! + weights[at + 3]!;
    for (let i = at; i < at + 4; i++) {
      weights[i] = sum > 0 ? weights[i]! / sum : +(i === at);
      if (weights[i] === 0) joints[i] = 0;
    }
  }
}

/** Undefined for one that has no triangles. */
export function readGeometry(primitive: Primitive, what: string, leftOut: Set<string>): Geometry | undefined {
  const attribute = (name: string, size: number): Float32Array | undefined => {
    const accessor = primitive.getAttribute(name);
    return accessor ? floatsOf(accessor, size, `${name} of ${what}`) : undefined;
  };
  const positions = attribute("POSITION", 3);
  if (!positions || primitive.getMode() < Mode.triangles) {
    leftOut.add(positions ? "points and lines" : "primitives without positions");
    return undefined;
  }
  if (primitive.getAttribute("JOINTS_1")) leftOut.add("more than four joints on a vertex");
  const rgb = primitive.getAttribute("COLOR_0")?.getElementSize() === 3 ? attribute("COLOR_0", 3) : undefined;
  const corners = primitive.getIndices()?.getArray() ?? new Uint32Array(positions.length / 3).map((_, i) => i);
  const weights = attribute("WEIGHTS_0", 4);
  const vertices = checkedVertices(what, {
    positions,
    indices: triangleList(corners, primitive.getMode()),
    normals: attribute("NORMAL", 3),
    tangents: attribute("TANGENT", 4),
    uvs: attribute("TEXCOORD_0", 2),
    secondUvs: attribute("TEXCOORD_1", 2),
    colors: rgb
      ? new Float32Array((rgb.length / 3) * 4).map((_, i) => (i % 4 === 3 ? 1 : rgb[i - (i >> 2)]!))
      : attribute("COLOR_0", 4),
    joints: weights && attribute("JOINTS_0", 4),
    weights,
  });
  normalizeWeights(vertices);
  return new Geometry(what, () => vertices);
}

export function readSkin(skin: GltfSkin, numbers: ReadonlyMap<Node, number>): Skin {
  const joints = skin.listJoints().map((joint) => numbers.get(joint)!);
  const accessor = skin.getInverseBindMatrices();
  const matrices = accessor && floatsOf(accessor, 16, "a skin's inverseBindMatrices");
  if (matrices && matrices.length < joints.length * 16)
    refuse(`a skin has ${joints.length} joints and ${matrices.length / 16} inverse bind matrices`);
  const inverseBinds = new Float32Array(joints.length * AFFINE);
  for (const i of joints.keys()) fromMat4(inverseBinds, i * AFFINE, matrices ?? IDENTITY, matrices ? i * 16 : 0);
  return { joints, inverseBinds, reaches: new Float32Array(joints.length).fill(-1) };
}

/** Checks a geometry's joints against a skin, and widens the skin's reaches to its vertices. */
export function bindToSkin(
  { key, vertices: { positions, joints, weights } }: Geometry,
  { inverseBinds, reaches }: Skin,
): void {
  for (const [i, joint] of joints!.entries()) {
    if (reaches[joint] === undefined)
      refuse(`${key} uses joint ${joint}, which is out of range for its skin's ${reaches.length}`);
    if (weights![i] === 0) continue;
    const along = (row: number): number => coordinate(inverseBinds, joint * AFFINE + row, positions, (i >> 2) * 3);
    reaches[joint] = Math.max(reaches[joint], Math.hypot(along(0), along(4), along(8)));
  }
}
