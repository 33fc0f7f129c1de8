/** Culls chunks of meshes and models, and fills the batches. */
import type { Context } from "../app/context.ts";
import type { Chunk, Columns } from "../ecs/index.ts";
import { AFFINE, determinant, greatestStretch, multiply } from "./affine.ts";
import { Playback } from "./animation.ts";
import { Batches } from "./batches.ts";
import { type Culling, IN_SHADOW_MAP, IN_VIEW } from "./culling.ts";
import type { DrawnMatrices } from "./drawn-matrices.ts";
import { Mesh } from "./mesh.ts";
import { MeshGatherer } from "./mesh-gatherer.ts";
import { Model, type ModelAsset } from "./model.ts";
import { jointMatrices, type Skin } from "./model-content.ts";
import { reachOf } from "./model-reach.ts";
import { Placer } from "./placer.ts";
import { Poser } from "./poser.ts";
import { Feature } from "./surface.ts";

export class Gatherer {
  readonly batches = new Batches();
  /** The affine matrices of every skin's joints, of which `jointCount` are in use. */
  joints = new Float32Array(AFFINE);
  jointCount = 0;
  private readonly placer: Placer;
  private readonly meshes: MeshGatherer;
  private readonly poser = new Poser();
  private readonly partMatrix = new Float32Array(AFFINE);
  private readonly skinSphere = new Float32Array(4);

  constructor(
    private readonly context: Context,
    private readonly matrices: DrawnMatrices,
    private readonly culling: Culling,
  ) {
    this.placer = new Placer(culling, this.batches);
    this.meshes = new MeshGatherer(context.world, matrices, culling, this.batches, this.placer);
  }

  clear(): void {
    this.batches.clear();
    this.jointCount = 0;
    this.meshes.measure();
  }

  add(chunk: Chunk): void {
    const meshes = chunk.peek(Mesh);
    const models = chunk.peek(Model);
    if (meshes) this.meshes.visit(meshes, chunk);
    if (models) this.addModels(models, chunk);
  }

  /** Forgets the batches that use any other geometry or surface. */
  keepOnly(live: ReadonlySet<object | undefined>): void {
    this.batches.keepOnly(live);
    this.meshes.forget();
  }

  private addModels({ model, tint, castShadow }: Columns<typeof Model>, chunk: Chunk): void {
    const { assets, time } = this.context;
    const { partMatrix } = this;
    const matrices = this.matrices.ofChunk(chunk);
    const playback = chunk.peek(Playback);
    for (let row = 0; row < chunk.count; row++) {
      const content = (assets.store.byId[model[row]!] as ModelAsset | undefined)?.content;
      if (!content || !this.mayShow(matrices, row * AFFINE, reachOf(content), castShadow[row]!)) continue;
      const nodes = this.poser.matricesOf(content, playback, row, 1 - time.alpha);
      let posed: Skin | undefined;
      let firstJoint = 0;
      for (let i = 0; i < content.parts.length; i++) {
        const { geometry, surface, node, skin } = content.parts[i]!;
        if (skin && skin !== posed) {
          posed = skin;
          firstJoint = this.pose(skin, nodes);
        }
        // Joints alone place a skinned mesh: its own node does not count.
        if (!skin) multiply(partMatrix, 0, matrices, row * AFFINE, nodes, node * AFFINE);
        const matrix = skin ? matrices : partMatrix;
        const at = skin ? row * AFFINE : 0;
        const sphere = skin ? this.skinSphere : geometry.sphere;
        const mirrored = determinant(matrix, at) * (skin ? determinant(this.joints, firstJoint * AFFINE) : 1) < 0;
        const batch = this.batches.of(
          geometry,
          surface,
          (mirrored ? Feature.mirrored : 0) | (skin ? Feature.skinned : 0),
        );
        this.placer.place(batch, matrix, at, sphere, castShadow[row]!, tint[row]!, firstJoint);
      }
    }
  }

  private mayShow(m: Float32Array, at: number, reach: number, castShadow: number): boolean {
    const found = this.culling.test(m[at + 3]!, m[at + 7]!, m[at + 11]!, reach * greatestStretch(m, at));
    return (found & (IN_VIEW | (castShadow * IN_SHADOW_MAP))) !== 0;
  }

  /** Adds a skin's joints, and finds a sphere around all that they move. Returns the number of the first. */
  private pose(skin: Skin, nodes: Float32Array): number {
    const { joints, reaches } = skin;
    const first = this.jointCount;
    this.jointCount += joints.length;
    if (this.joints.length < this.jointCount * AFFINE)
      this.joints = new Float32Array(this.joints.buffer.transfer(this.jointCount * AFFINE * 8));
    jointMatrices(this.joints, first * AFFINE, skin, nodes);
    const sphere = this.skinSphere.fill(0);
    for (let i = 0; i < joints.length * 3; i++)
      sphere[i % 3]! += nodes[joints[Math.floor(i / 3)]! * AFFINE + (i % 3) * 4 + 3]! / joints.length;
    for (let i = 0; i < joints.length; i++) {
      if (reaches[i]! < 0) continue;
      const at = joints[i]! * AFFINE;
      const away = Math.sqrt(
        (nodes[at + 3]! - sphere[0]!) ** 2 + (nodes[at + 7]! - sphere[1]!) ** 2 + (nodes[at + 11]! - sphere[2]!) ** 2,
      );
      sphere[3] = Math.max(sphere[3]!, away + reaches[i]! * greatestStretch(nodes, at));
    }
    return first;
  }
}
