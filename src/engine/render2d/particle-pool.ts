/** One kind of particle on the GPU: a ring of slots that a compute shader fills and moves, and a draw reads. */
import { type PersistentBuffer, persistentBuffer } from "../../scheduler/passes/managed.ts";
import { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import { ComputePipeline } from "../../vk/pipeline.ts";
import type { RenderContext } from "../app/context.ts";
import type { Batch } from "./batch.ts";
import { packColor, premultiply } from "./color.ts";
import { type Mark, type MarkList, TOP_LAYER } from "./marks.ts";
import { BURST_WORDS, type BurstQueue, type ParticleKind, type Spread } from "./particles.ts";
import * as shaders from "./shaders/generated/index.ts";

/** As `Particle` in shaders/particles.comp. */
const PARTICLE_WORDS = 10;
/** Indices into its push constants, after those that the kind fixes. */
const PUSH = { delta: 14, head: 15, births: 16, bursts: 17, used: 18, seed: 19, length: 20 };
const SHAPES = { circle: 0, glow: 1, square: 2 };

let simulation: ComputePipeline | undefined;
let drawing: GraphicsPipeline | undefined;

function limits(spread: Spread): readonly [number, number] {
  return typeof spread === "number" ? [spread, spread] : spread;
}

function paintPool(batch: Batch, mark: Mark): void {
  const pool = mark.subject as ParticlePool;
  drawing ??= new GraphicsPipeline({
    vertex: shaders.particleVert,
    fragment: shaders.particleFrag,
    topology: "triangle-strip",
    blend: "alpha",
    vertexBuffers: [
      {
        per: "instance",
        stride: PARTICLE_WORDS * 4,
        attributes: { center: "float32x2", diameter: "float32", shade: "unorm8x4" },
      },
    ],
  });
  batch.use(drawing, PARTICLE_WORDS);
  batch.setParams(pool.look, 0);
  batch.drawFrom(pool.buffer.whole, pool.used);
}

export class ParticlePool {
  readonly buffer: PersistentBuffer;
  readonly look: Float32Array;
  /** Slots beyond this have no living particle. */
  used = 0;
  private readonly push = new Float32Array(PUSH.length);
  private readonly words = new Uint32Array(this.push.buffer);
  private readonly longestLife: number;
  private head = 0;
  private born = 0;
  private secondsLeft = 0;

  constructor(
    readonly kind: ParticleKind,
    private readonly queue: BurstQueue,
  ) {
    const {
      life = [0.5, 1],
      speed = [40, 120],
      gravity = [0, 0],
      size = [6, 0],
      colors = ["white", "#fff0"],
    } = kind.options;
    const { arc = 2 * Math.PI, radius = 0, damping = 0, shape = "circle", blend } = kind.options;
    this.buffer = persistentBuffer({ name: `particles ${kind.name}`, size: kind.capacity * PARTICLE_WORDS * 4 });
    this.look = Float32Array.of(SHAPES[shape], 0, 0, 0);
    this.longestLife = Math.max(...limits(life));
    this.push.set([...limits(life), ...limits(speed), ...gravity, ...size, arc, radius, damping]);
    const shades = colors.map((css) => premultiply(packColor(css), 1) & (blend === "add" ? 0xffffff : -1));
    this.words.set([...shades, kind.capacity], 11);
  }

  /** Adds its draw to the marks, if it has anything to show. */
  announce(marks: MarkList): boolean {
    const { capacity, options } = this.kind;
    if (this.secondsLeft <= 0) this.used = this.head = 0;
    if (this.used === 0 && this.queue.particles === 0) return false;
    this.used = Math.min(capacity, Math.max(this.used, this.head + this.queue.particles));
    marks.add(paintPool, options.layer ?? TOP_LAYER).subject = this;
    return true;
  }

  simulate({ cmd, frame, time }: RenderContext): void {
    const { queue, words } = this;
    if (this.used === 0) return;
    const bursts = frame.allocate(Math.max(1, queue.bursts) * BURST_WORDS * 4);
    for (let i = 0; i < queue.bursts * BURST_WORDS; i++) bursts.u32[bursts.start + i] = queue.u32[i]!;
    this.push[PUSH.delta] = time.delta;
    words[PUSH.head] = this.head;
    words[PUSH.births] = queue.particles;
    words[PUSH.bursts] = queue.bursts;
    words[PUSH.used] = this.used;
    words[PUSH.seed] = this.born;
    simulation ??= new ComputePipeline({ shader: shaders.particlesComp });
    cmd.bindPipeline(simulation);
    cmd.bind("Particles", this.buffer);
    cmd.bind("Bursts", bursts);
    cmd.push(this.push);
    cmd.dispatchOver(this.used);

    this.secondsLeft = queue.particles > 0 ? this.longestLife : this.secondsLeft - time.delta;
    this.head = (this.head + queue.particles) % this.kind.capacity;
    this.born = (this.born + queue.particles) >>> 0;
    queue.clear();
  }
}
