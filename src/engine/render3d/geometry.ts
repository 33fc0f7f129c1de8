/** Triangles, as the CPU keeps them. */
import { vec3 } from "gl-matrix";
import { ExpectedError } from "../../vk/checks.ts";

/** The vertices and triangles of a geometry. */
export interface GeometryArrays {
  /** x, y and z of each vertex. */
  positions: ArrayLike<number>;
  /** Three vertices for each triangle, anticlockwise as seen from its front. Default: all vertices in turn. */
  indices?: ArrayLike<number> | undefined;
  /** x, y and z. Default: each triangle is flat. */
  normals?: ArrayLike<number> | undefined;
  /** u and v, from the image's top left. */
  uvs?: ArrayLike<number> | undefined;
  /** Linear red, green, blue and alpha, from 0 to 1. */
  colors?: ArrayLike<number> | undefined;
}

/** With what only models have. */
export interface VertexArrays extends GeometryArrays {
  secondUvs?: ArrayLike<number> | undefined;
  tangents?: ArrayLike<number> | undefined;
  joints?: ArrayLike<number> | undefined;
  weights?: ArrayLike<number> | undefined;
}

/** Numbers for each vertex. */
export const ATTRIBUTES = {
  positions: 3,
  normals: 3,
  uvs: 2,
  secondUvs: 2,
  tangents: 4,
  colors: 4,
  joints: 4,
  weights: 4,
};
export type Attribute = keyof typeof ATTRIBUTES;
const ATTRIBUTE_NAMES = Object.keys(ATTRIBUTES) as Attribute[];

export type Vertices = { [K in Attribute]?: Float32Array } & {
  positions: Float32Array;
  normals: Float32Array;
  indices: Uint32Array;
};

function problemOf(arrays: VertexArrays): string | undefined {
  const count = (arrays.positions?.length ?? 0) / 3;
  if (!Number.isInteger(count) || count === 0) return "needs positions, three numbers for each vertex";
  for (const name of ATTRIBUTE_NAMES) {
    const values = arrays[name];
    if (values === undefined) continue;
    const needed = count * ATTRIBUTES[name];
    if (values.length !== needed)
      return `has ${values.length} numbers in ${name}, and its ${count} vertices need ${needed}`;
    for (let i = 0; i < needed; i++)
      if (!Number.isFinite(Math.fround(values[i]!))) return `has ${values[i]} in ${name}`;
  }
  const corners = arrays.indices?.length ?? count;
  if (corners % 3 !== 0 || corners === 0) return `has ${corners} corners, and needs three for each triangle`;
  for (let i = 0; arrays.indices && i < corners; i++) {
    const index = arrays.indices[i]!;
    if (!(Number.isInteger(index) && index >= 0 && index < count))
      return `has the index ${index}, which is out of range for its ${count} vertices`;
  }
  return undefined;
}

/** Gives each corner a vertex of its own, with its triangle's normal. Tangents made for other normals are dropped. */
function flatten(arrays: VertexArrays, indices: Uint32Array): Vertices {
  const flat = { indices: indices.map((_, i) => i), normals: new Float32Array(indices.length * 3) } as Vertices;
  for (const name of ATTRIBUTE_NAMES) {
    const [values, size] = [arrays[name], ATTRIBUTES[name]];
    if (values === undefined || name === "tangents") continue;
    flat[name] = new Float32Array(indices.length * size).map(
      (_, i) => values[indices[Math.floor(i / size)]! * size + (i % size)]!,
    );
  }
  const [first, second] = [vec3.create(), vec3.create()];
  for (let at = 0; at < flat.positions.length; at += 9) {
    for (let axis = 0; axis < 3; axis++) {
      first[axis] = flat.positions[at + 3 + axis]! - flat.positions[at + axis]!;
      second[axis] = flat.positions[at + 6 + axis]! - flat.positions[at + axis]!;
    }
    vec3.normalize(first, vec3.cross(first, first, second));
    for (let corner = 0; corner < 9; corner += 3) flat.normals.set(first, at + corner);
  }
  return flat;
}

/** Checks and copies arrays. `what` names them in an error. */
export function checkedVertices(what: string, arrays: VertexArrays): Vertices {
  const problem = problemOf(arrays);
  if (problem) throw new ExpectedError(`${what} ${problem}. Correct its data.`);
  const indices = arrays.indices
    ? Uint32Array.from(arrays.indices)
    : new Uint32Array(arrays.positions.length / 3).map((_, i) => i);
  if (!arrays.normals) return flatten(arrays, indices);
  const copies = ATTRIBUTE_NAMES.flatMap((name) => (arrays[name] ? [[name, Float32Array.from(arrays[name])]] : []));
  return { ...Object.fromEntries(copies), indices };
}

/** The lowest and highest corner of a box. */
export interface Bounds {
  readonly min: Float32Array;
  readonly max: Float32Array;
}

export function boundsOf(positions: Float32Array): Bounds {
  const min = new Float32Array(3).fill(Number.POSITIVE_INFINITY);
  const max = new Float32Array(3).fill(Number.NEGATIVE_INFINITY);
  for (let i = 0; i < positions.length; i++) {
    min[i % 3] = Math.min(min[i % 3]!, positions[i]!);
    max[i % 3] = Math.max(max[i % 3]!, positions[i]!);
  }
  return { min, max };
}

/** The centre and radius of a sphere around points. */
export function sphereAround(positions: Float32Array): Float32Array {
  const { min, max } = boundsOf(positions);
  const [x, y, z] = vec3.lerp(vec3.create(), min, max, 0.5) as Float32Array;
  let radius = 0;
  for (let i = 0; i < positions.length; i += 3)
    radius = Math.max(radius, Math.hypot(positions[i]! - x!, positions[i + 1]! - y!, positions[i + 2]! - z!));
  return Float32Array.of(x!, y!, z!, radius);
}

/** The shape of a `Mesh`. It never changes and belongs to no game, so it can be a module constant. */
export class Geometry {
  private built: Vertices | undefined;
  private around: Float32Array | undefined;

  /** @internal */
  constructor(
    /** @internal Its name in saves and hashes. */
    readonly key: string,
    private readonly build: () => Vertices,
  ) {}

  /** x, y and z of each vertex, for reading. */
  get positions(): Float32Array {
    return this.vertices.positions;
  }

  /** Three vertices for each triangle, for reading. */
  get indices(): Uint32Array {
    return this.vertices.indices;
  }

  /** @internal Made on first use, since a game may ask for the same box for each of many entities. */
  get vertices(): Vertices {
    this.built ??= this.build();
    return this.built;
  }

  /** @internal */
  get sphere(): Float32Array {
    this.around ??= sphereAround(this.positions);
    return this.around;
  }
}

export const NAMED = "named ";

/** The newest of each name, for a save that names one which its world has not met. */
export const geometriesByKey = new Map<string, Geometry>();

/** A geometry from arrays, which are copied. Saves know it by its name, and in one world a name has one geometry. */
export function geometry(name: string, arrays: GeometryArrays): Geometry {
  if (typeof name !== "string") throw new TypeError('A geometry needs a name: geometry("ramp", { positions }).');
  const vertices = checkedVertices(`The geometry "${name}"`, arrays);
  const made = new Geometry(NAMED + name, () => vertices);
  geometriesByKey.set(made.key, made);
  return made;
}
