/** Particles as games ask for them. They are only to look at: the GPU moves them, and no save or hash has them. */
import { requireInteger } from "../../vk/checks.ts";
import { resource } from "../ecs/index.ts";
import { packColor } from "./color.ts";

/** One value, or the least and the most of a random one. */
export type Spread = number | readonly [min: number, max: number];

/** Options of `particleKind`. */
export interface ParticleOptions {
  name: string;
  /** The most that live at once; beyond it the oldest give way. Default: 4096. */
  capacity?: number | undefined;
  /** In seconds. Default: 0.5 to 1. */
  life?: Spread | undefined;
  /** In logical pixels a second. Default: 40 to 120. */
  speed?: Spread | undefined;
  /** The width of the fan around a burst's `angle`, in radians. Default: a full circle. */
  arc?: number | undefined;
  /** They start within this distance of the burst. Default: 0. */
  radius?: number | undefined;
  gravity?: readonly [x: number, y: number] | undefined;
  /** How quickly they slow down, per second. Default: 0. */
  damping?: number | undefined;
  /** The diameter at birth and at death. Default: 6 to 0. */
  size?: readonly [birth: number, death: number] | undefined;
  /** CSS colours at birth and at death. Default: white, fading out. */
  colors?: readonly [birth: string, death: string] | undefined;
  /** Default: `circle`. */
  shape?: "circle" | "glow" | "square" | undefined;
  /** Default: `alpha`. */
  blend?: "alpha" | "add" | undefined;
  /** They go over the entities of this layer. Default: over all. */
  layer?: number | undefined;
}

/** Options of `particles.burst`. */
export interface BurstOptions {
  /** The middle of the fan. Default: 0, to the right. */
  angle?: number | undefined;
  /** Multiplies the kind's colours. */
  tint?: string | undefined;
}

/** How one kind of particle looks and moves. */
export class ParticleKind {
  readonly name: string;
  /** @internal */
  readonly options: Readonly<ParticleOptions>;
  /** @internal */
  readonly capacity: number;

  /** @internal */
  constructor(options: ParticleOptions) {
    this.name = options.name;
    this.options = options;
    this.capacity = options.capacity ?? 4096;
    requireInteger(`The capacity of the particles "${options.name}"`, this.capacity, 1, 1 << 21);
    for (const color of options.colors ?? []) packColor(color);
  }
}

/** Defines a kind of particle, for `particles.burst`. */
export function particleKind(options: ParticleOptions): ParticleKind {
  return new ParticleKind(options);
}

/** x, y, angle, tint, and how many particles this and the earlier bursts have. */
export const BURST_WORDS = 5;

/** The bursts of one kind that the GPU has not yet been given. */
export class BurstQueue {
  u32 = new Uint32Array(BURST_WORDS * 16);
  f32 = new Float32Array(this.u32.buffer);
  bursts = 0;
  particles = 0;

  constructor(public kind: ParticleKind) {}

  clear(): void {
    this.bursts = 0;
    this.particles = 0;
  }

  add(x: number, y: number, wanted: number, angle: number, tint: number): void {
    const count = Math.min(wanted, this.kind.capacity - this.particles);
    if (!(count >= 1)) return;
    if (this.u32.length === this.bursts * BURST_WORDS) {
      const longer = new Uint32Array(this.u32.length * 2);
      longer.set(this.u32);
      this.u32 = longer;
      this.f32 = new Float32Array(this.u32.buffer);
    }
    const at = this.bursts++ * BURST_WORDS;
    this.particles += Math.floor(count);
    this.f32[at] = x;
    this.f32[at + 1] = y;
    this.f32[at + 2] = angle;
    this.u32[at + 3] = tint;
    this.u32[at + 4] = this.particles;
  }
}

/** Emits particles in world coordinates, from any system. For a trail or a fountain, call it in every fixed step. */
export class Particles {
  /** @internal One for each name, so a kind that is defined again takes the place of the old one. */
  readonly queues: BurstQueue[] = [];

  /** Emits `count` particles at a point. */
  burst(kind: ParticleKind, x: number, y: number, count: number, options?: BurstOptions): void {
    this.queueOf(kind).add(x, y, count, options?.angle ?? 0, packColor(options?.tint ?? "white"));
  }

  private queueOf(kind: ParticleKind): BurstQueue {
    for (let i = 0; i < this.queues.length; i++) {
      const queue = this.queues[i]!;
      if (queue.kind.name !== kind.name) continue;
      queue.kind = kind;
      return queue;
    }
    this.queues.push(new BurstQueue(kind));
    return this.queues.at(-1)!;
  }
}

export const WorldParticles = resource("framewheel.Particles", () => new Particles(), { transient: true });
