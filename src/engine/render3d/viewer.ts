/** What `framewheel view` shows for a model. */
import { basename } from "node:path";
import { vec3 } from "gl-matrix";
import { App } from "../app/app.ts";
import type { Context } from "../app/context.ts";
import { query, resource } from "../ecs/index.ts";
import { Animation3d } from "./animation.ts";
import { Camera3d, cameras } from "./camera.ts";
import { OrbitCamera } from "./controllers.ts";
import { Sky, Sun } from "./lights.ts";
import { loadModel, Model } from "./model.ts";
import type { ModelContent } from "./model-content.ts";
import { render3d } from "./plugin.ts";
import { Transform3d } from "./transform.ts";

/** The camera's distance from a model that is scaled to a radius of 1, with a margin for its clips. */
const DISTANCE = 2.9;
const SPREAD = Math.tan(Math.PI / 8);
const shown = query(Transform3d, Model, Animation3d);
const Framed = resource<ModelContent | undefined>("Framed", () => undefined, { transient: true });

/** Scales the model to fit, and again after a reload, so that one set of lights and limits suits a ring and a city. */
function frame({ world }: Context): void {
  const [at, { model }, animation] = world.single(shown);
  const content = model!.value;
  if (content === world.resource(Framed)) return;
  world.setResource(Framed, content);
  const { min, max } = content.bounds;
  const scale = 2 / (vec3.distance(min, max) || 2);
  at.scale.fill(scale);
  vec3.scale(at.position, vec3.add(at.position, min, max), -scale / 2);
  if (!content.clips.has(animation.clip)) animation.clip = content.clips.keys().next().value ?? "";
}

/** In an upright window, the width is what the model has to fit. */
function fitWindow({ world, screen }: Context): void {
  world.single(cameras)[0].fov = 2 * Math.atan(SPREAD * Math.max(1, screen.height / screen.width));
}

function chooseClip({ world, input, draw, game }: Context): void {
  const [, { model }, animation] = world.single(shown);
  const names = [...model!.value.clips.keys(), ""];
  if (names.length === 1) return;
  const step = Number(input.pressed("ArrowRight")) - Number(input.pressed("ArrowLeft"));
  animation.clip = names.at((names.indexOf(animation.clip) + step) % names.length)!;
  if (input.pressed("Space")) animation.speed = 1 - animation.speed;
  if (game.window) draw.screen.text(`${animation.clip || "At rest"}    Left, Right: clip    Space: pause`, 12, 10);
}

/** An app that shows a model lit and framed on black. The mouse orbits it, and the arrow keys choose its clip. */
export function modelViewer(absolutePath: string): App {
  function setUp({ world, assets }: Context): void {
    world.spawn(Transform3d, Model({ model: loadModel(assets, absolutePath) }), Animation3d);
    world.spawn(
      Transform3d,
      Camera3d({ near: 0.02, far: 50 }),
      OrbitCamera({ distance: DISTANCE, yaw: 0.6, pitch: 0.3, distanceLimits: [0.2, 20] }),
    );
    world.spawn(Sun({ direction: [0.1, -0.7, -0.7], color: "white", shadowDistance: 6 }));
    world.spawn(Sky({ visible: false, zenith: "#d8dce4", horizon: "white", ground: "#909090", ambient: 0.5 }));
  }
  return new App({ title: basename(absolutePath), size: [720, 720], windowSize: [960, 720], scaling: "fill" })
    .use(render3d({ samples: 4, shadowFilter: "soft" }))
    .prepare(async ({ assets }) => void (await loadModel(assets, absolutePath).ready))
    .add("startup", [setUp, frame])
    .add("fixed", frame)
    .add("update", [fitWindow, chooseClip]);
}
