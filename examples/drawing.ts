// What 2D can draw: shapes, sprites, a sprite shader, particles, a camera's picture and a screen effect.
import {
  App,
  Camera,
  Circle,
  type Context,
  Polygon,
  particleKind,
  Rectangle,
  Shaded,
  Sprite,
  screenEffect,
  spriteShader,
  Transform,
} from "framewheel";
import vignette from "./shaders/vignette.frag";
import wave from "./shaders/wave.frag";

const sparks = particleKind({
  name: "sparks",
  arc: 0.7,
  speed: [120, 220],
  gravity: [0, 260],
  colors: ["#ffe08a", "#f0406000"],
  size: [14, 4],
  shape: "glow",
  blend: "add",
});
const rippling = spriteShader(wave);

function setUp({ world, assets }: Context): void {
  const checks = Uint8Array.from({ length: 16 * 16 * 4 }, (_, i) =>
    i % 4 === 3 || ((i >> 4) + (i >> 8)) % 2 ? 255 : 90,
  );
  const image = assets.pixels("checks", [16, 16], checks, { filter: "nearest" });
  const star = Array.from({ length: 10 }, (_, i) =>
    [Math.sin(i * 0.628), -Math.cos(i * 0.628)].map((n) => n * (i % 2 ? 20 : 48)),
  ).flat();
  const inset = assets.renderTarget("inset", [128, 128]);
  world.spawn(
    Transform({ x: 90, y: 80 }),
    Rectangle({ width: 110, height: 70, radius: 14, color: "#3d7dd8", outline: 4 }),
  );
  world.spawn(Transform({ x: 230, y: 80, scaleX: 1.4 }), Circle({ radius: 36, color: "#e8566f" }));
  world.spawn(
    Transform({ x: 370, y: 84 }),
    Polygon({ points: star, color: "#ffd166", outline: 3, outlineColor: "#c77800" }),
  );
  world.spawn(Transform({ x: 90, y: 240, rotation: 0.3, scaleX: 5, scaleY: 5 }), Sprite({ image, tint: "#7be0ad" }));
  world.spawn(
    Transform({ x: 230, y: 240, scaleX: 6, scaleY: 6 }),
    Sprite({ image }),
    Shaded({ shader: rippling, params: [0.06, 0, 0, 0] }),
  );
  world.spawn(Transform({ x: 370, y: 70 }), Camera({ renderTarget: inset, zoom: 2, background: "#000" }));
  world.spawn(Transform({ x: 530, y: 90 }), Sprite({ image: inset }));
}

function animate({ draw, particles, time }: Context): void {
  particles.burst(sparks, 400, 320, 6, { angle: -Math.PI / 2 });
  draw.line(540, 260, 540 + Math.cos(time.elapsed) * 60, 260 + Math.sin(time.elapsed) * 60, "#b9a6ff", { width: 6 });
}

await new App({ title: "Drawing", size: [640, 360], background: "#1b1e2e" })
  .add("startup", setUp)
  .add("fixed", animate)
  .add("render", screenEffect(vignette))
  .run();
