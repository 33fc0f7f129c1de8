// Meshes under a sun, with a glowing lamp. Drag to orbit, scroll to zoom, and keys 1 to 3 choose the quality.
import { App, type Context, query } from "framewheel";
import {
  box,
  Camera3d,
  capsule,
  cylinder,
  euler,
  Fog,
  Mesh,
  material,
  OrbitCamera,
  PointLight,
  plane,
  Quality3d,
  render3d,
  Sun,
  sphere,
  Transform3d,
} from "framewheel/3d";

const exhibits = [
  Mesh({ geometry: box(1.4), material: material({ color: "tomato" }) }),
  Mesh({ geometry: sphere(0.7), material: material({ color: "#ffd98a", metallic: 1, roughness: 0.25 }) }),
  Mesh({ geometry: cylinder(0.6, 1.4), material: material({ color: "royalblue", roughness: 0.3 }) }),
  Mesh({ geometry: capsule(0.4, 1.4), material: material({ color: "ivory" }) }),
  Mesh({ geometry: sphere(0.7), material: material({ color: "#20c8b080", roughness: 0.1 }) }),
];

function setUp({ world }: Context): void {
  world.spawn(Transform3d, Camera3d, OrbitCamera({ target: [0, 0.8, 0], distance: 9, pitch: 0.3 }));
  world.spawn(Sun, Fog);
  world.spawn(Transform3d, Mesh({ geometry: plane(200), material: material({ color: "#8a9a7b" }), castShadow: false }));
  for (const [i, exhibit] of exhibits.entries())
    world.spawn(Transform3d({ position: [i * 2 - 4, 0.7, 0], rotation: euler(0, 0.3) }), exhibit);
  const glow = material({ color: "black", emissive: "orange", emissiveStrength: 12 });
  world.spawn(
    Transform3d,
    Mesh({ geometry: sphere(0.15), material: glow, castShadow: false }),
    PointLight({ color: "orange", intensity: 2 }),
  );
}

const lamps = query(Transform3d).with(PointLight);

function circle({ world, time }: Context): void {
  world.each(lamps, (at) => at.position.set([Math.sin(time.elapsed) * 3, 0.6, 1.6]));
}

function chooseQuality({ world, input, draw }: Context): void {
  const quality = world.resource(Quality3d);
  if (input.pressed("Digit1")) quality.preset = "low";
  if (input.pressed("Digit2")) quality.preset = "medium";
  if (input.pressed("Digit3")) quality.preset = "high";
  draw.screen.text(`Quality: ${quality.preset ?? "automatic"}`, 12, 10);
}

await new App({ title: "A 3D scene", size: [640, 360] })
  .use(render3d())
  .add("startup", setUp)
  .add("fixed", circle)
  .add("update", chooseQuality)
  .run();
