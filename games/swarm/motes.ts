/** The ten thousand. Their loops run over columns, and a grid finds the shots near each. */
import { type Chunk, type Columns, type Context, type Entity, Sprite, Transform, teleport } from "framewheel";
import {
  ARENA_RADIUS,
  Happened,
  HIVE_HEALTH,
  Hive,
  hives,
  Mote,
  motes,
  Round,
  ships,
  shots,
  type Velocity,
} from "./parts.ts";
import { novas } from "./ship.ts";

const SPIN = 0.35;
const HUNT_SPEED = 205;
const ALARM_DISTANCE = 480;
/** The share of a fully alarmed hive's motes that hunt. */
const BOLDEST = 0.09;
const STING = 0.7;
const STING_REACH = 11;

const CELL = 16;
const SIDE = Math.ceil((2 * ARENA_RADIUS) / CELL) + 80;
/** 1 where a shot is. It is filled and emptied within one step, so it holds no state. */
const grid = new Uint8Array(SIDE * SIDE);
const filled: number[] = [];
/** The motes that died in this step. */
const fallen: Entity[] = [];

function cellOf(x: number, y: number): number {
  return ((y / CELL + SIDE / 2) | 0) * SIDE + ((x / CELL + SIDE / 2) | 0);
}

export function stirHives({ world, time }: Context): void {
  world.each(hives, (at, _look, hive) => {
    let near = false;
    world.each(ships, (ship) => (near = Math.hypot(ship.x - at.x, ship.y - at.y) < ALARM_DISTANCE));
    hive.alarm = Math.max(0, Math.min(1, hive.alarm + (near ? 0.3 : -0.25) * time.delta));
    hive.flash *= 0.8;
    at.rotation += (0.4 + hive.alarm * 2) * time.delta;
    at.scaleX = at.scaleY = 0.7 + (0.3 * hive.health) / HIVE_HEALTH + hive.flash * 0.1;
  });
}

/** What one step's motes react to. */
class Surroundings {
  delta = 0;
  shipX = 0;
  shipY = 0;
  hasShip = false;
  novaX = 0;
  novaY = 0;
  novaRadius = 0;
  stings = 0;
  world!: Context["world"];
}
const around = new Surroundings();

function moveChunk(
  at: Columns<typeof Transform>,
  speed: Columns<typeof Velocity>,
  mote: Columns<typeof Mote>,
  chunk: Chunk,
): void {
  const { world, delta, shipX, shipY, hasShip, novaX, novaY, novaRadius } = around;
  const { x, y } = at;
  const { x: speedX, y: speedY } = speed;
  let hive = -1;
  let [homeX, homeY, alarm] = [0, 0, 0];
  for (let i = 0; i < chunk.count; i++) {
    if (mote.hive[i] !== hive) {
      hive = mote.hive[i]!;
      // The motes of a burst hive all come for the ship.
      alarm = Number.POSITIVE_INFINITY;
      if (world.isAlive(hive as Entity)) {
        const [home, row] = [world.chunkOf(hive as Entity), world.rowOf(hive as Entity)];
        homeX = home.columns(Transform)!.x[row]!;
        homeY = home.columns(Transform)!.y[row]!;
        alarm = home.columns(Hive)!.alarm[row]! * BOLDEST;
      }
    }
    const toShipX = shipX - x[i]!;
    const toShipY = shipY - y[i]!;
    const toShip = Math.sqrt(toShipX * toShipX + toShipY * toShipY) + 0.01;
    const nerve = mote.nerve[i]!;
    if (hasShip && nerve < alarm) {
      const pace = (HUNT_SPEED * (0.6 + 0.4 * ((nerve * 97) % 1))) / toShip;
      speedX[i]! += (toShipX * pace - speedX[i]!) * 0.025;
      speedY[i]! += (toShipY * pace - speedY[i]!) * 0.025;
    } else {
      const outX = x[i]! - homeX;
      const outY = y[i]! - homeY;
      const pull =
        Math.max(-0.6, Math.min(4, mote.orbit[i]! / (Math.sqrt(outX * outX + outY * outY) + 0.01) - 1)) * 1.5;
      speedX[i]! += (outX * pull - outY * SPIN - speedX[i]!) * 0.1;
      speedY[i]! += (outY * pull + outX * SPIN - speedY[i]!) * 0.1;
    }
    x[i]! += speedX[i]! * delta;
    y[i]! += speedY[i]! * delta;

    const shot = grid[cellOf(x[i]!, y[i]!)];
    const stung = hasShip && toShip < STING_REACH;
    const swept = (x[i]! - novaX) ** 2 + (y[i]! - novaY) ** 2 < novaRadius * novaRadius;
    if (stung) around.stings++;
    if (stung || swept || shot) fallen.push(chunk.entities[i]!);
  }
}

export function moveMotes({ world, time }: Context): void {
  Object.assign(around, { world, delta: time.delta, hasShip: false, novaRadius: 0, stings: 0 });
  world.each(ships, ({ x, y }) => Object.assign(around, { shipX: x, shipY: y, hasShip: true }));
  world.each(novas, ({ x, y }, { radius }) => Object.assign(around, { novaX: x, novaY: y, novaRadius: radius }));
  world.each(shots, ({ x, y }) => {
    filled.push(cellOf(x, y));
    grid[cellOf(x, y)] = 1;
  });
  world.eachChunk(motes, moveChunk);
  while (filled.length > 0) grid[filled.pop()!] = 0;

  world.each(ships, ({ x, y }, _speed, ship) => {
    if (around.stings === 0) return;
    ship.shield -= Math.min(around.stings, 2) * STING;
    ship.calmFor = 0;
    world.emit(Happened, { what: "hurt", x, y });
  });
}

/** A fallen mote hatches again from its hive, or from another, so the swarm keeps its size while any hive stands. */
export function rehatch({ world, random }: Context): void {
  const standing = fallen.length > 0 ? world.entities(hives) : [];
  for (const entity of fallen.splice(0)) {
    const [{ x, y }, look, mote] = [
      world.get(entity, Transform)!,
      world.get(entity, Sprite)!,
      world.get(entity, Mote)!,
    ];
    world.emit(Happened, { what: "pop", x, y, color: look.tint });
    world.resource(Round).score++;
    if (standing.length === 0) {
      world.despawn(entity);
      continue;
    }
    if (!world.isAlive(mote.hive)) mote.hive = random.pick(standing);
    const [home, angle] = [world.get(mote.hive, Transform)!, random.range(0, 2 * Math.PI)];
    const reach = random.range(46, mote.orbit);
    teleport(world, entity, { x: home.x + Math.cos(angle) * reach, y: home.y + Math.sin(angle) * reach });
    look.tint = world.get(mote.hive, Sprite)!.tint;
    mote.nerve = random.next() ** 2;
  }
}
