/** The camera trails the ball and always looks down the course, so "up" never changes its meaning. */
import { type Context, component, float3, query } from "framewheel";
import { lookAt, Transform3d } from "framewheel/3d";
import { COURSE } from "./course.ts";
import { balls, Mode, Run } from "./parts.ts";

/** Where the camera's subject is, and how far from that it stays. Both are smoothed. */
export const Eye = component("Eye", { focus: float3([0, 0, -4]), offset: float3([9, 6, 11]) });

const eyes = query(Transform3d, Eye);
const PLAYING = [0, 4.2, 8.4];
const TOURING = [7, 6.5, 12];
/** The camera aims this far ahead of the ball, and above it. */
const [LEAD, LIFT] = [2.2, 0.9];
/** So far to the left of its subject, to make room for a menu. */
const ASIDE = 5;
/** Further than this, it cuts instead of gliding. */
const CUT = 25;

function approach(value: Float32Array, x: number, y: number, z: number, share: number): void {
  value[0]! += (x - value[0]!) * share;
  value[1]! += (y - value[1]!) * share;
  value[2]! += (z - value[2]!) * share;
}

export function moveCamera({ world, time }: Context): void {
  const mode = world.state(Mode);
  const { clock, falling } = world.resource(Run);
  const [ball, , { level }] = world.single(balls);
  const [camera, { focus, offset }] = world.single(eyes);
  const share = (rate: number): number => 1 - Math.exp(-rate * time.delta);
  if (mode === "title") {
    const { line } = COURSE;
    const [x, y, z] = line[Math.floor((0.5 - Math.cos(clock / 30) * 0.45) * line.length)]!.at;
    approach(focus, x - ASIDE - 1, y, z, Math.abs(z - focus[2]!) > CUT ? 1 : share(0.6));
    approach(offset, TOURING[0]!, TOURING[1]!, TOURING[2]!, share(1));
  } else {
    const [x = 0, y = 0, z = 0] = ball.position;
    const far = Math.abs(z - focus[2]!) > CUT;
    // It does not dive after a ball that falls.
    const aside = mode === "won" ? ASIDE : 0;
    if (falling === 0) approach(focus, x - aside, Math.max(y, level - 2) + LIFT, z - LEAD, far ? 1 : share(6));
    if (mode === "won") approach(offset, Math.sin(clock / 2) * 1.5, 3, 10, share(1));
    else approach(offset, PLAYING[0]!, PLAYING[1]!, PLAYING[2]!, share(2.5));
  }
  for (let i = 0; i < 3; i++) camera.position[i] = focus[i]! + offset[i]!;
  lookAt(camera.position, focus, camera.rotation);
}
