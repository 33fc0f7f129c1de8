/** The rules. */
import { type Context, type Entity, type Hit, overlaps, Rectangle, Sprite, sweep, Text, Transform } from "framewheel";
import { BRICK, buildLevel, isDemo, LEVELS, PADDLE_WIDTH, spawnBall } from "./levels.ts";
import {
  Brick,
  balls,
  bricks,
  CEILING,
  COLORS,
  controls,
  Gift,
  gifts,
  Happened,
  HEIGHT,
  InLevel,
  Mode,
  paddles,
  Run,
  WIDTH,
} from "./parts.ts";

const BALL_RADIUS = 7;
const PADDLE_SPEED = 640;
const TOP_SPEED = 560;
/** From straight up, for a ball that meets the paddle's very end. */
const WIDEST_BOUNCE = 1.1;
const GIFTS = [
  { kind: "wide", label: "↔", color: COLORS.sky },
  { kind: "split", label: "×3", color: COLORS.mint },
  { kind: "life", label: "♥", color: COLORS.coral },
] as const;

function clamp(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}

export function movePaddle({ world, input, time }: Context): void {
  world.each(paddles, (at, box, paddle) => {
    paddle.wideFor = Math.max(0, paddle.wideFor - time.delta);
    box.width += ((paddle.wideFor > 0 ? PADDLE_WIDTH * 1.6 : PADDLE_WIDTH) - box.width) * 0.2;
    at.scaleY += (1 - at.scaleY) * 0.25;
    if (isDemo(world))
      world.each(
        balls,
        (ball) => (at.x += clamp(ball.x + Math.sin(time.elapsed * 1.7) * 36 - at.x, PADDLE_SPEED * time.delta)),
      );
    else if (input.mouse.deltaX !== 0) at.x = input.mouse.x;
    else at.x += input.axis(controls.move) * PADDLE_SPEED * time.delta;
    at.x = WIDTH / 2 + clamp(at.x - WIDTH / 2, (WIDTH - box.width) / 2);
  });
}

function strike({ world, random }: Context, entity: Entity): void {
  const run = world.resource(Run);
  const { x, y } = world.get(entity, Transform)!;
  const look = world.get(entity, Sprite)!;
  world.emit(Happened, { what: "brick", x, y, color: look.tint });
  run.speed = Math.min(TOP_SPEED, run.speed + 2);
  // Bricks in a row, with no touch of the paddle between them, are worth more.
  run.score += 10 * Math.min(++run.streak, 10);
  look.frame = 2;
  if (--world.get(entity, Brick)!.hits > 0) return;
  world.despawn(entity);
  if (isDemo(world) || !random.chance(0.13)) return;
  const { kind, label, color } = GIFTS[random.chance(0.12) ? 2 : random.int(0, 1)]!;
  const capsule = Rectangle({
    width: 38,
    height: 20,
    radius: 10,
    color,
    outline: 2,
    outlineColor: COLORS.paper,
    layer: 1,
  });
  world.spawn(
    Transform({ x, y }),
    capsule,
    Text({ text: label, size: 15, color: COLORS.ink, layer: 1 }),
    Gift({ kind }),
    InLevel,
  );
}

const circle = { x: 0, y: 0, radius: BALL_RADIUS };
const box = { x: 0, y: 0, width: 0, height: 0 };
const touch: Hit = { time: 0, x: 0, y: 0, normalX: 0, normalY: 0 };
const first: Hit = { ...touch };

function sweepAgainst(at: { x: number; y: number }, width: number, height: number, dx: number, dy: number): boolean {
  box.x = at.x;
  box.y = at.y;
  box.width = width;
  box.height = height;
  return sweep(circle, dx, dy, box, touch) !== undefined;
}

export function moveBalls(context: Context): void {
  const { world, input, time } = context;
  const run = world.resource(Run);
  const [paddle, { width, height }] = world.single(paddles);
  world.each(balls, (at, ball, entity) => {
    if (ball.held) {
      at.x = paddle.x;
      if (!isDemo(world) && !input.pressed(controls.serve)) return;
      Object.assign(ball, { held: false, dx: input.axis(controls.move) < 0 ? -0.5 : 0.5, dy: -0.866 });
      world.emit(Happened, { what: "paddle", x: at.x, y: at.y });
    }
    const dx = ball.dx * run.speed * time.delta;
    const dy = ball.dy * run.speed * time.delta;
    circle.x = at.x;
    circle.y = at.y;
    let struck: Entity | undefined;
    world.each(bricks, (place, _look, _brick, brick) => {
      if (!sweepAgainst(place, BRICK.width, BRICK.height, dx, dy) || (struck !== undefined && touch.time >= first.time))
        return;
      Object.assign(first, touch);
      struck = brick;
    });

    if (struck !== undefined) {
      const into = 2 * (ball.dx * first.normalX + ball.dy * first.normalY);
      const [x, y] = [ball.dx - into * first.normalX, ball.dy - into * first.normalY];
      // A corner could send it off almost level, to cross the court for ever.
      const angle = clamp(Math.atan2(x, Math.abs(y)), 1.25);
      Object.assign(at, { x: first.x, y: first.y });
      Object.assign(ball, { dx: Math.sin(angle), dy: Math.cos(angle) * (y < 0 ? -1 : 1) });
      strike(context, struck);
    } else if (dy > 0 && at.y < paddle.y && (sweepAgainst(paddle, width, height, dx, dy) || overlaps(circle, box))) {
      const angle = clamp((at.x - paddle.x) / (width / 2), 1) * WIDEST_BOUNCE;
      Object.assign(ball, { dx: Math.sin(angle), dy: -Math.cos(angle) });
      paddle.scaleY = 0.55;
      run.streak = 0;
      world.emit(Happened, { what: "paddle", x: at.x, y: at.y });
    } else {
      at.x += dx;
      at.y += dy;
    }

    const offSide = (at.x < BALL_RADIUS && ball.dx < 0) || (at.x > WIDTH - BALL_RADIUS && ball.dx > 0);
    const offTop = at.y < CEILING + BALL_RADIUS && ball.dy < 0;
    if (offSide) ball.dx = -ball.dx;
    if (offTop) ball.dy = -ball.dy;
    if (offSide || offTop) world.emit(Happened, { what: "wall", x: at.x, y: at.y });
    if (at.y > HEIGHT + BALL_RADIUS) world.despawn(entity);
  });
}

export function dropGifts(context: Context): void {
  const { world, time } = context;
  world.each(gifts, (at, { kind }, entity) => {
    const [place, { width, height }, paddle] = world.single(paddles);
    at.y += 170 * time.delta;
    if (at.y > HEIGHT + 20) world.despawn(entity);
    if (!overlaps({ x: at.x, y: at.y, width: 38, height: 20 }, { x: place.x, y: place.y, width, height })) return;
    world.despawn(entity);
    world.emit(Happened, { what: "gift", x: at.x, y: at.y });
    if (kind === "wide") paddle.wideFor = 12;
    if (kind === "life") world.resource(Run).lives++;
    if (kind === "split") for (const dx of [-0.6, 0.6]) spawnBall(context, place.x, place.y - 20, dx, -0.8);
  });
}

export function judge(context: Context): void {
  const { world } = context;
  const run = world.resource(Run);
  const [cleared, missed] = [world.count(bricks) === 0, world.count(balls) === 0];
  if (!cleared && !missed) return;
  if (isDemo(world)) {
    buildLevel(context, (run.level + 1) % LEVELS.length);
    return;
  }
  world.emit(Happened, { what: cleared ? "clear" : "miss", x: WIDTH / 2, y: cleared ? HEIGHT / 3 : HEIGHT });
  if (cleared) run.score += 500;
  else run.lives--;
  if (run.lives === 0) world.setState(Mode, "lost");
  else if (!cleared) spawnBall(context, world.single(paddles)[0].x, HEIGHT - 62);
  else if (run.level + 1 < LEVELS.length) buildLevel(context, run.level + 1);
  else world.setState(Mode, "won");
}
