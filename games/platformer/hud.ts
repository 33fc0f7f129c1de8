/** Lives, coins and the clock, and the hints that stand in the level. */
import { type Context, component, type MapObject, query, Text, Transform } from "framewheel";
import { heroes } from "./hero.ts";
import { COLORS, LAYERS } from "./look.ts";
import { InLevel, LIVES, Mode, Run } from "./state.ts";

const Hint = component("Hint");
const hints = query(Transform, Text).with(Hint);

export const LETTERING = { size: 9, color: COLORS.cream, outline: 1, outlineColor: COLORS.ink };
const AT_RIGHT = { ...LETTERING, align: "right" } as const;
const [FULL, EMPTY] = [{ frame: 0 }, { frame: 1 }];
const HEART_GRID = { grid: [11, 10] } as const;

export function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

export function keepTime({ world, time }: Context): void {
  const run = world.resource(Run);
  run.wait = Math.max(0, run.wait - time.delta);
  if (world.state(Mode) === "playing") run.seconds += time.delta;
}

export function drawHud({ world, draw, assets, screen }: Context): void {
  const { lives, coins, allCoins, seconds } = world.resource(Run);
  const hearts = assets.image("hearts.png", HEART_GRID);
  for (let i = 0; i < LIVES; i++) draw.screen.image(hearts, 12.5 + i * 12, 12, i < lives ? FULL : EMPTY);
  draw.screen.image(assets.sheet("coin.json"), 72, 12);
  draw.screen.text(`${coins} / ${allCoins}`, 81, 6.5, LETTERING);
  draw.screen.text(clock(seconds), screen.width - 8, 6.5, AT_RIGHT);
}

export function spawnHint({ world }: Context, { x, y, name }: MapObject): void {
  const text = Text({ ...LETTERING, text: name, size: 8, opacity: 0, layer: LAYERS.things });
  world.spawn(InLevel, Hint, Transform({ x, y }), text);
}

/** A hint fades in while the fox is near. */
export function showHints({ world, time }: Context): void {
  const [hero] = world.state(Mode) === "playing" ? world.entities(heroes) : [];
  const heroX = world.get(hero, Transform)?.x ?? Number.POSITIVE_INFINITY;
  world.each(hints, (at, text) => {
    const fade = (Math.abs(at.x - heroX) < 100 ? 4 : -4) * time.delta;
    text.opacity = Math.max(0, Math.min(text.opacity + fade, 1));
  });
}
