/** Sounds, sparks and shakes. Nothing here changes the outcome. */
import { Camera, type Context, particleKind, query } from "framewheel";
import { isDemo } from "./levels.ts";
import { balls, COLORS, Happened, Run, WIDTH } from "./parts.ts";

const shards = particleKind({
  name: "shards",
  life: [0.35, 0.8],
  speed: [40, 220],
  radius: 18,
  gravity: [0, 620],
  size: [7, 1],
  colors: ["white", "white"],
  shape: "square",
  layer: 1,
});
const trail = particleKind({
  name: "trail",
  capacity: 512,
  life: 0.3,
  speed: [0, 12],
  size: [24, 4],
  colors: ["#ffb45c", "#ff6b7d00"],
  shape: "glow",
  blend: "add",
  layer: 1,
});
const confetti = particleKind({
  name: "confetti",
  life: [0.8, 1.8],
  speed: [80, 520],
  damping: 2,
  gravity: [0, 260],
  size: [9, 2],
  colors: ["white", "white"],
});

const cameras = query(Camera);
const CONFETTI_COLORS = [COLORS.coral, COLORS.lemon, COLORS.mint, COLORS.sky];
/** A streak climbs a pentatonic scale. */
const SEMITONES = [0, 2, 4, 7, 9, 12, 14, 16, 19, 21];

export function loadSounds({ assets, audio }: Context): void {
  for (const name of ["paddle", "wall", "brick", "gift", "miss", "clear"]) assets.sound(`${name}.wav`);
  audio.playMusic("theme.ogg", { volume: 0.55, fade: 1.5 });
}

export function leaveTrails({ world, particles }: Context): void {
  world.each(balls, (at, ball) => particles.burst(trail, at.x, at.y, ball.held ? 0 : 1));
}

export function react({ world, audio, particles, input }: Context): void {
  for (const { what, x, y, color } of world.read(Happened)) {
    if (what === "brick") particles.burst(shards, x, y, 18, { tint: color });
    if (isDemo(world)) continue;
    const step = SEMITONES[Math.min(world.resource(Run).streak, SEMITONES.length) - 1] ?? 0;
    audio.play(`${what}.wav`, { pan: (x / WIDTH - 0.5) * 1.2, pitch: what === "brick" ? 2 ** (step / 12) : 1 });
    if (what === "gift" || what === "clear")
      for (const tint of CONFETTI_COLORS) particles.burst(confetti, x, y, what === "gift" ? 6 : 70, { tint });
    if (what === "brick" || what === "miss") world.single(cameras)[0].shake = what === "miss" ? 14 : 2.5;
    if (what === "miss") input.gamepad().rumble(0.3);
  }
}
