/** The rules. */
import { type Context, type Entity, query, type World } from "framewheel";
import { euler, Mesh, Transform3d, teleport3d } from "framewheel/3d";
import { Body, castRay, collisions } from "framewheel/physics3d";
import { lamplight, startAt } from "./build.ts";
import {
  Ball,
  BEAT,
  Bumper,
  balls,
  controls,
  Gate,
  Gem,
  Happened,
  Mode,
  type Point,
  RADIUS,
  Run,
  SECONDS,
  Shuttle,
} from "./parts.ts";

/** In metres a second, per second. */
const PUSH = { ground: 11, air: 3.5 };
/** Only its spin is damped, so a ball at rest keeps up with a moving platform. */
const DRAG = { pushed: 4, free: 9, air: 0.2 };
const BUMPER_KICK = 6;
/** So many metres below the last ground, the ball is lost; it is back after so many seconds. */
const FALL = { depth: 4.5, seconds: 0.6 };
/** The share of its round trip that a shuttle rests at each end. */
const REST = 0.2;
const DOWN = [0, -1, 0];

const shuttles = query(Transform3d, Shuttle);
const gems = query(Transform3d, Gem);
const bumpers = query(Bumper);

function placeOf(world: World, entity: Entity): Point {
  const [x = 0, y = 0, z = 0] = world.get(entity, Transform3d)!.position;
  return [x, y, z];
}

export function moveCourse({ world, time }: Context): void {
  const run = world.resource(Run);
  run.clock += time.delta;
  world.each(shuttles, ({ position }, { from, to, period, phase }) => {
    const there = 1 - Math.abs(((run.clock / period + phase + 1) % 1) * 2 - 1);
    const share = Math.min(Math.max((there - REST) / (1 - 2 * REST), 0), 1);
    for (let i = 0; i < 3; i++) position[i] = from[i]! + (to[i]! - from[i]!) * share * share * (3 - 2 * share);
  });
  world.each(gems, ({ position, rotation }, { height }) => {
    position[1] = height + 0.08 * Math.sin(run.clock * 3 + position[2]!);
    euler(0.2, run.clock * 2, 0, rotation);
  });
  world.each(bumpers, (bumper, entity) => {
    if (bumper.swell === 0) return;
    bumper.swell = bumper.swell < 0.01 ? 0 : bumper.swell * 0.85;
    // The child swells, so that the collider stays as it is.
    world.get(world.childrenOf(entity)[0], Transform3d)!.scale.fill(1 + bumper.swell);
  });
}

export function runClock({ world, time }: Context): void {
  const run = world.resource(Run);
  const beat = Math.floor(run.clock / BEAT);
  const newBeat = run.clock <= time.delta || beat > Math.floor((run.clock - time.delta) / BEAT);
  if (newBeat && beat <= 3) world.emit(Happened, { what: beat < 3 ? "count" : "go" });
  if (beat < 3) return;
  const second = Math.ceil(run.left);
  run.elapsed += time.delta;
  run.left = Math.max(0, run.left - time.delta);
  if (run.left === 0) {
    world.emit(Happened, { what: "lose" });
    world.setState(Mode, "lost");
  } else if (second <= 6 && Math.ceil(run.left) < second) world.emit(Happened, { what: "count" });
}

const steering = new Float32Array(2);

export function rollBall({ world, input, time }: Context): void {
  const [{ position }, body, ball, entity] = world.single(balls);
  const { velocity, spin } = body;
  const { before } = ball;
  const jolt = Math.hypot(velocity[0]! - before[0]!, velocity[1]! - before[1]!, velocity[2]! - before[2]!);
  if (jolt > 1.6) world.emit(Happened, { what: "knock", force: Math.min(jolt / 9, 1) });
  const below = castRay(world, { origin: position, direction: DOWN }, { distance: RADIUS * 1.4, except: entity });
  ball.grounded = below !== undefined;
  if (ball.grounded) ball.level = position[1]!;

  const inControl = world.state(Mode) === "playing" && world.resource(Run).elapsed > 0;
  const [x = 0, z = 0] = input.direction(steering, controls.across, controls.along);
  const pushed = inControl && (x !== 0 || z !== 0);
  body.spinDamping = !ball.grounded ? DRAG.air : pushed ? DRAG.pushed : DRAG.free;
  if (pushed) {
    const gain = (ball.grounded ? PUSH.ground : PUSH.air) * time.delta;
    velocity[0]! += x * gain;
    velocity[2]! += z * gain;
    spin[0]! += (z * gain) / RADIUS;
    spin[2]! -= (x * gain) / RADIUS;
  }
  before.set(velocity);
}

export function touchThings({ world }: Context): void {
  const run = world.resource(Run);
  for (const [, gem] of collisions(world, Ball, Gem)) {
    run.gems++;
    run.left += SECONDS.gem;
    world.emit(Happened, { what: "gem", at: placeOf(world, gem) });
    world.despawn(gem);
  }
  for (const [ball, bumper] of collisions(world, Ball, Bumper)) {
    const [from, to] = [placeOf(world, bumper), placeOf(world, ball)];
    const away = Math.atan2(to[0] - from[0], to[2] - from[2]);
    const velocity = [Math.sin(away) * BUMPER_KICK, 1, Math.cos(away) * BUMPER_KICK];
    Object.assign(world.get(ball, Body)!, { velocity, spin: [0, 0, 0] });
    world.get(bumper, Bumper)!.swell = 0.35;
    world.emit(Happened, { what: "bumper" });
  }
  for (const [ball, gate] of collisions(world, Ball, Gate)) {
    const { number, finish } = world.get(gate, Gate)!;
    if (number <= run.gate) continue;
    run.gate = number;
    world.emit(Happened, { what: finish ? "win" : "gate", at: placeOf(world, ball) });
    for (const lamp of world.childrenOf(gate))
      Object.assign(world.get(lamp, Mesh)!, { material: lamplight, tint: "white" });
    if (finish) world.setState(Mode, "won");
    else run.left += SECONDS.gate;
  }
}

/** A fall costs only time. */
export function catchFalls({ world, time }: Context): void {
  const run = world.resource(Run);
  const [{ position }, body, ball, entity] = world.single(balls);
  if (run.falling === 0 && position[1]! > ball.level - FALL.depth) return;
  if (run.falling === 0) {
    run.falls++;
    world.emit(Happened, { what: "fall" });
  }
  run.falling += time.delta;
  if (run.falling < FALL.seconds) return;
  const [x, y, z] = startAt(run.gate);
  run.falling = 0;
  ball.level = y;
  for (const vector of [body.velocity, body.spin, ball.before]) vector.fill(0);
  teleport3d(world, entity, { position: [x, y + 1.5, z] });
  world.emit(Happened, { what: "back" });
}
