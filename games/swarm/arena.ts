/** Sets a round up, and says when it is over. */
import { Camera, type Context, query, Sprite, Transform } from "framewheel";
import {
  ARENA_RADIUS,
  COLORS,
  HIVE_COLORS,
  Hive,
  hives,
  InRound,
  MOTES,
  Mode,
  Mote,
  Round,
  Ship,
  ships,
  Velocity,
} from "./parts.ts";

const HIVE_DISTANCE = 760;
const GRID = 125;
const inRound = query(InRound);

export function buildArena({ world, assets, random }: Context): void {
  world.despawnAll(inRound);
  world.setResource(Round, { score: 0, seconds: 0 });
  for (const [index, tint] of HIVE_COLORS.entries()) {
    const bearing = (index / HIVE_COLORS.length) * 2 * Math.PI;
    const [x, y] = [Math.cos(bearing) * HIVE_DISTANCE, Math.sin(bearing) * HIVE_DISTANCE];
    const hive = world.spawn(
      Transform({ x, y }),
      Sprite({ image: assets.image("hive.png"), tint, layer: 2 }),
      Hive,
      InRound,
    );
    const look = Sprite({ image: assets.image("mote.png"), tint, blend: "add", layer: 1 });
    world.spawnBatch(MOTES / HIVE_COLORS.length, [Transform, Velocity, Mote({ hive }), look, InRound], (mote, i) => {
      // Three spiral arms.
      const orbit = 60 + random.next() ** 1.3 * 200;
      const angle = (i % 3) * ((2 * Math.PI) / 3) - orbit / 75 + (random.next() + random.next()) * 0.7;
      Object.assign(world.get(mote, Transform)!, { x: x + Math.cos(angle) * orbit, y: y + Math.sin(angle) * orbit });
      Object.assign(world.get(mote, Mote)!, { orbit, nerve: random.next() });
    });
  }
}

export function showTitle(context: Context): void {
  buildArena(context);
  context.world.spawn(Transform({ x: HIVE_DISTANCE - 230 }), Camera, InRound);
}

export function newRound(context: Context): void {
  const { world, assets } = context;
  buildArena(context);
  const look = Sprite({ image: assets.image("ship.png"), layer: 3 });
  const ship = world.spawn(Transform({ scaleX: 0.5, scaleY: 0.5 }), look, Velocity, Ship, InRound);
  world.spawn(Transform, Camera({ follow: ship, lag: 0.09, zoom: 0.8 }), InRound);
  world.setState(Mode, "playing");
}

export function judge({ world, time }: Context): void {
  world.resource(Round).seconds += time.delta;
  if (world.count(hives) === 0) world.setState(Mode, "won");
  else if (world.count(ships) === 0) world.setState(Mode, "lost");
}

const FLOOR = { layer: 0, width: 1.5 };
const FENCE = { layer: 0, width: 4 };
const FENCE_POSTS = 90;

export function drawFloor({ draw }: Context): void {
  for (let across = GRID - ARENA_RADIUS; across < ARENA_RADIUS; across += GRID) {
    const reach = Math.sqrt(ARENA_RADIUS ** 2 - across ** 2);
    draw.line(across, -reach, across, reach, COLORS.grid, FLOOR);
    draw.line(-reach, across, reach, across, COLORS.grid, FLOOR);
  }
  for (let post = 0; post < FENCE_POSTS; post++) {
    const from = (post / FENCE_POSTS) * 2 * Math.PI;
    const to = from + 0.045;
    draw.line(
      Math.cos(from) * ARENA_RADIUS,
      Math.sin(from) * ARENA_RADIUS,
      Math.cos(to) * ARENA_RADIUS,
      Math.sin(to) * ARENA_RADIUS,
      COLORS.ship,
      FENCE,
    );
  }
}
