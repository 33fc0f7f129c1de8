// Bodies that tumble down two ramps. Click to scatter them.
import { App, Circle, type Context, Polygon, query, Rectangle, Transform } from "framewheel";
import {
  applyImpulse,
  Body,
  BoxCollider,
  CircleCollider,
  entitiesAt,
  PolygonCollider,
  physics2d,
} from "framewheel/physics2d";

const bodies = query(Transform).with(Body);

function build({ world }: Context): void {
  const color = "#4a5278";
  const ramp = { width: 240, height: 10 };
  world.spawn(Transform({ x: 190, y: 100, rotation: 0.3 }), BoxCollider(ramp), Rectangle({ ...ramp, color }));
  world.spawn(Transform({ x: 430, y: 190, rotation: -0.3 }), BoxCollider(ramp), Rectangle({ ...ramp, color }));
  const points = [-200, -70, -150, 0, 150, 0, 200, -70, 200, 20, -200, 20];
  world.spawn(Transform({ x: 320, y: 335 }), PolygonCollider({ points }), Polygon({ points, color }));
  const paddle = { width: 90, height: 8 };
  const turning = Body({ type: "kinematic", spin: 1.5 });
  world.spawn(Transform({ x: 250, y: 270 }), turning, BoxCollider(paddle), Rectangle({ ...paddle, color: "#7be0ad" }));
}

function pour({ world, time, random }: Context): void {
  world.each(bodies, (at, entity) => at.y > 400 && world.despawn(entity));
  if (!time.ticked(0.15)) return;
  const at = Transform({ x: random.range(100, 520), y: -20 });
  const radius = random.range(5, 11);
  const size = { width: radius * 2, height: radius * 2 };
  if (random.chance(0.6))
    world.spawn(at, Body, CircleCollider({ radius, bounce: 0.4 }), Circle({ radius, color: "#e8566f" }));
  else world.spawn(at, Body, BoxCollider({ ...size, friction: 0 }), Rectangle({ ...size, color: "#ffd166" }));
}

function scatter({ world, input }: Context): void {
  if (!input.pressed("MouseLeft")) return;
  const { worldX: x, worldY: y } = input.mouse;
  for (const entity of entitiesAt(world, { x, y, radius: 70 })) {
    if (world.has(entity, Body)) applyImpulse(world, entity, (world.get(entity, Transform)!.x - x) * 6, -500);
  }
}

await new App({ title: "Physics", size: [640, 360], background: "#1b1e2e" })
  .use(physics2d())
  .add("startup", build)
  .add("fixed", [pour, scatter])
  .run();
