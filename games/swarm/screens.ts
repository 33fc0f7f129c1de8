/** The display and the menus. */
import { type Context, type MenuItem, type MenuOptions, menu, type System } from "framewheel";
import { newRound } from "./arena.ts";
import {
  ARENA_RADIUS,
  COLORS,
  controls,
  HEIGHT,
  HIVE_HEALTH,
  hives,
  Mode,
  motes,
  NOVA_RECHARGE,
  Round,
  ships,
  WIDTH,
} from "./parts.ts";

const RADAR = { x: WIDTH - 70, y: HEIGHT - 70, radius: 54 };
const SMALL = { size: 12, color: COLORS.text, opacity: 0.75 };

function drawGauge({ draw: { screen } }: Context, y: number, label: string, share: number, color: string): void {
  screen.text(label, 18, y - 3, SMALL);
  screen.rect(72, y, 160, 9, COLORS.grid, { radius: 4.5 });
  screen.rect(72, y, 160 * Math.max(0, share), 9, color, { radius: 4.5 });
}

export function drawDisplay(context: Context): void {
  const { world, draw } = context;
  const { screen } = draw;
  const { score, seconds } = world.resource(Round);
  const onRadar = RADAR.radius / ARENA_RADIUS;
  screen.text(`${score}`, WIDTH - 18, 10, { size: 26, color: COLORS.text, align: "right" });
  screen.text(`${world.count(hives)} hives, ${world.count(motes)} motes`, WIDTH - 18, 42, { ...SMALL, align: "right" });
  screen.circle(RADAR.x, RADAR.y, RADAR.radius, "#070b18c0", { outline: 1.5, outlineColor: COLORS.ship, opacity: 0.8 });
  world.each(hives, (at, { tint }, { health }) => {
    screen.circle(RADAR.x + at.x * onRadar, RADAR.y + at.y * onRadar, 5, tint);
    if (health < HIVE_HEALTH)
      draw.rect(at.x - 36, at.y - 70, (72 * health) / HIVE_HEALTH, 5, COLORS.text, { radius: 2.5 });
  });
  world.each(ships, (at, _speed, { shield, novaIn }) => {
    screen.circle(RADAR.x + at.x * onRadar, RADAR.y + at.y * onRadar, 2.5, "white");
    drawGauge(context, 20, "SHIELD", shield / 100, shield < 35 ? COLORS.danger : COLORS.ship);
    drawGauge(context, 38, "NOVA", 1 - novaIn / NOVA_RECHARGE, novaIn > 0 ? "#4a6a9a" : "white");
  });
  const help = "Arrows or WASD fly   ·   hold the mouse to aim   ·   Space: nova";
  if (seconds < 7)
    screen.text(help, WIDTH / 2, HEIGHT - 44, {
      size: 16,
      color: COLORS.text,
      align: "center",
      opacity: Math.min(1, 7 - seconds),
    });
}

export function pauseOnRequest({ world, input }: Context): void {
  if (input.pressed(controls.pause) || !input.focused) world.setState(Mode, "paused");
}

const theme = {
  accent: COLORS.ship,
  text: COLORS.text,
  button: "#13203fe0",
  backdrop: "#070b1890",
  size: 22,
  rounding: 0.2,
};
const shared: Partial<MenuOptions> = { theme, feedback: ({ audio }) => audio.play("pop.wav") };
const resume = ({ world }: Context): void => world.setState(Mode, "playing");
const toTitle: MenuItem = { label: "Title screen", action: ({ world }) => world.setState(Mode, "title") };

function endMenu(title: string): System {
  const subtitle = ({ world }: Context): string =>
    `${world.resource(Round).score} points in ${Math.round(world.resource(Round).seconds)} seconds`;
  return menu({ ...shared, title, subtitle, items: [{ label: "Fly again", action: newRound }, toTitle] });
}

export const titleMenu = menu({
  ...shared,
  theme: { ...theme, backdrop: "transparent" },
  x: 210,
  title: "SWARM",
  subtitle: "Five hives. Ten thousand motes.",
  items: [
    { label: "Launch", action: newRound },
    { label: "Quit", action: ({ game }) => game.quit() },
  ],
});
export const pauseMenu = menu({
  ...shared,
  title: "Paused",
  back: resume,
  items: [{ label: "Resume", action: resume }, toTitle],
});
export const wonMenu = endMenu("The swarm is broken");
export const lostMenu = endMenu("Overrun");
