/** A camera that looks ahead of the fox, and does not bob with every jump. */
import { Camera, type Context, type Point, query, type TiledMap, Transform, type World } from "framewheel";
import { heroes } from "./hero.ts";
import { fireflies } from "./look.ts";
import { InLevel } from "./state.ts";

const cameras = query(Camera, Transform);

const LOOK_AHEAD = 36;
const ABOVE_FEET = 26;
/** How far the fox may rise before the camera goes along. */
const HEADROOM = 56;

export function spawnCamera(world: World, { bounds }: TiledMap, { x, y }: Point): void {
  const at = Transform({ x, y: y - ABOVE_FEET });
  world.spawn(InLevel, at, Camera({ follow: world.spawn(InLevel, at), lag: 0.14, bounds }));
}

export function aimCamera({ world, time }: Context): void {
  world.each(heroes, (at, body, hero) => {
    const [camera] = world.single(cameras);
    const focus = world.get(camera.follow, Transform)!;
    focus.x += (at.x + hero.facing * LOOK_AHEAD + body.velocityX * 0.35 - focus.x) * 5 * time.delta;
    const level = at.y - ABOVE_FEET;
    focus.y = body.grounded ? level : Math.max(level, Math.min(focus.y, level + HEADROOM));
  });
}

export function shake(world: World, pixels: number): void {
  world.single(cameras)[0].shake = pixels;
}

export function releaseFireflies({ world, time, particles }: Context): void {
  if (time.ticked(0.2)) world.each(cameras, (_, at) => particles.burst(fireflies, at.x, at.y + 40, 1));
}
