import { expect, test } from "bun:test";
import { App, ChildOf, query } from "framewheel";
import {
  Camera3d,
  euler,
  FollowCamera,
  lookAt,
  Mesh,
  material,
  OrbitCamera,
  pointerRay,
  render3d,
  screenRay,
  Transform3d,
  teleport3d,
  worldPose3d,
  worldToScreen,
} from "framewheel/3d";
import { testGame } from "framewheel/testing";
import { BLACK, flatApp, look, square, WHITE } from "./scene.ts";

const closeTo = (values) => [...values].map((value) => expect.closeTo(value, 4));
const logic = (app = new App({ size: [200, 100] }).use(render3d())) => testGame(app, { graphics: false });
const white = Mesh({ geometry: square, material: material({ unlit: true }) });

test("a pose goes through its parents, also for an entity that was spawned in the running loop", async () => {
  await using game = await logic();
  const { world } = game;
  const parent = world.spawn(Transform3d({ position: [1, 2, 3], rotation: euler(0, Math.PI / 2), scale: [2, 2, 2] }));
  let pose = null;
  world.each(query(Transform3d), () => {
    pose = worldPose3d(
      world,
      world.spawn(Transform3d({ position: [1, 0, 0], scale: [-1, 1, 3] }), ChildOf({ parent })),
    );
  });
  expect([...pose.position, ...pose.scale, ...pose.rotation]).toEqual(
    closeTo([1, 2, 1, -2, 2, 6, ...euler(0, Math.PI / 2)]),
  );
});

test("a frame between two steps draws between their poses, children too, but not after a teleport", async () => {
  let arm = 0;
  const app = flatApp(
    ({ world }) => {
      arm = world.spawn(Transform3d);
      world.spawn(Transform3d({ position: [2.5, 0, 0], scale: [0.3, 0.3, 1] }), white, ChildOf({ parent: arm }));
    },
    {},
    { fixedRate: 30 },
  );
  // After the plugin's own systems, as a physics step is.
  const move = ({ world, time }) => {
    const at = world.get(arm, Transform3d);
    if (time.steps === 2)
      Object.assign(at, { position: [-2, 0, 0], rotation: euler(0, 0, Math.PI / 2).map((c) => -c) });
    if (time.steps === 3) teleport3d(world, arm, { position: [2, 0, 0] });
  };
  await using game = await testGame(app.add("fixed", move, { phase: "last" }));
  await game.step(2);
  let at = await look(game);
  expect(game.context.time.alpha).toBe(0.5);
  expect([at(2.5 * Math.SQRT1_2 - 1, 2.5 * Math.SQRT1_2), at(-2, 2.5), at(2.5, 0)]).toEqual([WHITE, BLACK, BLACK]);
  await game.step();
  at = await look(game);
  expect([at(2, 2.5), at(0, 2.5)]).toEqual([WHITE, BLACK]);
});

test("the pointer's ray needs no graphics, and is the inverse of worldToScreen", async () => {
  await using game = await logic();
  expect(() => pointerRay(game.context)).toThrow("Spawn a Camera3d");
  const camera = game.world.spawn(
    Transform3d({ position: [5, 1, 0], rotation: lookAt([5, 1, 0], [0, 1, 0]) }),
    Camera3d({ fov: Math.PI / 2, near: 1 }),
  );
  game.moveMouse(200, 0);
  await game.step();
  const { origin, direction } = pointerRay(game.context);
  expect([...origin, ...direction]).toEqual(closeTo([4, 2, -2, ...[-1, 1, -2].map((c) => c / Math.sqrt(6))]));
  expect(Object.values(worldToScreen(game.context, [0, 3.5, 5]))).toEqual(closeTo([50, 25]));
  expect(worldToScreen(game.context, [9, 1, 0])).toBeUndefined();
  game.world.get(camera, Camera3d).orthographic = true;
  const flat = screenRay(game.context, 200, 0);
  expect([...flat.origin, ...flat.direction]).toEqual(closeTo([4, 6, -10, -1, 0, 0]));
});

test("an orbit is in place before its first step, turns by dragging and keeps its limits", async () => {
  const app = new App().use(render3d()).add("startup", ({ world }) => {
    world.spawn(
      Transform3d,
      Camera3d,
      OrbitCamera({ target: [0, 1, 0], distance: 4, yaw: Math.PI / 2, pitch: 0, distanceLimits: [2, 9] }),
    );
  });
  await using game = await logic(app);
  const [at, orbit] = game.world.single(query(Transform3d, OrbitCamera));
  const { feed } = game.context.input;
  expect([...at.position]).toEqual(closeTo([4, 1, 0]));
  feed.moveMouseBy(50, 0);
  await game.step();
  expect([...at.position]).toEqual(closeTo([4, 1, 0]));
  game.hold("MouseLeft");
  feed.moveMouseBy(50, 9000);
  feed.scroll(0, 50);
  await game.step();
  expect([orbit.yaw, orbit.pitch, orbit.distance]).toEqual(closeTo([Math.PI / 2 - 0.3, 1.5, 2]));
  expect(Object.values(worldToScreen(game.context, [0, 1, 0]))).toEqual([
    expect.closeTo(640, 1),
    expect.closeTo(360, 1),
  ]);
});

test("a follow camera starts at its place, covers half of the way in its lag, and outlives its subject", async () => {
  await using game = await logic();
  const { world } = game;
  const hero = world.spawn(Transform3d({ position: [10, 0, 0], rotation: euler(0, Math.PI / 2) }));
  const at = world.get(
    world.spawn(Transform3d, Camera3d, FollowCamera({ follow: hero, offset: [0, 2, 5], lag: 0.5, turn: true })),
    Transform3d,
  );
  await game.step();
  expect([...at.position]).toEqual(closeTo([15, 2, 0]));
  world.get(hero, Transform3d).position[2] = 8;
  await game.step(30);
  expect([...at.position]).toEqual(closeTo([15, 2, 4]));
  expect(Object.values(worldToScreen(game.context, [10, 0, 8]))).toEqual(closeTo([100, 50]));
  world.despawn(hero);
  await game.step();
  expect([...at.position]).toEqual(closeTo([15, 2, 4]));
});
