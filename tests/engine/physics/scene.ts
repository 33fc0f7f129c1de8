import { App, type Part, Transform } from "framewheel";
import { BoxCollider, CollisionEnded, CollisionStarted, type Physics2dOptions, physics2d } from "framewheel/physics2d";
import { type TestGameOptions, testGame } from "framewheel/testing";

/** A logic-only game with physics, and a log of its collision events. */
export async function scene(options: Physics2dOptions & TestGameOptions = {}) {
  const log: string[] = [];
  const app = new App().use(physics2d(options)).add("update", ({ world }) => {
    for (const { a, b } of world.read(CollisionStarted)) log.push(`+${Math.min(a, b)},${Math.max(a, b)}`);
    for (const { a, b } of world.read(CollisionEnded)) log.push(`-${Math.min(a, b)},${Math.max(a, b)}`);
  });
  const game = await testGame(app, { graphics: false, ...options });
  const { world } = game;
  const put = (x: number, y: number, ...parts: Part[]) => world.spawn(Transform({ x, y }), ...parts);
  return Object.assign(game, {
    log,
    put,
    at: (entity) => world.get(entity, Transform)!,
    /** A wide floor whose top is at y = 100. */
    floor: (...parts: Part[]) => put(0, 110, BoxCollider({ width: 4000, height: 20 }), ...parts),
  });
}
