/** Beetles and bats, and what comes of meeting them. */
import { Animation, type Context, component, f32, i8, type Point, query, Sprite, Transform } from "framewheel";
import { Body, BoxCollider, Character, CircleCollider, castRay, collisions } from "framewheel/physics2d";
import { shake } from "./camera.ts";
import { Hero, launch } from "./hero.ts";
import { hurt, tumble } from "./lives.ts";
import { LAYERS, sparkle } from "./look.ts";
import { GROUPS, InLevel, TRIGGER } from "./state.ts";

export const Foe = component("Foe");
const Beetle = component("Beetle", { heading: i8(-1) });
const Bat = component("Bat", { homeY: f32, phase: f32 });

const beetles = query(Transform, Character, Sprite, Beetle);
const bats = query(Transform, Bat);

const BEETLE_SPEED = 26;
const STOMP_BOUNCE = 330;
const ONLY_GROUND = { mask: GROUPS.ground };

export function spawnBeetle({ world, assets }: Context, { x, y }: Point): void {
  world.spawn(
    InLevel,
    Foe,
    Beetle,
    Transform({ x, y: y - 6 }),
    Sprite({ image: assets.sheet("beetle.json"), anchorY: 10 / 16, layer: LAYERS.foes }),
    Animation({ clip: "walk" }),
    Character({ strength: 0 }),
    BoxCollider({ width: 14, height: 10, group: GROUPS.foes, mask: GROUPS.ground }),
    CircleCollider({ radius: 6, ...TRIGGER }),
  );
}

export function spawnBat({ world, assets }: Context, { x, y }: Point): void {
  world.spawn(
    InLevel,
    Foe,
    Bat({ homeY: y }),
    Transform({ x, y }),
    Sprite({ image: assets.sheet("bat.json"), layer: LAYERS.foes }),
    Animation({ clip: "fly" }),
    Body({ type: "kinematic" }),
    CircleCollider({ radius: 5, ...TRIGGER }),
  );
}

/** Beetles turn at walls, ledges and slopes. */
export function patrol({ world, time }: Context): void {
  world.each(beetles, (at, body, sprite, beetle) => {
    const looks = body.grounded && time.ticked(0.1);
    const ledge = looks && !castRay(world, { x: at.x + beetle.heading * 10, y: at.y }, 0, 7, ONLY_GROUND);
    if (ledge || body.wall === beetle.heading || body.slope * beetle.heading < 0) beetle.heading *= -1;
    body.velocityX = beetle.heading * BEETLE_SPEED;
    sprite.flipX = beetle.heading < 0;
  });
}

export function flutter({ world, time }: Context): void {
  world.each(bats, (at, bat) => {
    bat.phase += 2 * time.delta;
    at.y = bat.homeY + 30 * Math.sin(bat.phase);
  });
}

export function fight(context: Context): void {
  const { world, audio, particles } = context;
  for (const [entity, foe] of collisions(world, Hero, Foe)) {
    const { fallSpeed, grace } = world.get(entity, Hero)!;
    const at = world.get(foe, Transform)!;
    if (fallSpeed > 0 && world.get(entity, Transform)!.y < at.y + 8) {
      launch(world, entity, STOMP_BOUNCE, true);
      audio.play("stomp.wav");
      particles.burst(sparkle, at.x, at.y, 14);
      shake(world, 2);
      tumble(world, at, world.get(foe, Sprite)!, 110);
      world.despawn(foe);
    } else if (grace === 0) hurt(context, entity);
  }
}
