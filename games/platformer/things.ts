/** Coins, springs, crates, rafts, lanterns and the beacon. */
import {
  Animation,
  type Context,
  component,
  f32,
  type MapObject,
  type Part,
  type Point,
  query,
  Sprite,
  Transform,
  teleport,
} from "framewheel";
import { Body, BoxCollider, CircleCollider, collisions } from "framewheel/physics2d";
import { shake } from "./camera.ts";
import { Hero, launch } from "./hero.ts";
import { dust, embers, LAYERS, sparkle, UPWARDS } from "./look.ts";
import { InLevel, Mode, Run, TRIGGER } from "./state.ts";

const Coin = component("Coin");
const Mushroom = component("Mushroom");
const Lantern = component("Lantern");
const Beacon = component("Beacon");
const Crate = component("Crate", { homeX: f32, homeY: f32 });
/** Where its flame is, from its foot, and how many embers that gives off. */
const Burning = component("Burning", { x: f32, y: f32, embers: f32 });
export const Raft = component("Raft", { fromX: f32, fromY: f32, byX: f32, byY: f32, phase: f32 });

const rafts = query(Transform, Raft);
const crates = query(Transform, Crate);
const fires = query(Transform, Burning);

const SPRING_SPEED = 520;
const RAFT_SPEED = 45;

/** An animated thing that stands on a point, and notices the fox within a box. */
function stand({ world, assets }: Context, { x, y }: Point, name: string, clip: string, ...parts: Part[]): void {
  const sprite = Sprite({ image: assets.sheet(`${name}.json`), anchorY: 1, layer: LAYERS.things });
  world.spawn(InLevel, Transform({ x, y }), sprite, Animation({ clip }), ...parts);
}

const trigger = (width: number, height: number): Part =>
  BoxCollider({ width, height, offsetY: -height / 2, ...TRIGGER });

export function spawnCoin(context: Context, at: Point): void {
  stand(context, at, "coin", "spin", Coin, CircleCollider({ radius: 8, offsetY: -7, ...TRIGGER }));
  context.world.resource(Run).allCoins++;
}

export function spawnMushroom(context: Context, at: Point): void {
  stand(context, at, "mushroom", "rest", Mushroom, trigger(14, 11));
}

export function spawnLantern(context: Context, at: Point): void {
  stand(context, at, "lantern", "dark", Lantern, trigger(12, 90));
}

export function spawnBeacon(context: Context, at: Point): void {
  stand(context, at, "beacon", "dark", Beacon, trigger(24, 120));
}

export function spawnCrate({ world, assets }: Context, { x, y }: Point): void {
  world.spawn(
    InLevel,
    Crate({ homeX: x, homeY: y - 8 }),
    Transform({ x, y: y - 8 }),
    Sprite({ image: assets.image("crate.png"), layer: LAYERS.things }),
    Body,
    BoxCollider({ width: 16, height: 16, mass: 2, friction: 0.9 }),
  );
}

export function spawnRaft({ world, assets }: Context, { points: [from, to] }: MapObject): void {
  const { x, y } = from!;
  world.spawn(
    InLevel,
    Raft({ fromX: x, fromY: y, byX: to!.x - x, byY: to!.y - y }),
    Transform({ x, y }),
    Sprite({ image: assets.image("raft.png"), anchorY: 0.1, layer: LAYERS.things }),
    Body({ type: "kinematic" }),
    BoxCollider({ width: 48, height: 8, offsetY: 4, oneWay: true }),
  );
}

export function sailRafts({ world, time }: Context): void {
  world.each(rafts, (at, raft) => {
    raft.phase += (time.delta * Math.PI) / Math.max(2, Math.hypot(raft.byX, raft.byY) / RAFT_SPEED);
    const share = (1 - Math.cos(raft.phase)) / 2;
    at.x = raft.fromX + raft.byX * share;
    at.y = raft.fromY + raft.byY * share;
  });
}

/** A crate that is pushed into the water drops back in where it began. */
export function returnCrates({ world }: Context): void {
  world.each(crates, (at, crate, entity) => {
    if (at.y < 400) return;
    teleport(world, entity, { x: crate.homeX, y: crate.homeY - 40, rotation: 0 });
    world.add(entity, Body);
  });
}

export function collectCoins({ world, audio, particles }: Context): void {
  for (const [, coin] of collisions(world, Hero, Coin)) {
    const { x, y } = world.get(coin, Transform)!;
    const { coins } = world.resource(Run);
    particles.burst(sparkle, x, y - 7, 10);
    audio.play("coin.wav", { pitch: [1, 9 / 8, 5 / 4][coins % 3] });
    world.resource(Run).coins++;
    world.despawn(coin);
  }
}

export function bounce({ world, audio, particles }: Context): void {
  for (const [hero, mushroom] of collisions(world, Hero, Mushroom)) {
    const { x, y } = world.get(mushroom, Transform)!;
    launch(world, hero, SPRING_SPEED, false);
    world.add(mushroom, Animation({ clip: "bounce" }));
    audio.play("spring.wav");
    particles.burst(dust, x, y - 10, 12, UPWARDS);
  }
}

export function lightFires({ world, audio, particles }: Context): void {
  const run = world.resource(Run);
  for (const [, lantern] of collisions(world, Hero, Lantern)) {
    const { x, y } = world.get(lantern, Transform)!;
    run.checkpoint = { x, y };
    world.remove(lantern, Lantern);
    world.add(lantern, Burning({ x: 2, y: -26, embers: 1 }));
    world.add(lantern, Animation({ clip: "lit" }));
    audio.play("lantern.ogg");
    particles.burst(sparkle, x + 2, y - 24, 24);
  }
  for (const [, beacon] of collisions(world, Hero, Beacon)) {
    const { x, y } = world.get(beacon, Transform)!;
    world.remove(beacon, Beacon);
    world.add(beacon, Burning({ y: -66, embers: 7 }));
    world.add(beacon, Animation({ clip: "lit" }));
    particles.burst(sparkle, x, y - 62, 120);
    shake(world, 3);
    run.wait = 2;
    world.setState(Mode, "won");
  }
}

export function smoulder({ world, time, particles }: Context): void {
  if (!time.ticked(0.25)) return;
  world.each(fires, (at, fire) => particles.burst(embers, at.x + fire.x, at.y + fire.y, fire.embers));
}
