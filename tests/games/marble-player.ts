// Plays Marble with a gamepad's stick, going only by what a player can see.
import { query } from "framewheel";
import { Transform3d } from "framewheel/3d";
import { COURSE, RAFT_SIZE } from "../../games/marble/course.ts";
import { balls, Mode, Shuttle } from "../../games/marble/parts.ts";

const shuttles = query(Transform3d, Shuttle);
const near = (a, b, reach) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) < reach;

/** Where to head for and how fast, and whether that is a place to stop at. */
function plan(world, [x, , z], docked) {
  const ahead = COURSE.line.find(({ at }) => at[2] < z - 1.6) ?? COURSE.line.at(-1);
  const rafts = [];
  world.each(shuttles, ({ position }, { from, to }) => {
    // One that slides sideways is left where it was boarded.
    const exit = Math.abs(from[0] - to[0]) > 1 ? from : to;
    rafts.push({
      at: [...position],
      from: [...from],
      open: near(position, from, 0.5),
      arrived: near(position, exit, 0.3),
    });
  });
  const riding = rafts.find(({ at }) => Math.abs(at[2] - z) < RAFT_SIZE / 2 && Math.abs(at[0] - x) < RAFT_SIZE);
  const next = rafts.find((raft) => raft !== riding && raft.from[2] < z && raft.from[2] > z - 8);
  // It boards only a raft that has just come in.
  for (const [i, raft] of rafts.entries()) docked[i] = raft.open ? (docked[i] ?? 0) + 1 : 0;
  const waited = next ? docked[rafts.indexOf(next)] : 1;
  const committed = next && z < next.from[2] + RAFT_SIZE / 2 + 0.6;
  const boarding = committed || (waited > 0 && waited < 50 && z < (next?.from[2] ?? z) + 4.5);
  if (riding && !(riding.arrived && boarding)) return { to: riding.at, speed: 4, stop: true };
  if (next && !boarding) return { to: [next.from[0], 0, next.from[2] + RAFT_SIZE / 2 + 1], speed: 5, stop: true };
  const post = [...COURSE.bumpers, ...COURSE.sweepers].find(
    (at) => at[2] < z + 0.5 && at[2] > z - 3.2 && Math.abs(at[0] - ahead.at[0]) < 1,
  );
  if (post) return { to: [post[0] + 1.7, 0, z - 1.2], speed: 3.5 };
  return { to: ahead.at, speed: ahead.width < 3.9 || ahead.width > 5.5 ? 4 : 8 };
}

/** Gives a function to call before each frame, which says whether the run is over. */
export function player(game) {
  const docked = [];
  return () => {
    const [{ position }, { velocity }] = game.world.single(balls);
    const { to, speed, stop } = plan(game.world, position, docked);
    const [dx, dz] = [to[0] - position[0], to[2] - position[2]];
    const distance = Math.hypot(dx, dz) + 1e-6;
    const pace = (stop ? Math.min(speed, distance * 2.5) : speed) / distance;
    const [x, y] = [dx * pace - velocity[0], dz * pace - velocity[2]];
    game.tilt("leftX", x / Math.max(1, Math.hypot(x, y)));
    game.tilt("leftY", y / Math.max(1, Math.hypot(x, y)));
    return game.world.state(Mode) !== "playing";
  };
}
