import type { Context } from "framewheel";
import { App, actions, component, f64, particleKind, query, resource, Sprite, state, Transform } from "framewheel";

const [MIDDLE_X, MIDDLE_Y] = [480, 270];
const ORBITS = [150, 220] as const;
/** The angle between one gem or mine and the next, in radians. */
const SPACING = 0.6;

export const Mode = state("Mode", ["title", "flying"]);
export const Flight = resource("Flight", () => ({ score: 0, best: 0, outer: true, nextAngle: 0, crashedAt: -1 }));
export const Orbit = component("Orbit", { angle: f64, radius: f64 });
export const Ship = component("Ship");
export const Mine = component("Mine");
export const ships = query(Orbit, Transform).with(Ship);
export const things = query(Orbit, Transform).without(Ship);

const controls = actions({ hop: ["Space", "MouseLeft", "GamepadSouth"] });
const exhaust = particleKind({ name: "exhaust", size: [10, 0], speed: 9, colors: ["#7fe3ff", "#63f0"], layer: 1 });
const sparks = particleKind({ name: "sparks", speed: [40, 260], damping: 3, blend: "add" });

function sprite({ assets }: Context, frame: number) {
  return Sprite({ image: assets.image("sprites.png", { grid: [96, 96] }), frame, layer: 2 });
}

function setUp(context: Context) {
  const { world, assets } = context;
  world.spawn(Transform({ x: MIDDLE_X, y: MIDDLE_Y }), Sprite({ image: assets.image("space.png") }));
  world.spawn(Ship, Orbit({ radius: ORBITS[1] }), Transform({ scaleX: 0.6, scaleY: 0.6 }), sprite(context, 0));
  for (const sound of ["hop.wav", "gem.wav", "crash.wav"]) assets.sound(sound);
}

function hop({ world, input, time, audio }: Context) {
  const flight = world.resource(Flight);
  // A hop that came just too late must not wipe the score.
  if (!input.pressed(controls.hop) || time.elapsed < flight.crashedAt + 0.6) return;
  if (world.state(Mode) === "title") Object.assign(flight, { score: 0, nextAngle: world.single(ships)[0].angle + 1.5 });
  else flight.outer = !flight.outer;
  world.setState(Mode, "flying");
  audio.play("hop.wav", { pitch: flight.outer ? 1.25 : 1 });
}

function fly({ world, time, particles }: Context) {
  const { score, outer } = world.resource(Flight);
  const [orbit, at] = world.single(ships);
  orbit.angle += Math.min(1.1 + score * 0.03, 2.4) * time.delta;
  orbit.radius += (ORBITS[outer ? 1 : 0] - orbit.radius) * 18 * time.delta;
  at.rotation = orbit.angle + Math.PI / 2;
  particles.burst(exhaust, at.x, at.y, 3);
}

function scatter(context: Context) {
  const { world, random } = context;
  const flight = world.resource(Flight);
  for (; flight.nextAngle < world.single(ships)[0].angle + 4.4; flight.nextAngle += SPACING) {
    const isMine = random.chance(0.45);
    const orbit = Orbit({ angle: flight.nextAngle, radius: random.pick(ORBITS) });
    const kind = isMine ? [Mine, sprite(context, 2)] : [sprite(context, 1)];
    world.spawn(orbit, ...kind, Transform({ scaleX: 0, scaleY: 0 }), Mode.during("flying"));
  }
}

function place({ world }: Context) {
  world.each(query(Orbit, Transform), ({ angle, radius }, at) => {
    at.x = MIDDLE_X + Math.cos(angle) * radius;
    at.y = MIDDLE_Y + Math.sin(angle) * radius;
  });
}

function meet({ world, time, audio, particles }: Context) {
  const flight = world.resource(Flight);
  const [shipOrbit, ship] = world.single(ships);
  world.each(things, (orbit, at, thing) => {
    const isMine = world.has(thing, Mine);
    const behind = shipOrbit.angle - orbit.angle;
    at.scaleX = at.scaleY = at.scaleX + ((behind > 0.3 ? 0 : 0.6) - at.scaleX) * 8 * time.delta;
    if (isMine) at.rotation += time.delta;
    if (behind > 1.2) world.despawn(thing);
    else if (Math.hypot(at.x - ship.x, at.y - ship.y) < (isMine ? 22 : 30)) {
      particles.burst(sparks, at.x, at.y, isMine ? 200 : 24, { tint: isMine ? "#ff4f7b" : "gold" });
      audio.play(isMine ? "crash.wav" : "gem.wav", { pitch: 1 + (flight.score % 8) / 16 });
      world.despawn(thing);
      if (isMine) world.setState(Mode, "title");
      if (isMine) flight.crashedAt = time.elapsed;
      else flight.best = Math.max(flight.best, ++flight.score);
    }
  });
}

function show({ world, draw }: Context) {
  const { score, best } = world.resource(Flight);
  const ring = { outline: 2, outlineColor: "#9db4ff38", layer: 0 };
  for (const radius of ORBITS) draw.circle(MIDDLE_X, MIDDLE_Y, radius + 1, "transparent", ring);
  draw.screen.text(`${score}`, 924, 20, { size: 64, align: "right", color: "#ffd84f" });
  draw.screen.text(`Best ${best}`, 924, 96, { size: 18, align: "right", color: "#9db4ff" });
  if (world.state(Mode) === "flying") return;
  draw.screen.text("Orbit", 36, 20, { size: 64 });
  draw.screen.text("Take gems, miss mines.\nSpace hops orbits.", 38, 100, { size: 18, color: "#9db4ff" });
  draw.screen.text("Press Space", 38, 484, { size: 24, color: "#ffd84f" });
}

export const app = new App({ title: "Orbit", size: [960, 540] })
  .add("startup", [setUp, place])
  .add("fixed", [hop, fly])
  .add("fixed", scatter, { when: Mode.is("flying") })
  .add("fixed", [place, meet])
  .add("update", show);
