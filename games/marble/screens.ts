/** The menus, and what is kept between visits: the best time and the quality. */
import { type Context, type MenuItem, type MenuOptions, menu } from "framewheel";
import { Quality3d } from "framewheel/3d";
import { newRun } from "./build.ts";
import { COURSE } from "./course.ts";
import { clockFace } from "./hud.ts";
import { Best, COLORS, controls, HEIGHT, Mode, qualityFlag, Run, WIDTH } from "./parts.ts";

/** With no preset, the engine goes by the GPU. */
const PRESETS = [undefined, "low", "medium", "high"] as const;
const QUALITIES = ["Auto", "Low", "Medium", "High"];

class FlagError extends Error {
  readonly expected = true;
}

export function loadSettings({ world, saves, game }: Context): void {
  world.resource(Best).seconds = saves.readValue("best", 0);
  const asked = game.flag(qualityFlag);
  const name = asked || saves.readValue("quality", "auto");
  const preset = PRESETS.find((each) => each === name);
  if (asked && asked !== "auto" && !preset)
    throw new FlagError(`There is no --quality ${asked}. Use auto, low, medium or high.`);
  world.resource(Quality3d).preset = preset;
}

/** The window opens small, for a CPU's sake. Above the low quality it gets four times the pixels. */
export function sizeWindow(context: Context): void {
  const { window } = context.game;
  if (!window) return;
  const { preset } = context.world.resource(Quality3d);
  if (preset ? preset !== "low" : context.gpu.device.gpu.kind !== "cpu") window.resize(2 * WIDTH, 2 * HEIGHT);
}

export function saveBest({ world, saves }: Context): void {
  const [best, { elapsed }] = [world.resource(Best), world.resource(Run)];
  best.beaten = best.seconds === 0 || elapsed < best.seconds;
  if (!best.beaten) return;
  best.seconds = elapsed;
  saves.writeValue("best", elapsed);
}

export function pauseOnRequest({ world, input }: Context): void {
  if (input.pressed(controls.pause) || !input.focused) world.setState(Mode, "paused");
}

export function stopTime({ time }: Context): void {
  time.paused = true;
}

export function startTime({ time }: Context): void {
  time.paused = false;
}

const { cream, ink, gold, coral } = COLORS;
const shared: Partial<MenuOptions> = {
  theme: { accent: gold, accentText: ink, text: cream, button: ink, backdrop: `${ink}90`, size: 16, rounding: 1 },
  feedback: ({ audio }, what) => audio.play("blip.ogg", { pitch: what === "move" ? 1 : 1.5 }),
};
const resume = ({ world }: Context): void => world.setState(Mode, "playing");
const toTitle: MenuItem = { label: "Title screen", action: ({ world }) => world.setState(Mode, "title") };
const quality: MenuItem = {
  label: "Quality",
  choice: {
    options: QUALITIES,
    get: ({ world }) => PRESETS.indexOf(world.resource(Quality3d).preset),
    set({ world, saves }, index) {
      world.resource(Quality3d).preset = PRESETS[index];
      saves.writeValue("quality", PRESETS[index] ?? "auto");
    },
  },
};

const TITLE_X = 160;

export function drawLogo({ world, time, draw: { screen }, assets }: Context): void {
  const { seconds } = world.resource(Best);
  screen.image(assets.image("logo.png"), TITLE_X, 88 + Math.sin(time.elapsed * 1.5) * 2, { scaleX: 0.5, scaleY: 0.5 });
  const line = seconds > 0 ? `Best time ${clockFace(seconds)}` : "Race the sunrise";
  screen.rect(TITLE_X - 75, 132, 150, 24, coral, { radius: 12 });
  screen.text(line, TITLE_X, 144, { size: 14, color: "white", align: "center", anchorY: 0.5 });
}

export const titleMenu = menu({
  ...shared,
  theme: { ...shared.theme, backdrop: "transparent" },
  x: TITLE_X,
  y: 250,
  items: [{ label: "Play", action: newRun }, quality, { label: "Quit", action: ({ game }) => game.quit() }],
});

export const pauseMenu = menu({
  ...shared,
  title: "Paused",
  back: resume,
  items: [{ label: "Resume", action: resume }, { label: "Restart", action: newRun }, quality, toTitle],
});

export function drawResultCard({ draw: { screen } }: Context): void {
  screen.rect(TITLE_X - 135, 62, 270, 226, ink, { radius: 22, opacity: 0.88 });
  screen.text("Finished!", TITLE_X, 76, { size: 18, color: gold, align: "center" });
}

export const wonMenu = menu({
  ...shared,
  theme: { ...shared.theme, button: "#4a3f85", backdrop: "transparent" },
  x: TITLE_X,
  y: 186,
  title: ({ world }) => clockFace(world.resource(Run).elapsed),
  subtitle({ world }) {
    const [best, { gems, falls }] = [world.resource(Best), world.resource(Run)];
    const verdict = best.beaten ? "A new best time!" : `Best ${clockFace(best.seconds)}`;
    return `${verdict}\n${gems} of ${COURSE.gems.length} gems  ·  ${falls} ${falls === 1 ? "fall" : "falls"}`;
  },
  items: [{ label: "Roll again", action: newRun }, toTitle],
});

export const lostMenu = menu({
  ...shared,
  title: "Out of time",
  subtitle: ({ world }) => `You passed ${world.resource(Run).gate} of ${COURSE.gates.length - 1} gates`,
  items: [{ label: "Try again", action: newRun }, toTitle],
});
