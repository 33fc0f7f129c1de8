/** How far from its origin a model can reach in any pose, so that one out of view need not be posed. */
import type { Track } from "./clip.ts";
import type { ModelContent } from "./model-content.ts";

/** The most that a Hermite spline gives to one tangent. */
const TANGENT_WEIGHT = 4 / 27;
const reaches = new WeakMap<ModelContent, number>();

type Size = (values: Float32Array, at: number) => number;

const SIZES: Record<"position" | "scale", Size> = {
  position: (v, at) => Math.hypot(v[at]!, v[at + 1]!, v[at + 2]!),
  scale: (v, at) => Math.max(Math.abs(v[at]!), Math.abs(v[at + 1]!), Math.abs(v[at + 2]!)),
};

function greatest({ interpolation, times, values }: Track, size: Size): number {
  let most = 0;
  for (let key = 0; key < times.length; key++) {
    if (interpolation !== "CUBICSPLINE") {
      most = Math.max(most, size(values, key * 3));
      continue;
    }
    const next = Math.min(key + 1, times.length - 1);
    const tangents = (size(values, key * 9 + 6) + size(values, next * 9)) * (times[next]! - times[key]!);
    most = Math.max(most, Math.max(size(values, key * 9 + 3), size(values, next * 9 + 3)) + tangents * TANGENT_WEIGHT);
  }
  return most;
}

/** As if each chain of nodes were stretched out straight, with the greatest offset and scale of any clip. */
function measure({ nodes: { parents, rest }, parts, clipsByName }: ModelContent): number {
  const atRest = (name: keyof typeof SIZES): Float64Array =>
    Float64Array.from(parents, (_, node) => SIZES[name](rest[name], node * 3));
  const most = { position: atRest("position"), scale: atRest("scale") };
  for (const track of [...clipsByName.values()].flatMap(({ tracks }) => tracks)) {
    const { node, property } = track;
    if (property !== "rotation")
      most[property][node] = Math.max(most[property][node]!, greatest(track, SIZES[property]));
  }
  const { position, scale } = most;
  for (const [node, parent] of parents.entries()) {
    if (parent < 0) continue;
    position[node] = position[parent]! + position[node]! * scale[parent]!;
    scale[node]! *= scale[parent]!;
  }
  let reach = 0;
  const include = (node: number, radius: number): void => {
    reach = Math.max(reach, position[node]! + scale[node]! * radius);
  };
  for (const { geometry, node, skin } of parts) {
    if (!skin) include(node, SIZES.position(geometry.sphere, 0) + geometry.sphere[3]!);
    else for (const [i, joint] of skin.joints.entries()) if (skin.reaches[i]! >= 0) include(joint, skin.reaches[i]!);
  }
  return reach;
}

export function reachOf(model: ModelContent): number {
  return reaches.getOrInsertComputed(model, measure);
}
