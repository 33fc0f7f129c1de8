/** Keyframes, and their interpolation by appendix C of the glTF specification. */
import { quat } from "gl-matrix";
import type { PoseColumns3d } from "./affine.ts";

export interface Track {
  readonly node: number;
  readonly property: keyof PoseColumns3d;
  readonly interpolation: "STEP" | "LINEAR" | "CUBICSPLINE";
  readonly times: Float32Array;
  /** For a spline, each key has an in-tangent, a value and an out-tangent. */
  readonly values: Float32Array;
}

export interface Clip3d {
  readonly duration: number;
  readonly tracks: readonly Track[];
}

const from = quat.create();
const to = quat.create();

/** Writes the rotation `share` of the way along the arc between two others. */
export function slerp(
  out: Float32Array,
  at: number,
  a: Float32Array,
  aAt: number,
  b: Float32Array,
  bAt: number,
  share: number,
): void {
  for (let i = 0; i < 4; i++) {
    from[i] = a[aAt + i]!;
    to[i] = b[bAt + i]!;
  }
  out.set(quat.slerp(from, quat.normalize(from, from), quat.normalize(to, to), share), at);
}

/** The last key at or before a time, or else the first. */
function keyAt(times: Float32Array, time: number): number {
  let low = 0;
  for (let high = times.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (times[middle]! <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

function sampleTrack({ node, property, interpolation, times, values }: Track, time: number, pose: PoseColumns3d): void {
  const out = pose[property];
  const size = property === "rotation" ? 4 : 3;
  const key = keyAt(times, time);
  const next = Math.min(key + 1, times.length - 1);
  const span = times[next]! - times[key]!;
  const t = span > 0 && interpolation !== "STEP" ? Math.max(0, (time - times[key]!) / span) : 0;
  if (interpolation === "CUBICSPLINE") {
    const ease = t * t * (3 - 2 * t);
    for (let i = 0; i < size; i++) {
      const start = (key * 3 + 1) * size + i;
      const end = (next * 3 + 1) * size + i;
      const slopes = values[start + size]! * t * (t - 1) * (t - 1) + values[end - size]! * t * t * (t - 1);
      out[node * size + i] = values[start]! * (1 - ease) + values[end]! * ease + slopes * span;
    }
  } else if (size === 4) slerp(out, node * 4, values, key * 4, values, next * 4, t);
  else for (let i = 0; i < 3; i++) out[node * 3 + i] = values[key * 3 + i]! * (1 - t) + values[next * 3 + i]! * t;
}

/** Overwrites what the clip moves. */
export function sampleClip({ tracks }: Clip3d, time: number, pose: PoseColumns3d): void {
  for (let i = 0; i < tracks.length; i++) sampleTrack(tracks[i]!, time, pose);
}
