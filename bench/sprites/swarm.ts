/** The scene of the sprite cases: blended 8x8 sprites that bounce around a 1280x720 screen. */
import {
  type App,
  type Context,
  component,
  f32,
  type ImageAsset,
  type Plugin,
  query,
  resource,
  Sprite,
  Transform,
} from "framewheel";

export const [WIDTH, HEIGHT] = [1280, 720];

/** One step a frame, as the peer makes, and at a rate that never lands on the frame's, so every frame interpolates. */
export const ONE_STEP_A_FRAME = { size: [WIDTH, HEIGHT], fixedRate: 59.99, maxDelta: 1 / 60 } as const;

export const Velocity = component("Velocity", { x: f32, y: f32 });
const Dots = resource("Dots", (): ImageAsset[] => [], { transient: true });
export const movers = query(Transform, Velocity);

function bounce(place: Float32Array, speed: Float32Array, count: number, delta: number, limit: number): void {
  for (let i = 0; i < count; i++) {
    const next = place[i]! + speed[i]! * delta;
    place[i] = next;
    if (next < 0 || next > limit) speed[i] = -speed[i]!;
  }
}

let delta = 0;

function moveChunk(at: { x: Float32Array; y: Float32Array }, speed: typeof at, { count }: { count: number }): void {
  bounce(at.x, speed.x, count, delta, WIDTH);
  bounce(at.y, speed.y, count, delta, HEIGHT);
}

export function move({ world, time }: Context): void {
  delta = time.delta;
  world.eachChunk(movers, moveChunk);
}

export interface SwarmOptions {
  count: number;
  /** Default: 1. */
  images?: number;
  ySort?: boolean;
}

export function spawnSprites(
  { world, assets, random }: Context,
  { count, images = 1, ySort = false }: SwarmOptions,
): void {
  const pixels = Uint8Array.from({ length: 8 * 8 * 4 }, (_, i) => [255, 160, 60, 128][i % 4]!);
  const handles = world.resource(Dots);
  while (handles.length < images) handles.push(assets.pixels(`dot ${handles.length}`, [8, 8], pixels));
  world.spawnBatch(count, [Transform, Velocity, Sprite({ ySort })], (entity, i) => {
    Object.assign(world.get(entity, Transform)!, { x: random.range(0, WIDTH), y: random.range(0, HEIGHT) });
    Object.assign(world.get(entity, Velocity)!, { x: random.range(-60, 60), y: random.range(-60, 60) });
    world.get(entity, Sprite)!.image = handles[i % images];
  });
}

export function swarm(options: SwarmOptions): Plugin {
  return (app: App) => void app.add("startup", (context) => spawnSprites(context, options)).add("fixed", move);
}
