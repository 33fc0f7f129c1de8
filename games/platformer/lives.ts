/** Getting hurt, coming back, and running out of lives. */
import {
  Animation,
  type Context,
  component,
  type Entity,
  type Point,
  query,
  Sprite,
  Transform,
  type View,
  type World,
} from "framewheel";
import { Body, CircleCollider } from "framewheel/physics2d";
import { shake } from "./camera.ts";
import { Hero, heroes, spawnHero } from "./hero.ts";
import { LAYERS, sparkle, spray, UPWARDS } from "./look.ts";
import { InLevel, LEVEL, Mode, Run } from "./state.ts";

const Tumbling = component("Tumbling");
const tumblers = query(Transform, Tumbling);

/** Spawns a copy of a sprite that hops, spins and falls off the screen. */
export function tumble(world: World, { x, y }: Point, sprite: View<typeof Sprite>, speed: number): Entity {
  return world.spawn(
    InLevel,
    Tumbling,
    Transform({ x, y }),
    Sprite({ image: sprite.image, anchorY: 0.65, layer: LAYERS.hero }),
    Body({ velocityY: -speed, spin: 7 }),
    CircleCollider({ mask: 0 }),
  );
}

export function hurt(context: Context, entity: Entity, inWater = false): void {
  const { world, audio, particles, input } = context;
  const { x, y } = world.get(entity, Transform)!;
  if (inWater) particles.burst(spray, x, y - 4, 36, UPWARDS);
  else {
    const sprite = world.get(world.get(entity, Hero)!.figure, Sprite)!;
    world.add(tumble(world, { x, y: y - 8 }, sprite, 280), Animation({ clip: "hurt" }));
  }
  world.despawn(entity);
  audio.play(inWater ? "splash.wav" : "hurt.wav");
  shake(world, 5);
  for (const gamepad of input.gamepads) gamepad.rumble(0.2);
  const run = world.resource(Run);
  run.wait = 1.1;
  if (--run.lives === 0) world.setState(Mode, "lost");
}

export function meetDangers(context: Context): void {
  const { world, assets } = context;
  world.each(heroes, (at, _body, _hero, entity) => {
    // At the height of its head, so that only a fox that is well in counts.
    const tile = assets.tilemap(LEVEL).value.tileAt(at.x, at.y - 9, "danger");
    if (tile) hurt(context, entity, tile.type === "water");
  });
}

export function comeBack(context: Context): void {
  const { world, particles } = context;
  const { wait, checkpoint } = world.resource(Run);
  if (wait > 0 || world.count(heroes) > 0) return;
  spawnHero(context, checkpoint, 2);
  particles.burst(sparkle, checkpoint.x, checkpoint.y - 8, 20);
}

export function clearFallen({ world }: Context): void {
  world.each(tumblers, (at, _, entity) => at.y > 400 && world.despawn(entity));
}
