import { Camera, type Context, query, Rectangle, Sprite, Transform, type World } from "framewheel";
import { Ball, Best, Brick, COLORS, HEIGHT, InLevel, Mode, Paddle, Run, startLevel, WIDTH } from "./parts.ts";

export const BRICK = { width: 56, height: 24 };
export const PADDLE_WIDTH = 104;

const INKS: Record<string, string> = {
  c: COLORS.coral,
  a: COLORS.amber,
  l: COLORS.lemon,
  m: COLORS.mint,
  s: COLORS.sky,
  v: COLORS.violet,
};

/** A letter is a colour; a capital takes two hits. */
export const LEVELS = [
  { name: "First light", rows: ["cccccccccc", "aaaaaaaaaa", "llllllllll", "mmmmmmmmmm"] },
  {
    name: "Diamond",
    rows: ["     V     ", "   vvsvv   ", " vvssmssvv ", "VssmmLmmssV", " vvssmssvv ", "   vvsvv   ", "     V     "],
  },
  {
    name: "Heart",
    rows: ["  CC   CC  ", " Cccc cccC ", " CcaacaacC ", " CcalllacC ", "  CcalacC  ", "   CcacC   ", "    CcC    "],
  },
  {
    name: "The keep",
    rows: ["V V V  V V V", "VvvvV  VvvvV", "VsssVLLVsssV", "VsssVaaVsssV", "mmmmmaammmmm", "MMMM    MMMM"],
  },
];

const inLevel = query(InLevel);

export function spawnBall({ world, assets }: Context, x: number, y: number, dx = 0, dy = 0): void {
  const look = Sprite({ image: assets.image("ball.png"), layer: 2 });
  world.spawn(
    Transform({ x, y, scaleX: 0.5, scaleY: 0.5 }),
    look,
    Ball({ dx, dy, held: dx === 0 && dy === 0 }),
    InLevel,
  );
}

export function buildLevel(context: Context, level: number): void {
  const { world, assets } = context;
  const { rows } = LEVELS[level]!;
  const image = assets.image("bricks.png", { grid: [112, 48] });
  Object.assign(world.resource(Run), { level, streak: 0, speed: 340 + level * 25 });
  world.despawnAll(inLevel);
  for (const [row, letters] of rows.entries()) {
    for (const [column, letter] of [...letters].entries()) {
      if (letter === " ") continue;
      const armoured = letter !== letter.toLowerCase();
      const x = WIDTH / 2 + (column - (letters.length - 1) / 2) * (BRICK.width + 2);
      const look = Sprite({ image, frame: Number(armoured), tint: INKS[letter.toLowerCase()] });
      world.spawn(
        Transform({ x, y: 110 + row * (BRICK.height + 2), scaleX: 0.5, scaleY: 0.5 }),
        look,
        Brick({ hits: armoured ? 2 : 1 }),
        InLevel,
      );
    }
  }
  spawnBall(context, WIDTH / 2, HEIGHT - 62);
}

export function setUpCourt({ world, assets }: Context): void {
  const middle = Transform({ x: WIDTH / 2, y: HEIGHT / 2 });
  const paddle = Rectangle({
    width: PADDLE_WIDTH,
    height: 16,
    radius: 8,
    color: COLORS.paper,
    outline: 3,
    outlineColor: COLORS.sky,
    layer: 1,
  });
  world.spawn(middle, Sprite({ image: assets.image("dusk.png"), layer: -1 }));
  world.spawn(middle, Camera);
  world.spawn(Transform({ x: WIDTH / 2, y: HEIGHT - 46 }), paddle, Paddle);
}

export function newGame(context: Context): void {
  const { world, game } = context;
  world.setResource(Run, { level: 0, lives: 3, score: 0, streak: 0, speed: 0 });
  world.resource(Best).beaten = false;
  buildLevel(context, Math.min(Math.max(Math.floor(game.flag(startLevel)), 1), LEVELS.length) - 1);
  world.setState(Mode, "playing");
}

/** Behind the title, the game plays itself. */
export function isDemo(world: World): boolean {
  return world.state(Mode) === "title";
}
