/** The player's ship and its weapons. */
import { Circle, type Context, query, Sprite, Transform, type World } from "framewheel";
import {
  ARENA_RADIUS,
  COLORS,
  controls,
  Happened,
  hives,
  InRound,
  NOVA_RECHARGE,
  Nova,
  Round,
  Shot,
  ships,
  shots,
  Velocity,
} from "./parts.ts";

const TOP_SPEED = 290;
const SHOT_SPEED = 720;
const RELOAD = 0.085;
const HIVE_RADIUS = 42;
const NOVA_REACH = 300;

export const novas = query(Transform, Circle, Nova);
const stick = [0, 0];

export function nearestHive(world: World, x: number, y: number): { bearing: number; distance: number } {
  const nearest = { bearing: 0, distance: Number.POSITIVE_INFINITY };
  world.each(hives, (at) => {
    const distance = Math.hypot(at.x - x, at.y - y);
    if (distance < nearest.distance) Object.assign(nearest, { distance, bearing: Math.atan2(at.y - y, at.x - x) });
  });
  return nearest;
}

/** By the right stick, or at the pointer while its button is down; with neither, at the nearest hive. */
function aim({ world, input }: Context, x: number, y: number): number {
  const [aimX = 0, aimY = 0] = input.direction(stick, controls.aimX, controls.aimY);
  if (aimX !== 0 || aimY !== 0) return Math.atan2(aimY, aimX);
  if (input.down("MouseLeft")) return Math.atan2(input.mouse.worldY - y, input.mouse.worldX - x);
  return nearestHive(world, x, y).bearing;
}

export function fly(context: Context): void {
  const { world, input, time, assets, random } = context;
  world.each(ships, (at, speed, ship, entity) => {
    const [wishX = 0, wishY = 0] = input.direction(stick, controls.moveX, controls.moveY);
    speed.x += (wishX * TOP_SPEED - speed.x) * 0.14;
    speed.y += (wishY * TOP_SPEED - speed.y) * 0.14;
    const [x, y] = [at.x + speed.x * time.delta, at.y + speed.y * time.delta];
    const fenced = Math.min(1, (ARENA_RADIUS - 16) / Math.hypot(x, y));
    at.x = x * fenced;
    at.y = y * fenced;
    at.rotation = aim(context, at.x, at.y);
    ship.calmFor += time.delta;
    if (ship.calmFor > 2) ship.shield = Math.min(100, ship.shield + 9 * time.delta);

    ship.reload -= time.delta;
    if (ship.reload <= 0) {
      ship.reload = RELOAD;
      world.emit(Happened, { what: "shot", x: at.x, y: at.y });
      for (let barrel = -1; barrel <= 1; barrel++) {
        const rotation = at.rotation + barrel * 0.13 + random.range(-0.04, 0.04);
        const flight = Velocity({ x: Math.cos(rotation) * SHOT_SPEED, y: Math.sin(rotation) * SHOT_SPEED });
        world.spawn(
          Transform({ x: at.x, y: at.y, rotation }),
          flight,
          Shot,
          Sprite({ image: assets.image("shot.png"), blend: "add", layer: 2 }),
          InRound,
        );
      }
    }

    ship.novaIn = Math.max(0, ship.novaIn - time.delta);
    if (ship.novaIn === 0 && input.pressed(controls.nova)) {
      ship.novaIn = NOVA_RECHARGE;
      world.spawn(
        Transform({ x: at.x, y: at.y }),
        Circle({ radius: 10, color: "transparent", outline: 6, outlineColor: COLORS.ship, layer: 3 }),
        Nova,
        InRound,
      );
      world.emit(Happened, { what: "nova", x: at.x, y: at.y });
    }
    if (ship.shield > 0) return;
    world.emit(Happened, { what: "burst", x: at.x, y: at.y, color: COLORS.ship });
    world.despawn(entity);
  });
}

export function growNovas({ world, time }: Context): void {
  world.each(novas, (_, ring, _nova, entity) => {
    ring.radius += 800 * time.delta;
    ring.opacity = 1.2 - ring.radius / NOVA_REACH;
    if (ring.radius > NOVA_REACH) world.despawn(entity);
  });
}

export function moveShots({ world, time }: Context): void {
  world.each(shots, (at, speed, shot, entity) => {
    at.x += speed.x * time.delta;
    at.y += speed.y * time.delta;
    shot.life -= time.delta;
    if (shot.life <= 0) world.despawn(entity);
  });
  world.each(hives, (place, look, hive, hiveEntity) => {
    world.each(shots, (at, _speed, _shot, entity) => {
      if (Math.hypot(at.x - place.x, at.y - place.y) > HIVE_RADIUS) return;
      world.despawn(entity);
      hive.health--;
      hive.flash = 1;
    });
    if (hive.health > 0) return;
    world.resource(Round).score += 5000;
    world.emit(Happened, { what: "burst", x: place.x, y: place.y, color: look.tint });
    world.despawn(hiveEntity);
  });
}
