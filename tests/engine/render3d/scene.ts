import { App } from "framewheel";
import { Camera3d, geometry, render3d, Sky, Transform3d } from "framewheel/3d";
import { testGame } from "framewheel/testing";

export { BLACK, BLUE, GREEN, image, near, RED, WHITE } from "../render2d/scene.ts";

/** A 2x2 square that faces +z. */
export const SQUARE = {
  positions: [-1, 1, 0, -1, -1, 0, 1, -1, 0, 1, 1, 0],
  normals: [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1],
  uvs: [0, 0, 0, 1, 1, 1, 1, 0],
  indices: [0, 1, 2, 0, 2, 3],
};
export const square = geometry("square", SQUARE);

/** 64x64 pixels that show x and y from -4 to 4, looking along -z, with no sky and no curve on the colours. */
export function flatApp(setUp, quality = {}, options = {}) {
  return new App({ size: [64, 64], ...options })
    .use(render3d({ smoothEdges: false, shadowSize: 256, ...quality }))
    .add("startup", (context) => {
      const camera = Camera3d({ orthographic: true, height: 8, toneMapping: false });
      context.world.spawn(Transform3d({ position: [0, 0, 10] }), camera, Sky({ visible: false, ambient: 0 }));
      setUp(context);
    });
}

export async function flatScene(setUp, quality = {}, options = {}, test = {}) {
  const game = await testGame(flatApp(setUp, quality, options), test);
  await game.step();
  return game;
}

/** Draws a frame, and gives its colour at a world x and y. */
export async function look(game) {
  await game.step();
  const picture = await game.screenshot();
  return (x, y) => picture.at(32 + x * 8, 32 - y * 8);
}

export const toLinear = (byte) => (byte / 255 <= 0.04045 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4);

export function toBytes(light) {
  return light.map((c) => Math.round(255 * Math.min(1, c <= 0.0031308 ? 12.92 * c : 1.055 * c ** (1 / 2.4) - 0.055)));
}

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const unit = (v) => v.map((value) => value / Math.hypot(...v));

/** The light that leaves a surface, by appendix B of the glTF 2.0 specification. */
export function radiance({ color, metallic, roughness, normal = [0, 0, 1], toEye = [0, 0, 1], toLight, intensity }) {
  const [n, v, l] = [normal, toEye, toLight].map(unit);
  const h = unit(v.map((value, i) => value + l[i]));
  const a2 = roughness ** 4;
  const d = a2 / (Math.PI * (dot(n, h) ** 2 * (a2 - 1) + 1) ** 2);
  const g1 = (cos) => (2 * cos) / (cos + Math.sqrt(a2 + (1 - a2) * cos ** 2));
  const specular = (d * g1(dot(n, l)) * g1(dot(n, v))) / (4 * dot(n, l) * dot(n, v));
  const w = (1 - dot(v, h)) ** 5;
  return color.map((base) => {
    const fresnel = 0.04 + 0.96 * w;
    const dielectric = ((1 - fresnel) * base) / Math.PI + fresnel * specular;
    const metal = (base + (1 - base) * w) * specular;
    return (dielectric * (1 - metallic) + metal * metallic) * intensity * dot(n, l);
  });
}
