// Text with no set-up: sizes, scripts, wrapping, alignment, an outline, and a zoom that stays sharp.
import { App, type Context, measureText, query, Text, Transform } from "framewheel";

const story =
  "Lines break where Unicode allows, and letters are kerned: AVATAR, Tokyo. " +
  "Crème brûlée, Tiếng Việt, Ελληνικά, Кириллица. A glyph that the font lacks is a box: 猫.";
const growing = query(Transform).with(Text);

function setUp({ world }: Context): void {
  world.spawn(
    Transform({ x: 500, y: 250, rotation: -0.15 }),
    Text({ text: "Zoom", color: "#ffd166", outline: 1, outlineColor: "#b4452f", layer: -1 }),
  );
}

function zoom({ world, time }: Context): void {
  world.each(growing, (at) => {
    at.scaleX = at.scaleY = 4 * 2 ** (2 * Math.sin(time.elapsed));
  });
}

function write({ draw, time }: Context): void {
  draw.text("Framewheel", 320, 14, { size: 44, align: "center", outline: 3, outlineColor: "#3d7dd8" });

  const style = { size: 15, wrap: 290 };
  draw.rect(20, 88, style.wrap + 20, measureText(story, style).height + 20, "#2a2f48", { radius: 8 });
  draw.text(story, 30, 98, style);
  draw.text("Right\naligned lines", 620, 92, { align: "right", color: "#7be0ad" });

  let y = 220;
  for (const size of [8, 10, 12, 16, 24]) {
    draw.text(`Sphinx of black quartz, ${size}`, 20, y, { size, color: "#b9c0e0" });
    y += size * 1.4;
  }
  draw.screen.text(`${time.elapsed.toFixed(1)} s`, 20, 350, { size: 12, anchorY: 1, opacity: 0.6 });
}

await new App({ title: "Text", size: [640, 360], background: "#1b1e2e" })
  .add("startup", setUp)
  .add("fixed", zoom)
  .add("update", write)
  .run();
