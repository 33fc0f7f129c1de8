/** Sounds, sparks, the glow and rumble. Nothing here changes the outcome. */
import { type Context, type Playback, particleKind, resource } from "framewheel";
import { worldToScreen } from "framewheel/3d";
import { announce } from "./hud.ts";
import { balls, COLORS, Happened, HEIGHT, Mode, Run, SECONDS, WIDTH } from "./parts.ts";

const sparks = particleKind({
  name: "sparks",
  life: [0.25, 0.55],
  speed: [50, 170],
  damping: 4,
  size: [6, 0],
  colors: ["white", "white"],
});
const confetti = particleKind({
  name: "confetti",
  life: [1.2, 2.6],
  speed: [200, 950],
  arc: 1.1,
  damping: 1.8,
  gravity: [0, 190],
  size: [7, 3],
  colors: ["white", "white"],
  shape: "square",
});

const SOUNDS = ["count", "go", "gem", "gate", "knock", "bumper", "fall", "back", "win", "lose", "roll", "blip"];
const CONFETTI_COLORS = [COLORS.coral, COLORS.gold, COLORS.teal, COLORS.cream];
/** Gems climb a pentatonic scale. */
const SEMITONES = [0, 2, 4, 7, 9];
const GLOW = { anchorY: 0, layer: -1 };
const Rolling = resource<{ sound?: Playback }>("Rolling", () => ({}), { transient: true });

export function loadSounds({ world, assets, audio }: Context): void {
  for (const name of SOUNDS) assets.sound(`${name}.ogg`);
  world.resource(Rolling).sound = audio.play("roll.ogg", { loop: true, volume: 0 });
  audio.playMusic("theme.ogg", { volume: 0.5, fade: 1.5 });
}

/** The fog has one colour, so the sunrise is painted over it. */
export function drawSunrise({ assets, draw }: Context): void {
  draw.image(assets.image("sunrise.png"), WIDTH / 2, 0, GLOW);
}

export function soundRolling({ world, time }: Context): void {
  const [, { spin }, { grounded }] = world.single(balls);
  const sound = world.resource(Rolling).sound!;
  // By its spin, so that a ride on a platform is silent. In steps, since each change is mixed anew.
  const pace = grounded && !time.paused ? Math.min(Math.round(Math.hypot(spin[0]!, spin[2]!) / 2) / 10, 1) : 0;
  if (sound.volume === pace) return;
  sound.volume = pace;
  sound.pitch = 0.7 + pace * 0.8;
}

export function react(context: Context): void {
  const { world, audio, particles, input } = context;
  for (const { what, at, force = 1 } of world.read(Happened)) {
    if (world.state(Mode) === "title") continue;
    const step = what === "gem" ? SEMITONES[(world.resource(Run).gems - 1) % SEMITONES.length]! : 0;
    audio.play(`${what}.ogg`, { volume: force, pitch: 2 ** (step / 12) });
    const seen = at && worldToScreen(context, at);
    if (seen) particles.burst(sparks, seen.x, seen.y, what === "gem" ? 16 : 40, { tint: COLORS.gold });
    if (what === "knock" || what === "bumper") input.gamepad().rumble(0.1, { strong: force, weak: force });
    if (what === "go") announce(context, "Go!");
    if (what === "gate") announce(context, `Checkpoint  +${SECONDS.gate} s`);
    if (what === "fall") announce(context, "Whoops!");
    if (what !== "win") continue;
    for (const tint of CONFETTI_COLORS) {
      particles.burst(confetti, 0, HEIGHT, 45, { tint, angle: -1 });
      particles.burst(confetti, WIDTH, HEIGHT, 45, { tint, angle: 1 - Math.PI });
    }
  }
}
