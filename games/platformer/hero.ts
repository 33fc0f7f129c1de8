/** The fox: how it runs and jumps, and how that looks. */
import {
  Animation,
  bool,
  ChildOf,
  type Context,
  component,
  type Entity,
  entityRef,
  f32,
  i8,
  type Point,
  query,
  Sprite,
  Transform,
  type World,
} from "framewheel";
import { BoxCollider, Character } from "framewheel/physics2d";
import { dust, LAYERS, UPWARDS } from "./look.ts";
import { controls, GROUPS, InLevel, Mode } from "./state.ts";

const RUN_SPEED = 125;
const GRIP = { ground: 1100, air: 800 };
const JUMP_SPEED = 340;
const FASTEST_FALL = 360;
/** A jump still works this long after running off a ledge, and this long before landing. */
const COYOTE_TIME = 0.1;
const JUMP_BUFFER = 0.12;

export const Hero = component("Hero", {
  /** The child with the sprite, which squashes while the collider stays as it is. */
  figure: entityRef,
  facing: i8(1),
  coyote: f32,
  buffer: f32,
  /** Letting go of the button cuts this rise short. */
  jumping: bool,
  /** How fast it was falling before the last step. */
  fallSpeed: f32,
  /** Above 0 it is tall and thin, below 0 squat. */
  stretch: f32,
  /** Seconds for which foes cannot hurt it. */
  grace: f32,
});

export const heroes = query(Transform, Character, Hero);

export function spawnHero({ world, assets }: Context, { x, y }: Point, grace = 0): void {
  const sprite = Sprite({ image: assets.sheet("fox.json"), anchorY: 23 / 24, layer: LAYERS.hero });
  const figure = world.spawn(Transform, sprite, Animation({ clip: "idle" }));
  const shape = BoxCollider({ width: 9, height: 13, offsetY: -6.5, group: GROUPS.hero });
  const hero = world.spawn(InLevel, Transform({ x, y: y - 1 }), Character, shape, Hero({ figure, grace }));
  world.add(figure, ChildOf({ parent: hero }));
}

/** Throws the fox upwards. After a `jump`, letting go of the button ends the rise. */
export function launch(world: World, entity: Entity, speed: number, jump: boolean): void {
  world.get(entity, Character)!.velocityY = -speed;
  Object.assign(world.get(entity, Hero)!, { jumping: jump, coyote: 0, buffer: 0, stretch: 0.3 });
}

export function runAndJump({ world, input, time, audio, particles }: Context): void {
  const playing = world.state(Mode) === "playing";
  world.each(heroes, (at, body, hero, entity) => {
    const steer = playing ? input.axis(controls.move) : 0;
    const grip = (body.grounded ? GRIP.ground : GRIP.air) * time.delta;
    body.velocityX += Math.max(-grip, Math.min(steer * RUN_SPEED - body.velocityX, grip));
    if (steer !== 0) hero.facing = Math.sign(steer);
    body.dropThrough = playing && input.down(controls.drop) && Math.abs(steer) < 0.5;

    hero.coyote = body.grounded && body.velocityY >= 0 ? COYOTE_TIME : hero.coyote - time.delta;
    hero.buffer = playing && input.pressed(controls.jump) ? JUMP_BUFFER : hero.buffer - time.delta;
    if (hero.coyote > 0 && hero.buffer > 0) {
      launch(world, entity, JUMP_SPEED, true);
      audio.play("jump.wav");
      particles.burst(dust, at.x, at.y, 5, UPWARDS);
    }
    // Falling faster than it rose feels less floaty.
    body.gravityScale = body.velocityY >= 0 ? 1.3 : hero.jumping && !input.down(controls.jump) ? 3 : 1;
    body.velocityY = Math.min(body.velocityY, FASTEST_FALL);
  });
}

export function land({ world, audio, particles }: Context): void {
  world.each(heroes, (at, body, hero) => {
    if (body.grounded && hero.fallSpeed > 120) {
      const force = hero.fallSpeed / FASTEST_FALL;
      hero.stretch = -0.35 * force;
      audio.play("land.wav", { volume: force });
      particles.burst(dust, at.x, at.y, 9 * force, UPWARDS);
    }
    hero.fallSpeed = body.velocityY;
  });
}

export function animateHero({ world, time, particles }: Context): void {
  world.each(heroes, (at, body, hero) => {
    const running = body.grounded && Math.abs(body.velocityX) > 10;
    const airborne = body.velocityY < 0 ? "jump" : "fall";
    world.get(hero.figure, Animation)!.clip = running ? "run" : body.grounded ? "idle" : airborne;
    if (running && time.ticked(0.15)) particles.burst(dust, at.x - hero.facing * 4, at.y, 1, UPWARDS);

    hero.stretch *= 0.5 ** (time.delta / 0.06);
    hero.grace = Math.max(0, hero.grace - time.delta);
    const figure = world.get(hero.figure, Transform)!;
    figure.scaleX = hero.facing * (1 - hero.stretch);
    figure.scaleY = 1 + hero.stretch;
    // On a slope the box stands on one corner, with its middle in the air.
    figure.y += (Math.abs(body.slope) * 4 - figure.y) * 0.4;
    world.get(hero.figure, Sprite)!.opacity = hero.grace % 0.2 > 0.1 ? 0.35 : 1;
  });
}
