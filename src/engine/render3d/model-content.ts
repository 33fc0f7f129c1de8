/** A loaded model. Its nodes are in an order that has each parent before its children. */
import { AFFINE, compose, coordinate, multiply, type PoseColumns3d } from "./affine.ts";
import type { Clip3d } from "./clip.ts";
import { type Bounds, boundsOf, type Geometry } from "./geometry.ts";
import type { Surface } from "./surface.ts";

export interface Skin {
  /** Nodes. */
  readonly joints: readonly number[];
  /** An affine matrix for each joint. */
  readonly inverseBinds: Float32Array;
  /** For each joint: how far from it, in its own space, the vertices that it moves lie. Below 0 if it moves none. */
  readonly reaches: Float32Array;
}

export interface ModelPart {
  readonly geometry: Geometry;
  readonly surface: Surface;
  readonly node: number;
  readonly skin: Skin | undefined;
}

export interface NodeTree {
  readonly names: readonly string[];
  /** -1 for a root. */
  readonly parents: Int32Array;
  readonly rest: PoseColumns3d;
}

/** The matrix from each node's space to the model's. */
export function nodeMatrices(out: Float32Array, { parents }: NodeTree, pose: PoseColumns3d): Float32Array {
  compose(out, pose, parents.length);
  for (let node = 0; node < parents.length; node++)
    if (parents[node]! >= 0) multiply(out, node * AFFINE, out, parents[node]! * AFFINE, out, node * AFFINE);
  return out;
}

/** Writes a skin's matrix for each joint, from `at` on. */
export function jointMatrices(
  out: Float32Array,
  at: number,
  { joints, inverseBinds }: Skin,
  nodes: Float32Array,
): void {
  for (let i = 0; i < joints.length; i++)
    multiply(out, at + i * AFFINE, nodes, joints[i]! * AFFINE, inverseBinds, i * AFFINE);
}

function placedPositions({ geometry, node, skin }: ModelPart, nodes: Float32Array): Float32Array {
  const { positions, joints, weights } = geometry.vertices;
  if (!skin) return positions.map((_, i) => coordinate(nodes, node * AFFINE + (i % 3) * 4, positions, i - (i % 3)));
  const matrices = new Float32Array(skin.inverseBinds.length);
  jointMatrices(matrices, 0, skin, nodes);
  return positions.map((_, i) => {
    const [vertex, axis] = [Math.floor(i / 3), i % 3];
    let sum = 0;
    for (let at = vertex * 4; at < vertex * 4 + 4; at++)
      sum += weights![at]! * coordinate(matrices, joints![at]! * AFFINE + axis * 4, positions, vertex * 3);
    return sum;
  });
}

/** The content of a model asset. */
export class ModelContent {
  /** The seconds that each clip lasts, by name. A clip without a name has its number, such as `"0"`. */
  readonly clips: ReadonlyMap<string, number>;
  /** @internal */
  readonly restMatrices: Float32Array;
  private around: Bounds | undefined;

  /** @internal */
  constructor(
    /** @internal */
    readonly nodes: NodeTree,
    /** @internal */
    readonly parts: readonly ModelPart[],
    /** @internal */
    readonly clipsByName: ReadonlyMap<string, Clip3d>,
  ) {
    this.clips = new Map([...clipsByName].map(([name, { duration }]) => [name, duration]));
    this.restMatrices = nodeMatrices(new Float32Array(nodes.parents.length * AFFINE), nodes, nodes.rest);
  }

  /** The box around it when no clip plays. */
  get bounds(): Bounds {
    this.around ??= this.boundsAt(this.restMatrices);
    return this.around;
  }

  /** All its triangles when no clip plays, in new arrays: for a collider, say. */
  triangles(): { positions: Float32Array; indices: Uint32Array } {
    const total = (name: "positions" | "indices"): number =>
      this.parts.reduce((sum, { geometry }) => sum + geometry[name].length, 0);
    const all = { positions: new Float32Array(total("positions")), indices: new Uint32Array(total("indices")) };
    let [vertex, corner] = [0, 0];
    for (const part of this.parts) {
      all.positions.set(placedPositions(part, this.restMatrices), vertex * 3);
      for (const index of part.geometry.indices) all.indices[corner++] = vertex + index;
      vertex += part.geometry.positions.length / 3;
    }
    return all;
  }

  /** @internal */
  boundsAt(nodes: Float32Array): Bounds {
    const corners = this.parts
      .map((part) => boundsOf(placedPositions(part, nodes)))
      .flatMap(({ min, max }) => [...min, ...max]);
    return boundsOf(corners.length > 0 ? Float32Array.from(corners) : new Float32Array(3));
  }
}
