// A heap of bodies, for the tests that run physics as a program.
import { App } from "framewheel";
import { Transform3d } from "framewheel/3d";
import { Body, BoxCollider, physics3d, SphereCollider } from "framewheel/physics3d";

await new App({ size: [16, 16] })
  .use(physics3d())
  .add("startup", ({ world, random }) => {
    world.spawn(Transform3d, BoxCollider({ width: 50, depth: 50 }));
    for (let i = 0; i < 30; i++) {
      const position = [random.range(-1, 1), 1 + i / 2, random.range(-1, 1)];
      world.spawn(Transform3d({ position }), Body, i % 2 ? BoxCollider : SphereCollider);
    }
  })
  .run();
