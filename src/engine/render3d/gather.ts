/** Walks the world's meshes and models, culls them, and fills the batches. */
import type { Context } from "../app/context.ts";
import { type Chunk, type Columns, query } from "../ecs/index.ts";
import { Hidden } from "../render2d/drawable.ts";
import { AFFINE, determinant, greatestStretch, multiply } from "./affine.ts";
import { Playback, Poser } from "./animation.ts";
import { Batches } from "./batches.ts";
import type { Culling } from "./culling.ts";
import type { DrawnMatrices } from "./drawn-matrices.ts";
import { Geometries, Materials, Mesh } from "./mesh.ts";
import { MeshGatherer } from "./mesh-gatherer.ts";
import { Model, type ModelAsset, modelType } from "./model.ts";
import { jointMatrices, type Skin } from "./model-content.ts";
import { Placer } from "./placer.ts";
import { Feature } from "./surface.ts";
import { Transform3d } from "./transform.ts";

const meshes = query(Mesh).with(Transform3d).without(Hidden);
const models = query(Model).with(Transform3d).without(Hidden);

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
    culling: Culling,
  ) {
    this.placer = new Placer(culling, this.batches);
    this.meshes = new MeshGatherer(context.world, matrices, culling, this.batches, this.placer);
  }

  gather(): void {
    this.batches.clear();
    this.jointCount = 0;
    this.meshes.measure();
    this.context.world.eachChunk(meshes, this.meshes.visit);
    this.context.world.eachChunk(models, this.visitModels);
  }

  /** Forgets what the world can no longer draw. Returns the geometries, surfaces and images' contents that it can. */
  prune(): Set<object | undefined> {
    const { world, assets } = this.context;
    const parts = assets.store.byId.flatMap(
      (asset) => (asset?.kind === modelType.name && (asset as ModelAsset).content?.parts) || [],
    );
    const surfaces = [
      ...parts.map(({ surface }) => surface),
      ...world.resource(Materials).byId.map((it) => it && this.meshes.surfaces.get(it)),
    ];
    const images = surfaces.flatMap((surface) => surface?.maps.map((map) => map?.image.content));
    const live = new Set([
      ...world.resource(Geometries).byId,
      ...parts.map(({ geometry }) => geometry),
      ...surfaces,
      ...images,
    ]);
    this.batches.keepOnly(live);
    this.meshes.forget();
    return live;
  }

  private readonly visitModels = ({ model, tint, castShadow }: Columns<typeof Model>, chunk: Chunk): void => {
    const { assets, time } = this.context;
    const { partMatrix } = this;
    const matrices = this.matrices.ofChunk(chunk);
    const playback = chunk.columns(Playback);
    for (let row = 0; row < chunk.count; row++) {
      const content = (assets.store.byId[model[row]!] as ModelAsset | undefined)?.content;
      if (!content) continue;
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
  };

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
