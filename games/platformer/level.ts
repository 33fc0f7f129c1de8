/** Turns the Tiled map into entities. */
import { type Context, type MapObject, query, Tilemap, Transform } from "framewheel";
import { BoxCollider, TilemapCollider } from "framewheel/physics2d";
import { spawnCamera } from "./camera.ts";
import { spawnBat, spawnBeetle } from "./foes.ts";
import { spawnHero } from "./hero.ts";
import { spawnHint } from "./hud.ts";
import { LAYERS } from "./look.ts";
import { InLevel, LEVEL, newRun, Run } from "./state.ts";
import { spawnBeacon, spawnCoin, spawnCrate, spawnLantern, spawnMushroom, spawnRaft } from "./things.ts";

/** By the object's class in Tiled. */
const SPAWNERS: Record<string, (context: Context, object: MapObject) => void> = {
  hero(context, { x, y }) {
    context.world.resource(Run).checkpoint = { x, y };
    spawnHero(context, { x, y });
  },
  bat: spawnBat,
  beacon: spawnBeacon,
  beetle: spawnBeetle,
  coin: spawnCoin,
  crate: spawnCrate,
  hint: spawnHint,
  lantern: spawnLantern,
  mushroom: spawnMushroom,
  raft: spawnRaft,
};

const everything = query(InLevel);

export async function loadFiles({ assets }: Context): Promise<void> {
  for (const name of ["jump", "land", "coin", "stomp", "spring", "hurt", "splash", "blip"]) assets.sound(`${name}.wav`);
  for (const name of ["lantern", "win", "lose"]) assets.sound(`${name}.ogg`);
  await assets.tilemap(LEVEL).ready;
}

/** Sets the level up as it is at the start. */
export function buildLevel(context: Context): void {
  const { world, assets } = context;
  const map = assets.tilemap(LEVEL);
  world.despawnAll(everything);
  world.setResource(Run, newRun());
  const land = Tilemap({ map, layers: "backdrop, decor, ground", layer: LAYERS.land });
  world.spawn(InLevel, Transform, land, TilemapCollider({ layers: "ground" }));
  world.spawn(InLevel, Transform, Tilemap({ map, layers: "danger", layer: LAYERS.water }));
  const [left, , right] = map.value.bounds;
  for (const x of [left - 8, right + 8])
    world.spawn(InLevel, Transform({ x }), BoxCollider({ width: 16, height: 999 }));
  for (const object of map.value.objects()) SPAWNERS[object.type]?.(context, object);
  spawnCamera(world, map.value, world.resource(Run).checkpoint);
}
