import { AFFINE, coordinate, greatestStretch } from "./affine.ts";
import type { Batch, Batches } from "./batches.ts";
import { type Culling, IN_SHADOW_MAP, IN_VIEW } from "./culling.ts";
import { Feature } from "./surface.ts";

/** Culls one instance by its world matrix, and adds it to the list that it belongs in. */
export class Placer {
  constructor(
    private readonly culling: Culling,
    private readonly batches: Batches,
  ) {}

  /** `sphere` is a centre and a radius, before the matrix. */
  place(
    batch: Batch,
    m: Float32Array,
    at: number,
    sphere: Float32Array,
    castShadow: number,
    tint: number,
    firstJoint: number,
  ): void {
    const x = coordinate(m, at, sphere);
    const y = coordinate(m, at + 4, sphere);
    const z = coordinate(m, at + 8, sphere);
    const blends = (batch.features & Feature.blend) !== 0;
    const wanted = castShadow && !blends ? IN_VIEW | IN_SHADOW_MAP : IN_VIEW;
    const where = this.culling.test(x, y, z, sphere[3]! * greatestStretch(m, at)) & wanted;
    if (where === 0) return;
    if (blends) this.batches.noteBlended(batch, this.culling.depth(x, y, z));
    const list = blends ? this.batches.blended : batch.lists[where]!;
    const to = list.add();
    const { f32 } = list;
    for (let i = 0; i < AFFINE; i++) f32[to + i] = m[at + i]!;
    list.u32[to + AFFINE] = tint;
    f32[to + AFFINE + 1] = firstJoint;
  }
}
