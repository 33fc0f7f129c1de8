/** The display over a run. */
import { type Context, easings, resource } from "framewheel";
import { COURSE } from "./course.ts";
import { BEAT, balls, COLORS, HEIGHT, Run, WIDTH } from "./parts.ts";

const { cream, ink, gold, coral, teal, lilac } = COLORS;
const PANEL = { radius: 14, opacity: 0.82 };
const LOUD = { color: cream, outline: 3, outlineColor: ink, align: "center", anchorY: 0.5 } as const;
const GEM_ICON = [-5, 17, 5, 17, 9, 22, 0, 32, -9, 22].map((value, i) => (i % 2 ? value : value + WIDTH - 159));
const BAR = { left: 220, width: 200, y: HEIGHT - 16 };
const Banner = resource("Banner", () => ({ text: "", since: 0 }), { transient: true });

export function announce({ world, time }: Context, text: string): void {
  world.setResource(Banner, { text, since: time.elapsed });
}

/** As 0:42.17. */
export function clockFace(seconds: number): string {
  const hundredths = Math.round(seconds * 100);
  return `${Math.floor(hundredths / 6000)}:${((hundredths % 6000) / 100).toFixed(2).padStart(5, "0")}`;
}

function barAt(z: number): number {
  const [start, finish] = [COURSE.gates[0]!.at[2], COURSE.gates.at(-1)!.at[2]];
  return BAR.left + BAR.width * Math.min(Math.max((z - start) / (finish - start), 0), 1);
}

export function drawHud({ world, draw: { screen } }: Context): void {
  const { left, elapsed, gems, gate } = world.resource(Run);
  // In the corners: the track ahead is at the top's middle.
  screen.rect(10, 10, 96, 44, left <= 5 ? coral : ink, { radius: 22, opacity: 0.9 });
  const hand = elapsed * 2 * Math.PI;
  screen.circle(33, 32, 12, "transparent", { outline: 2.5, outlineColor: gold });
  screen.line(33, 32, 33 + Math.sin(hand) * 6, 32 - Math.cos(hand) * 6, cream, { width: 2.5 });
  screen.text(`${Math.ceil(left)}`, 72, 32, { size: 28, color: cream, align: "center", anchorY: 0.5 });
  screen.rect(WIDTH - 178, 10, 168, 28, ink, PANEL);
  screen.polygon(GEM_ICON, gold);
  screen.text(`${gems} / ${COURSE.gems.length}`, WIDTH - 144, 24, { size: 14, color: cream, anchorY: 0.5 });
  screen.text(clockFace(elapsed), WIDTH - 76, 24, { size: 14, color: cream, anchorY: 0.5 });

  const ballX = barAt(world.single(balls)[0].position[2]!);
  screen.rect(BAR.left - 10, BAR.y - 8, BAR.width + 20, 16, ink, { ...PANEL, radius: 8 });
  screen.line(BAR.left, BAR.y, BAR.left + BAR.width, BAR.y, lilac, { width: 2 });
  screen.line(BAR.left, BAR.y, ballX, BAR.y, teal, { width: 3 });
  for (let i = 0; i < COURSE.gates.length; i++)
    screen.circle(barAt(COURSE.gates[i]!.at[2]), BAR.y, 3, i <= gate ? gold : lilac);
  screen.circle(ballX, BAR.y, 5, cream);
}

export function drawNotices({ world, time, draw: { screen } }: Context): void {
  const { clock, elapsed } = world.resource(Run);
  const { text, since } = world.resource(Banner);
  const age = time.elapsed - since;
  if (elapsed === 0) {
    const size = Math.round(40 + 24 * easings.outBack(Math.min(((clock % BEAT) / BEAT) * 3, 1)));
    screen.text(`${Math.max(1, 3 - Math.floor(clock / BEAT))}`, WIDTH / 2, 110, { ...LOUD, size });
  } else if (age < 1.3) {
    const y = 70 + 18 * easings.outBack(Math.min(age * 4, 1));
    screen.text(text, WIDTH / 2, y, { ...LOUD, size: 28, opacity: Math.min((1.3 - age) * 4, 1) });
  }
  if (elapsed >= 2.5) return;
  const opacity = Math.min(2.5 - elapsed, 1);
  screen.rect(WIDTH / 2 - 190, 296, 380, 26, ink, { radius: 13, opacity: opacity * PANEL.opacity });
  const hint = "Arrows or stick to roll. Gems and gates add time.";
  screen.text(hint, WIDTH / 2, 309, { size: 14, color: cream, align: "center", anchorY: 0.5, opacity });
}
