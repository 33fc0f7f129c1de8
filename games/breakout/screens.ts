/** The score bar, the menus and the saved best score. */
import { type Context, type MenuItem, type MenuOptions, menu } from "framewheel";
import { buildLevel, LEVELS, newGame } from "./levels.ts";
import { Best, balls, CEILING, COLORS, controls, Mode, Run, WIDTH } from "./parts.ts";

export function loadBest({ world, saves }: Context): void {
  world.resource(Best).score = saves.readValue("best", 0);
}

/** Whenever play stops, since a run that is given up half way can be the best too. */
export function saveBest({ world, saves }: Context): void {
  const [best, { score }] = [world.resource(Best), world.resource(Run)];
  if (score <= best.score) return;
  Object.assign(best, { score, beaten: true });
  saves.writeValue("best", score);
}

export function startDemo(context: Context): void {
  buildLevel(context, 0);
}

export function drawScoreBar({ world, draw: { screen } }: Context): void {
  const { score, lives, level } = world.resource(Run);
  screen.rect(0, 0, WIDTH, CEILING, COLORS.ink);
  screen.rect(0, CEILING - 2, WIDTH, 2, COLORS.violet, { opacity: 0.6 });
  screen.text(`${score}`, 20, 7, { size: 24, color: COLORS.lemon });
  screen.text(`${level + 1} · ${LEVELS[level]!.name}`, WIDTH / 2, 11, {
    size: 17,
    color: COLORS.paper,
    align: "center",
  });
  for (let life = 0; life < lives; life++) screen.circle(WIDTH - 26 - life * 22, 21, 7, COLORS.coral);
}

export function hintAtServing({ world, draw, time }: Context): void {
  world.each(balls, (_, { held }) => {
    const opacity = 0.75 + 0.25 * Math.sin(time.elapsed * 5);
    if (held)
      draw.screen.text("← → to move    Space to serve", WIDTH / 2, 400, {
        size: 20,
        color: COLORS.paper,
        align: "center",
        opacity,
      });
  });
}

export function pauseOnRequest({ world, input }: Context): void {
  if (input.pressed(controls.pause) || !input.focused) world.setState(Mode, "paused");
}

const shared: Partial<MenuOptions> = {
  theme: { accent: COLORS.amber, text: COLORS.paper, button: "#3a2668", backdrop: "#120e2670", size: 24 },
  feedback: ({ audio }, what) => audio.play(what === "move" ? "wall.wav" : "paddle.wav"),
  y: 360,
};
const resume = ({ world }: Context): void => world.setState(Mode, "playing");
const toTitle: MenuItem = { label: "Title screen", action: ({ world }) => world.setState(Mode, "title") };

function result({ world }: Context): string {
  const [best, { score }] = [world.resource(Best), world.resource(Run)];
  return best.beaten ? `${score} points: a new best!` : `${score} points. Best: ${best.score}`;
}

export const titleMenu = menu({
  ...shared,
  theme: { ...shared.theme, backdrop: "transparent" },
  title: "BREAKOUT",
  subtitle: ({ world }) =>
    world.resource(Best).score > 0 ? `Best: ${world.resource(Best).score}` : "Four walls to bring down",
  items: [
    { label: "Play", action: newGame },
    { label: "Quit", action: ({ game }) => game.quit() },
  ],
});

export const pauseMenu = menu({
  ...shared,
  title: "Paused",
  back: resume,
  items: [{ label: "Resume", action: resume }, { label: "Restart", action: newGame }, toTitle],
});
export const wonMenu = menu({
  ...shared,
  title: "You win!",
  subtitle: result,
  items: [{ label: "Play again", action: newGame }, toTitle],
});
export const lostMenu = menu({
  ...shared,
  title: "Game over",
  subtitle: result,
  items: [{ label: "Try again", action: newGame }, toTitle],
});
