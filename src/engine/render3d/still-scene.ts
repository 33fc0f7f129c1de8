/** Parts a scene into what stands still, which is gathered once, and what is gathered in every frame. */
import type { Context } from "../app/context.ts";
import { type Chunk, query } from "../ecs/index.ts";
import { Hidden } from "../render2d/drawable.ts";
import { Playback } from "./animation.ts";
import type { Culling } from "./culling.ts";
import type { DrawnMatrices } from "./drawn-matrices.ts";
import { Gatherer } from "./gather.ts";
import { Geometries, Materials, Mesh } from "./mesh.ts";
import { surfaces } from "./mesh-gatherer.ts";
import { Model, type ModelAsset, modelType } from "./model.ts";
import { Transform3d } from "./transform.ts";

/** Unchanged for this many frames counts as still, so that a display faster than the fixed steps keeps nothing. */
const FRAMES_TO_SETTLE = 20;
const shown = query().with(Transform3d).without(Hidden);

export class StillScene {
  readonly moving: Gatherer;
  readonly still: Gatherer;
  /** Rises whenever `still` holds something else. */
  version = 0;
  private frame = 0;
  /** The last frame in which all had to be culled anew. */
  private disturbed = 0;
  private readonly history = new WeakMap<Chunk, { stamp: number; since: number }>();
  /** The chunks in `still`, in the order of their visits. */
  private readonly kept: Chunk[] = [];
  private keptCount = 0;
  private stale = false;

  constructor(
    private readonly context: Context,
    private readonly matrices: DrawnMatrices,
    private readonly culling: Culling,
  ) {
    this.moving = new Gatherer(context, matrices, culling);
    this.still = new Gatherer(context, matrices, culling);
  }

  gather(): void {
    const { kept, still } = this;
    this.frame++;
    if (this.culling.changed) this.disturbed = this.frame;
    this.moving.clear();
    this.keptCount = 0;
    this.context.world.eachChunk(shown, this.visit);
    if (!this.stale && this.keptCount === kept.length) return;
    this.stale = false;
    this.version++;
    kept.length = this.keptCount;
    still.clear();
    for (let i = 0; i < kept.length; i++) still.add(kept[i]!);
  }

  /** Forgets what the world can no longer draw. Returns the geometries, surfaces and images' contents that it can. */
  prune(): Set<object | undefined> {
    const { world, assets } = this.context;
    const parts = assets.store.byId.flatMap(
      (asset) => (asset?.kind === modelType.name && (asset as ModelAsset).content?.parts) || [],
    );
    const usable = [
      ...parts.map(({ surface }) => surface),
      ...world.resource(Materials).byId.map((it) => it && surfaces.get(it)),
    ];
    const live = new Set([
      ...world.resource(Geometries).byId,
      ...parts.map(({ geometry }) => geometry),
      ...usable,
      ...usable.flatMap((surface) => surface?.maps.map((map) => map?.image.content)),
    ]);
    this.moving.keepOnly(live);
    this.still.keepOnly(live);
    this.disturbed = this.frame;
    return live;
  }

  private readonly visit = (chunk: Chunk): void => {
    const mesh = chunk.peek(Mesh) ? chunk.stamp(Mesh) : 0;
    const model = chunk.peek(Model) ? chunk.stamp(Model) : 0;
    if (mesh + model === 0) return;
    // Stamps only rise, so their sum is the same only while each is.
    const stamp = chunk.peek(Playback) ? Number.NaN : mesh + model + this.matrices.restingStamp(chunk);
    const history = this.history.get(chunk) ?? this.history.getOrInsert(chunk, { stamp, since: this.frame });
    if (stamp !== history.stamp) history.since = this.frame;
    history.stamp = stamp;
    if (this.frame - Math.max(history.since, this.disturbed) < FRAMES_TO_SETTLE) this.moving.add(chunk);
    else {
      this.stale ||= this.kept[this.keptCount] !== chunk;
      this.kept[this.keptCount++] = chunk;
    }
  };
}
