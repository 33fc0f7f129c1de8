// A scene that uses every part of the renderer. With MEASURE set, it prints how many objects a steady frame allocates.
import { heapStats } from "bun:jsc";
import { App, ChildOf } from "framewheel";
import {
  Animation3d,
  Camera3d,
  Fog,
  FollowCamera,
  loadModel,
  Mesh,
  Model,
  material,
  OrbitCamera,
  PointLight,
  render3d,
  Sky,
  Sun,
  Transform3d,
} from "framewheel/3d";

const { DRAG, MEASURE, MODEL } = process.env;
const [WARM, COUNT] = [200, 200];
const objects = () =>
  Object.entries(heapStats().objectTypeCounts).reduce(
    (sum, [type, count]) => (type.endsWith("CodeBlock") ? sum : sum + count),
    0,
  );
let before = 0;

function setUp({ world, assets }) {
  const hero = world.spawn(Transform3d, Mesh({ material: material({ color: "#f008" }) }), PointLight);
  for (let i = 0; i < 40; i++)
    world.spawn(Transform3d({ position: [i - 20, -1, 0] }), Mesh, ...(i % 2 ? [ChildOf({ parent: hero })] : []));
  world.spawn(Transform3d, Model({ model: loadModel(assets, MODEL) }), Animation3d({ clip: "turn" }));
  world.spawn(Sun, Fog({ color: "blue" }), Sky({ zenith: "blue", horizon: "blue", ground: "blue" }));
  world.spawn(Transform3d, FollowCamera({ follow: hero }));
  world.spawn(Transform3d, Camera3d({ toneMapping: false }), OrbitCamera({ follow: hero, pitch: 0 }));
}

function measure({ time, game }) {
  if (time.frame === WARM) before = objects();
  if (time.frame !== WARM + COUNT) return;
  console.log((objects() - before) / COUNT);
  game.quit();
}

function drag({ input }) {
  input.feed.hold("MouseLeft");
  input.feed.moveMouseBy(7, 3);
}

await new App({ title: "Busy", size: [160, 100], fixedRate: 50 })
  .use(MEASURE === "without" ? () => {} : render3d({ preset: "high", shadowSize: 32 }))
  .add("startup", setUp)
  .add("update", MEASURE ? measure : [])
  .add("update", DRAG ? drag : [])
  .run();
