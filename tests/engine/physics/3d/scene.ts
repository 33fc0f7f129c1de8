import { expect } from "bun:test";
import { App, type Part } from "framewheel";
import { Transform3d } from "framewheel/3d";
import { BoxCollider, CollisionEnded, CollisionStarted, type Physics3dOptions, physics3d } from "framewheel/physics3d";
import { type TestGameOptions, testGame } from "framewheel/testing";

/** A logic-only game with physics, and a log of its collision events. */
export async function scene(options: Physics3dOptions & TestGameOptions = {}) {
  const log: string[] = [];
  const app = new App().use(physics3d(options)).add("update", ({ world }) => {
    for (const { sensor } of world.read(CollisionStarted)) log.push(sensor ? "enter" : "hit");
    for (const { sensor } of world.read(CollisionEnded)) log.push(sensor ? "leave" : "part");
  });
  const game = await testGame(app, { graphics: false, ...options });
  const { world } = game;
  const put = (position: number[], ...parts: Part[]) => world.spawn(Transform3d({ position }), ...parts);
  return Object.assign(game, {
    log,
    put,
    at: (entity) => world.get(entity, Transform3d)!.position,
    /** A wide floor whose top is at y = 0. */
    floor: (...parts: Part[]) => put([0, -0.5, 0], BoxCollider({ width: 100, depth: 100 }), ...parts),
  });
}

export function expectNear(actual: ArrayLike<number>, expected: ArrayLike<number>, within = 0.02) {
  const wanted = Array.from(expected);
  expect(Array.from(actual, (value, i) => (Math.abs(value - wanted[i]) <= within ? wanted[i] : value))).toEqual(wanted);
}
