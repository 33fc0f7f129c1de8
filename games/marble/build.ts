/** Spawns the course, the sky around it, and what each run starts afresh. */
import { ChildOf, type Context, type Entity, Hidden, type Part, query, Random, type World } from "framewheel";
import { box, Camera3d, euler, Fog, type Geometry, Mesh, material, Sky, Sun, sphere, Transform3d } from "framewheel/3d";
import { Body, BoxCollider, CylinderCollider, MeshCollider, SphereCollider } from "framewheel/physics3d";
import { Eye } from "./camera.ts";
import { COURSE, RAFT_SIZE } from "./course.ts";
import { Ball, Bumper, COLORS, freshRun, Gate, Gem, InRun, Mode, type Point, RADIUS, Run, Shuttle } from "./parts.ts";
import { SHAPES } from "./shapes.ts";
import { beside } from "./track.ts";

const matt = material({ roughness: 0.9 });
const glossy = material({ roughness: 0.25 });
const golden = material({ color: COLORS.gold, roughness: 0.3, emissive: "#ffa800", emissiveStrength: 0.35 });
const vapour = material({ unlit: true });
export const lamplight = material({ color: COLORS.gold, emissive: "#ff9d1c", emissiveStrength: 1.6 });
const inRun = query(InRun);

function put(world: World, position: Point, ...parts: Part[]): Entity {
  return world.spawn(Transform3d({ position }), ...parts);
}

export function buildSky({ world }: Context): void {
  world.spawn(Transform3d, Camera3d({ fov: 0.92, near: 0.5, far: 85 }), Eye);
  world.spawn(Sun({ direction: [0.55, -0.75, -0.3], color: "#fffaf0", intensity: 2.5, shadowDistance: 24 }));
  world.spawn(Sky({ zenith: "#a5b0ea", horizon: COLORS.peach, ground: COLORS.haze, ambient: 0.66 }));
  world.spawn(Fog({ color: COLORS.haze, start: 28, end: 85 }));
  // A generator of its own: the view is the same whatever the seed.
  const random = new Random(11);
  const { line } = COURSE;
  for (let i = -30; i < line.length + 60; i += 11) {
    const index = Math.min(Math.max(i, 0), line.length - 1);
    const [x, y, z] = line[index]!.at;
    const on = z - (i - index) * 0.6;
    const side = i % 2 ? 1 : -1;
    spawnIslet(world, random, [x + side * random.range(10, 26), y + random.range(-7, 0), on]);
    spawnCloud(world, random, [x - side * random.range(5, 38), y - random.range(9, 17), on]);
  }
}

function spawnIslet(world: World, random: Random, [x, y, z]: Point): void {
  const size = random.range(1.6, 3.4);
  const pose = (scale: number): Part =>
    Transform3d({ scale: [scale, scale, scale], rotation: euler(0, random.next() * 6) });
  put(world, [x, y, z], pose(size), Mesh({ geometry: SHAPES.islet, material: matt, castShadow: false }));
  for (let tree = 1; tree < size; tree++) {
    const at: Point = [x + Math.sin(tree * 2.2 + x) * size * 0.5, y, z + Math.cos(tree * 2.2 + x) * size * 0.5];
    put(world, at, pose(random.range(0.7, 1.3)), Mesh({ geometry: SHAPES.tree, material: matt, castShadow: false }));
  }
}

function spawnCloud(world: World, random: Random, at: Point): void {
  const size = random.range(1.8, 3.4);
  const pose = Transform3d({ scale: [size, size, size], rotation: euler(0, random.range(-0.5, 0.5)) });
  put(world, at, pose, Mesh({ geometry: SHAPES.cloud, material: vapour, castShadow: false }));
}

export function buildCourse({ world }: Context): void {
  const { islands, pieces, gates, bumpers, rafts } = COURSE;
  for (const geometry of islands) world.spawn(Transform3d, Mesh({ geometry }), MeshCollider, Hidden);
  for (const geometry of pieces) world.spawn(Transform3d, Mesh({ geometry, material: matt }));
  for (const { at } of gates) put(world, at, Mesh({ geometry: SHAPES.pillar, material: matt, castShadow: false }));
  for (const at of bumpers) {
    const post = put(world, at, Bumper, CylinderCollider({ radius: 0.6, height: 1.6, bounce: 0.5 }));
    world.spawn(Transform3d, ChildOf({ parent: post }), Mesh({ geometry: SHAPES.bumper, material: glossy }));
  }
  for (const raft of rafts) {
    const parts = [
      Mesh({ geometry: SHAPES.raft, material: matt }),
      BoxCollider({ height: 0.5, offset: [0, -0.25, 0] }),
    ];
    const size = Transform3d({ scale: [RAFT_SIZE, 1, RAFT_SIZE] });
    put(world, raft.from, size, Body({ type: "kinematic" }), Shuttle(raft), ...parts);
  }
  const wall = Mesh({ geometry: box(5, 0.42, 0.3), material: matt, tint: COLORS.teal });
  const [first, last] = [COURSE.line[0]!.at, COURSE.line.at(-1)!.at];
  put(world, [first[0], first[1] + 0.21, first[2] - 0.15], wall, MeshCollider);
  put(world, [last[0], last[1] + 0.21, last[2] + 0.15], wall, BoxCollider({ width: 5, height: 6, depth: 0.3 }));
}

/** Where the ball starts from a gate. */
export function startAt(gate: number): Point {
  return beside(COURSE.gates[gate]!, 0, RADIUS);
}

export function resetRun({ world }: Context): void {
  world.despawnAll(inRun);
  world.setResource(Run, freshRun());
  const ball = [Body({ fast: true }), SphereCollider({ radius: RADIUS, friction: 2, bounce: 0.2 })];
  put(world, startAt(0), InRun, Ball, Mesh({ geometry: SHAPES.marble, material: glossy }), ...ball);
  for (const at of COURSE.gems) {
    const look = Mesh({ geometry: SHAPES.gem, material: golden });
    put(world, at, InRun, Gem({ height: at[1] }), look, SphereCollider({ radius: 0.5, sensor: true }));
  }
  for (const at of COURSE.sweepers) {
    const hub = Mesh({ geometry: SHAPES.bumper, material: glossy });
    const turning = Body({ type: "kinematic", spin: [0, 1.3, 0] });
    const parent = put(world, at, InRun, turning, hub, CylinderCollider({ radius: 0.6, height: 1.6 }));
    for (let piece = -4; piece <= 4; piece++) {
      const look = Mesh({
        geometry: box(0.62, 0.36, 0.3),
        material: glossy,
        tint: piece % 2 ? COLORS.ink : COLORS.coral,
      });
      put(world, [piece * 0.62, 0.42, 0], ChildOf({ parent }), look);
    }
    put(
      world,
      [0, 0.42, 0],
      ChildOf({ parent }),
      BoxCollider({ width: 9 * 0.62, height: 0.36, depth: 0.3, friction: 0 }),
    );
  }
  for (let number = 1; number < COURSE.gates.length; number++) spawnGate(world, number);
}

function spawnGate(world: World, number: number): void {
  const { at, width } = COURSE.gates[number]!;
  const finish = number === COURSE.gates.length - 1;
  const sensor = BoxCollider({ width, height: 5, offset: [0, 2.5, 0], sensor: true });
  const parent = put(world, at, InRun, Gate({ number, finish }), sensor);
  const unlit = (geometry: Geometry): Part => Mesh({ geometry, material: glossy, tint: COLORS.lilac });
  put(world, [0, 0, 0], ChildOf({ parent }), unlit(box(width, 0.03, 0.3)));
  const reach = width / 2 + 0.15;
  if (finish) {
    put(
      world,
      at,
      InRun,
      Transform3d({ scale: [reach, reach, reach] }),
      Mesh({ geometry: SHAPES.arch, material: matt }),
    );
    return;
  }
  // Lamps and no arch, which would hide a ball that waits behind it.
  for (const side of [-reach, reach]) {
    put(world, beside(COURSE.gates[number]!, side), InRun, Mesh({ geometry: SHAPES.post, material: matt }));
    put(world, [side, 2, 0], ChildOf({ parent }), unlit(sphere(0.3, 12)));
  }
}

export function newRun(context: Context): void {
  resetRun(context);
  context.world.setState(Mode, "playing");
}
