/** The title, the pause and the two endings. */
import { type Context, type MenuItem, type MenuOptions, menu } from "framewheel";
import { clock, LETTERING } from "./hud.ts";
import { buildLevel } from "./level.ts";
import { COLORS } from "./look.ts";
import { controls, Mode, Run } from "./state.ts";

const theme = { text: COLORS.cream, button: `${COLORS.ink}e0`, accent: COLORS.gold, backdrop: `${COLORS.ink}99` };
const feedback: MenuOptions["feedback"] = ({ audio }, what) =>
  audio.play("blip.wav", { pitch: what === "confirm" ? 1.5 : 1 });

function startOver(mode: "title" | "playing"): (context: Context) => void {
  return (context) => {
    buildLevel(context);
    resume(context);
    context.world.setState(Mode, mode);
    playTheme(context);
  };
}

function resume({ time }: Context): void {
  time.paused = false;
}

function volume(label: string, setting: "musicVolume" | "effectsVolume"): MenuItem {
  return {
    label,
    slider: {
      get: ({ audio }) => audio[setting],
      set: ({ audio }, value) => Object.assign(audio, { [setting]: value }),
    },
  };
}

const toTitle = { label: "Back to title", action: startOver("title") };

export function playTheme({ audio }: Context): void {
  audio.playMusic("theme.ogg", { volume: 0.7, fade: 0.8 });
}

export const titleMenu = menu({
  y: 126,
  theme: { ...theme, backdrop: "transparent" },
  feedback,
  items: [
    { label: "Play", action: ({ world }) => world.setState(Mode, "playing") },
    { label: "Quit", action: ({ game }) => game.quit() },
  ],
});

const CENTRED = { ...LETTERING, align: "center" } as const;
const SMALL = { ...CENTRED, size: 7 };

export function drawTitle({ draw, screen, assets, time }: Context): void {
  const middle = screen.width / 2;
  draw.screen.image(assets.image("logo.png"), middle, 52 + 2 * Math.sin(time.elapsed * 2));
  draw.screen.text("Carry the last spark to the beacon", middle, 78, CENTRED);
  draw.screen.text("Arrows to run, Space to jump, Esc to pause. A gamepad works too.", middle, 200, SMALL);
}

export function togglePause({ input, time }: Context): void {
  if (input.pressed(controls.pause)) time.paused = !time.paused;
}

export const pauseMenu = menu({
  title: "Paused",
  theme,
  feedback,
  back: resume,
  items: [
    { label: "Resume", action: resume },
    volume("Music", "musicVolume"),
    volume("Sounds", "effectsVolume"),
    { label: "Start over", action: startOver("playing") },
    toTitle,
  ],
});

const PANEL = { radius: 8, opacity: 0.88 };

/** On a panel around `x`, so that the beacon can stay in sight. */
function ending(title: string, again: string, x: number): (context: Context) => void {
  const choices = menu({
    title,
    subtitle({ world }) {
      const { coins, allCoins, seconds } = world.resource(Run);
      return `${coins} of ${allCoins} coins in ${clock(seconds)}`;
    },
    x,
    theme: { ...theme, button: COLORS.night, backdrop: "transparent" },
    feedback,
    items: [{ label: again, action: startOver("playing") }, toTitle],
  });
  return function showEnding(context) {
    context.draw.screen.rect(x - 122, 48, 244, 122, COLORS.ink, PANEL);
    choices(context);
  };
}

export const winMenu = ending("The beacon is lit!", "Play again", 150);
export const loseMenu = ending("The spark is out", "Try again", 192);

export function afterAMoment({ world }: Context): boolean {
  return world.resource(Run).wait === 0;
}

/** Makes a system that ends the music with a jingle. */
export function jingle(path: string): (context: Context) => void {
  return ({ audio }) => {
    audio.stopMusic({ fade: 0.3 });
    audio.play(path);
  };
}
