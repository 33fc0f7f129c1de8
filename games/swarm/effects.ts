/** Sounds, sparks and shakes. Nothing here changes the outcome. */
import { Camera, type Context, particleKind, query } from "framewheel";
import { COLORS, Happened, ships } from "./parts.ts";

const sparks = particleKind({
  name: "sparks",
  life: [0.15, 0.4],
  speed: [30, 170],
  damping: 3,
  size: [4, 0],
  blend: "add",
  shape: "square",
  layer: 2,
});
const debris = particleKind({
  name: "debris",
  life: [0.5, 1.8],
  speed: [20, 620],
  damping: 2.2,
  radius: 24,
  size: [9, 1],
  blend: "add",
  shape: "glow",
});
const exhaust = particleKind({
  name: "exhaust",
  capacity: 256,
  life: 0.35,
  speed: [40, 110],
  arc: 0.6,
  size: [12, 2],
  colors: [COLORS.ship, "#2050ff00"],
  blend: "add",
  shape: "glow",
  layer: 2,
});
const cameras = query(Camera);
const SHAKES = { shot: 0, pop: 0, hurt: 5, nova: 9, burst: 24 };

export function loadAssets({ assets, audio }: Context): void {
  for (const name of [...Object.keys(SHAKES), "won"]) assets.sound(`${name}.wav`);
  for (const name of ["ship", "shot"]) assets.image(`${name}.png`);
  audio.playMusic("theme.ogg", { volume: 0.6, fade: 2 });
}

export function react({ world, audio, particles, input, time }: Context): void {
  let popped = false;
  for (const { what, x, y, color } of world.read(Happened)) {
    if (what === "pop") particles.burst(sparks, x, y, 3, { tint: color });
    if (what === "hurt") particles.burst(sparks, x, y, 10, { tint: COLORS.danger });
    if (what === "burst") particles.burst(debris, x, y, 1500, { tint: color });
    if (what === "hurt" || what === "burst") input.gamepad().rumble(what === "hurt" ? 0.1 : 0.5);
    if (SHAKES[what] > 0) world.each(cameras, (camera) => (camera.shake = Math.max(camera.shake, SHAKES[what])));
    // Hundreds can pop in one step.
    if (what !== "pop" || (!popped && time.steps % 3 === 0))
      audio.play(`${what}.wav`, { pitch: 0.9 + (time.steps % 7) * 0.035 });
    popped ||= what === "pop";
  }
  world.each(ships, (at, speed) =>
    particles.burst(exhaust, at.x, at.y, Math.hypot(speed.x, speed.y) / 110, { angle: Math.atan2(-speed.y, -speed.x) }),
  );
}

export function celebrate({ audio }: Context): void {
  audio.play("won.wav");
}
