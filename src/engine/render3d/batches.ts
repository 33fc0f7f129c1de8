/** Instances, grouped into draws. */
import type { BufferRange } from "../../vk/buffer-range.ts";
import { RadixSorter } from "../render2d/radix-sort.ts";
import { AFFINE } from "./affine.ts";
import { IN_SHADOW_MAP, IN_VIEW } from "./culling.ts";
import type { Geometry } from "./geometry.ts";
import { Feature, type Surface } from "./surface.ts";

/** An affine matrix, the tint's four bytes, and the number of the first joint. */
const INSTANCE_WORDS = AFFINE + 2;
const INSTANCE_BYTES = INSTANCE_WORDS * 4;

export class Instances {
  count = 0;
  f32 = new Float32Array(0);
  u32 = new Uint32Array(0);
  private bytes = Buffer.alloc(0);

  /** The first word of a new instance. */
  add(): number {
    const at = this.count++ * INSTANCE_WORDS;
    if (at === this.f32.length) this.grow();
    return at;
  }

  /** Natively, with no subarray made. */
  copyTo(target: Uint8Array, offset: number, first: number, count: number): void {
    if (count > 0) this.bytes.copy(target, offset, first * INSTANCE_BYTES, (first + count) * INSTANCE_BYTES);
  }

  private grow(): void {
    const memory = new ArrayBuffer(Math.max(4, this.count * 2) * INSTANCE_BYTES);
    new Uint32Array(memory).set(this.u32);
    this.f32 = new Float32Array(memory);
    this.u32 = new Uint32Array(memory);
    this.bytes = Buffer.from(memory);
  }
}

/** The instances that can share a draw. */
export class Batch {
  /** By the result of culling. In upload memory they lie as view only, both, shadow only: each pass draws one range. */
  readonly lists = [undefined, new Instances(), new Instances(), new Instances()] as const;
  readonly features: number;
  /** It needs no sorting, and a sphere about its origin is close enough to cull it by. */
  readonly simple: boolean;
  first = 0;
  /** The surface's block in the upload memory of that frame. */
  material: BufferRange | undefined = undefined;
  uploadedFrame = -1;

  constructor(
    readonly geometry: Geometry,
    readonly surface: Surface,
    /** `Feature.mirrored` and `Feature.skinned`. */
    readonly kind: number,
  ) {
    this.features = surface.features | kind | (geometry.vertices.tangents ? Feature.tangents : 0);
    const { sphere } = geometry;
    this.simple = !(this.features & Feature.blend) && Math.hypot(sphere[0]!, sphere[1]!, sphere[2]!) <= sphere[3]! / 4;
  }

  get seen(): number {
    return this.lists[IN_VIEW].count + this.lists[3].count;
  }

  get firstCaster(): number {
    return this.first + this.lists[IN_VIEW].count;
  }

  get casters(): number {
    return this.lists[3].count + this.lists[IN_SHADOW_MAP].count;
  }
}

const UPLOAD_ORDER = [IN_VIEW, 3, IN_SHADOW_MAP] as const;

export class Batches {
  /** Those with the same pipeline lie together. */
  all: Batch[] = [];
  /** Where the instances that blend start in the upload, from far to near. */
  firstBlended = 0;
  readonly blended = new Instances();
  private readonly blendedBatches: Batch[] = [];
  private farness = new Uint32Array(0);
  private readonly depth = new Float32Array(1);
  private readonly depthBits = new Int32Array(this.depth.buffer);
  private readonly sorter = new RadixSorter();
  private readonly index = new WeakMap<Geometry, WeakMap<Surface, (Batch | undefined)[]>>();
  private unsorted = false;

  of(geometry: Geometry, surface: Surface, kind: number): Batch {
    return this.index.get(geometry)?.get(surface)?.[kind / Feature.skinned] ?? this.create(geometry, surface, kind);
  }

  clear(): void {
    this.blended.count = 0;
    for (let i = 0; i < this.all.length; i++) {
      const { lists } = this.all[i]!;
      lists[1].count = lists[2].count = lists[3].count = 0;
    }
  }

  /** Forgets those that use anything else. */
  keepOnly(live: ReadonlySet<object | undefined>): void {
    this.blendedBatches.length = 0;
    this.all = this.all.filter(({ geometry, surface }) => {
      if (live.has(geometry) && live.has(surface)) return true;
      this.index.get(geometry)!.delete(surface);
      return false;
    });
  }

  /** Notes where the instance that is next added to `blended` belongs. */
  noteBlended(batch: Batch, depth: number): void {
    const { count } = this.blended;
    if (count === this.farness.length) this.farness = new Uint32Array(this.farness.buffer.transfer(count * 8 + 64));
    this.depth[0] = depth;
    const bits = this.depthBits[0]!;
    // A float's bits, changed so that as integers they sort from the greatest down.
    this.farness[count] = bits < 0 ? bits : ~bits & 0x7fffffff;
    this.blendedBatches[count] = batch;
  }

  /** The batch of a blended instance, counted from the farthest. */
  blendedBatch(rank: number): Batch {
    return this.blendedBatches[this.sorter.order[rank]!]!;
  }

  /** Greater for a nearer one. */
  blendedNearness(rank: number): number {
    return this.farness[this.sorter.order[rank]!]!;
  }

  /** Gives each instance its place, and returns the bytes that all take. */
  arrange(): number {
    const { all, blended, sorter } = this;
    if (this.unsorted) all.sort(byFeatures);
    this.unsorted = false;
    let total = 0;
    for (let i = 0; i < all.length; i++) {
      const batch = all[i]!;
      batch.first = total;
      total = batch.firstCaster + batch.casters;
    }
    this.firstBlended = total;
    sorter.reset(blended.count);
    sorter.sortBy(this.farness);
    return (total + blended.count) * INSTANCE_BYTES;
  }

  /** After `arrange`. The two arrays are views of the same memory, and `start` is in bytes. */
  writeTo(bytes: Uint8Array, words: Uint32Array, start: number): void {
    const { all, blended, sorter } = this;
    let offset = start;
    for (let i = 0; i < all.length * 3; i++) {
      const list = all[Math.floor(i / 3)]!.lists[UPLOAD_ORDER[i % 3]!];
      list.copyTo(bytes, offset, 0, list.count);
      offset += list.count * INSTANCE_BYTES;
    }
    for (let rank = 0, to = offset / 4; rank < blended.count; rank++) {
      const from = sorter.order[rank]! * INSTANCE_WORDS;
      for (let word = 0; word < INSTANCE_WORDS; word++) words[to++] = blended.u32[from + word]!;
    }
  }

  private create(geometry: Geometry, surface: Surface, kind: number): Batch {
    const batch = new Batch(geometry, surface, kind);
    this.index.getOrInsert(geometry, new WeakMap()).getOrInsert(surface, [])[kind / Feature.skinned] = batch;
    this.all.push(batch);
    this.unsorted = true;
    return batch;
  }
}

function byFeatures(a: Batch, b: Batch): number {
  return a.features - b.features;
}
