/** The game whose world is in the fixtures. */
import {
  bool,
  ChildOf,
  component,
  customField,
  entityRef,
  f32,
  f64,
  float2,
  object,
  resource,
  state,
  str,
  u8,
  u32,
  World,
} from "../../../src/engine/ecs/index.ts";
import { Transform } from "../../../src/engine/transform/index.ts";

export const Images = resource("Images", () => ["none"], { transient: true });

function imageId(path, world) {
  if (path === "gone.png") throw new Error("gone.png is not in the game");
  const images = world.resource(Images);
  return images.includes(path) ? images.indexOf(path) : images.push(path) - 1;
}

const pathOf = (id, world) => world.resource(Images)[id];
const image = customField({
  column: u32,
  encode: ({ path }, world) => imageId(path, world),
  decode: (id, world) => ({ path: pathOf(id, world) }),
  save: pathOf,
  load: imageId,
});
const percent = customField({ column: u8, encode: (share) => share * 100, decode: (stored) => stored / 100 });

export const Hero = component("Hero", {
  name: str,
  brave: bool,
  aim: float2,
  range: f64,
  luck: percent,
  image,
  bag: object(() => ({})),
});
export const Hunter = component("Hunter", { prey: entityRef, speed: f32(3) });
export const Score = resource("Score", () => ({ points: 0 }));
export const Level = state("Level", ["town", "cave"]);

export const heroValues = () => ({
  name: "Zoë",
  brave: true,
  aim: new Float32Array([0.5, -0]),
  range: Number.POSITIVE_INFINITY,
  luck: 0.25,
  image: { path: "art/hero.png" },
  bag: {
    $: 1,
    keys: new Set(["red"]),
    coins: new Map([[1, 2n]]),
    seen: new Uint8Array([1]),
    at: new Date(0),
    odd: [undefined, Number.NaN],
  },
});

export function sampleWorld() {
  const world = new World();
  const gone = world.spawn();
  world.despawn(gone);
  const hero = world.spawn(Transform({ x: 1.5 }), Hero(heroValues()));
  world.spawn(Hunter({ prey: hero }), ChildOf({ parent: hero }), Level.during("town"));
  world.spawn(Hunter({ prey: gone, speed: 1 }));
  world.resource(Score).points = 40;
  world.setState(Level, "cave");
  return world;
}
