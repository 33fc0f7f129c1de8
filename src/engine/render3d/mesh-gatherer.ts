/** The loops over meshes, which a game can have by the ten thousand. */
import type { Chunk, Columns, World } from "../ecs/index.ts";
import { AFFINE, composeRow, determinant, type PoseColumns3d } from "./affine.ts";
import type { Batch, Batches } from "./batches.ts";
import { type Culling, IN_SHADOW_MAP, IN_VIEW } from "./culling.ts";
import type { DrawnMatrices } from "./drawn-matrices.ts";
import { type Material, surfaceOf } from "./material.ts";
import { Geometries, Materials, type Mesh } from "./mesh.ts";
import type { Placer } from "./placer.ts";
import { Feature, type Surface } from "./surface.ts";

type MeshColumns = Columns<typeof Mesh>;

const CACHE_BITS = 10;
/** Rows that are culled and then written in one go, while they are still in the processor's cache. */
const STRETCH = 1024;

/** Of the materials that have been drawn. */
export const surfaces = new WeakMap<Material, Surface>();

export class MeshGatherer {
  /** Batches by a hash of their geometry's and material's numbers. */
  private readonly cached = new Array<Batch | undefined>(1 << CACHE_BITS).fill(undefined);
  private readonly cachedKeys = new Int32Array(1 << CACHE_BITS);
  /** By geometry: how far it reaches from its origin, or 0 where that is not known yet. */
  private reaches = new Float32Array(0);
  /** Each is a row times 4, plus the result of its culling. */
  private readonly survivors = new Int32Array(STRETCH);
  private readonly matrix = new Float32Array(AFFINE);

  constructor(
    private readonly world: World,
    private readonly matrices: DrawnMatrices,
    private readonly culling: Culling,
    private readonly batches: Batches,
    private readonly placer: Placer,
  ) {}

  /** For when a number may have come to stand for something else. */
  forget(): void {
    this.cached.fill(undefined);
    this.reaches.fill(0);
  }

  /** Before a frame's visits. A call from inside their loops would keep the JIT from hoisting anything out. */
  measure(): void {
    const { byId } = this.world.resource(Geometries);
    if (this.reaches.length < byId.length) this.reaches = new Float32Array(byId.length * 2);
    for (let id = 0; id < byId.length; id++) {
      const sphere = this.reaches[id] === 0 ? byId[id]?.sphere : undefined;
      if (sphere) this.reaches[id] = Math.hypot(sphere[0]!, sphere[1]!, sphere[2]!) + sphere[3]!;
    }
  }

  visit(mesh: MeshColumns, chunk: Chunk): void {
    const pose = this.matrices.ofRoots(chunk);
    if (pose === undefined) {
      const matrices = this.matrices.ofChunk(chunk);
      for (let row = 0; row < chunk.count; row++) this.addOne(mesh, row, matrices, row * AFFINE);
      return;
    }
    for (let from = 0; from < chunk.count; from += STRETCH)
      this.write(mesh, pose, this.cull(mesh, pose, from, Math.min(from + STRETCH, chunk.count)));
  }

  /** By a sphere about each origin, which needs no matrix. Returns how many are left. */
  private cull(
    { geometry, castShadow }: MeshColumns,
    { position, scale }: PoseColumns3d,
    from: number,
    to: number,
  ): number {
    const { culling, survivors, reaches } = this;
    let count = 0;
    for (let row = from, at = from * 3; row < to; row++, at += 3) {
      let size = Math.abs(scale[at]!);
      if (Math.abs(scale[at + 1]!) > size) size = Math.abs(scale[at + 1]!);
      if (Math.abs(scale[at + 2]!) > size) size = Math.abs(scale[at + 2]!);
      const found = culling.test(position[at]!, position[at + 1]!, position[at + 2]!, size * reaches[geometry[row]!]!);
      const where = found & (IN_VIEW | (castShadow[row]! * IN_SHADOW_MAP));
      survivors[count] = (row << 2) | where;
      count += (where | (where >> 1)) & 1;
    }
    return count;
  }

  private write(mesh: MeshColumns, pose: PoseColumns3d, count: number): void {
    const { survivors, matrix } = this;
    const { geometry, material, tint } = mesh;
    const { scale } = pose;
    for (let i = 0; i < count; i++) {
      const row = survivors[i]! >> 2;
      const mirrored = scale[row * 3]! * scale[row * 3 + 1]! * scale[row * 3 + 2]! < 0;
      const batch = this.batchOf(geometry[row]!, material[row]!, mirrored ? Feature.mirrored : 0);
      if (batch.simple) {
        const list = batch.lists[survivors[i]! & 3]!;
        const to = list.add();
        composeRow(list.f32, to, pose, row);
        list.u32[to + AFFINE] = tint[row]!;
      } else {
        composeRow(matrix, 0, pose, row);
        this.addOne(mesh, row, matrix, 0);
      }
    }
  }

  private addOne(
    { geometry, material, tint, castShadow }: MeshColumns,
    row: number,
    m: Float32Array,
    at: number,
  ): void {
    const batch = this.batchOf(geometry[row]!, material[row]!, determinant(m, at) < 0 ? Feature.mirrored : 0);
    this.placer.place(batch, m, at, batch.geometry.sphere, castShadow[row]!, tint[row]!, 0);
  }

  private batchOf(geometry: number, material: number, kind: number): Batch {
    const key = geometry | (material << 16);
    const slot = Math.imul(key ^ kind, 0x9e3779b1 | 0) >>> (32 - CACHE_BITS);
    const batch = this.cached[slot];
    if (batch !== undefined && this.cachedKeys[slot] === key && batch.kind === kind) return batch;
    return this.findBatch(slot, key, kind);
  }

  private findBatch(slot: number, key: number, kind: number): Batch {
    const { world } = this;
    const surface = surfaces.getOrInsertComputed(world.resource(Materials).byId[key >>> 16]!, surfaceOf);
    this.cachedKeys[slot] = key;
    this.cached[slot] = this.batches.of(world.resource(Geometries).byId[key & 0xffff]!, surface, kind);
    return this.cached[slot];
  }
}
