import type { Animation, Node } from "@gltf-transform/core";
import type { Clip3d, Track } from "../clip.ts";
import { refuse } from "./container.ts";
import { floatsOf } from "./meshes.ts";

const PROPERTIES = new Map<unknown, Track["property"]>([
  ["translation", "position"],
  ["rotation", "rotation"],
  ["scale", "scale"],
]);

function readClip(animation: Animation, what: string, numbers: ReadonlyMap<Node, number>): Clip3d {
  const tracks: Track[] = [];
  let duration = 0;
  for (const channel of animation.listChannels()) {
    const sampler = channel.getSampler()!;
    const times = floatsOf(sampler.getInput()!, 1, `the input of ${what}`);
    if (times.some((time, i) => time < (times[i - 1] ?? time))) refuse(`the times of ${what} go backwards`);
    duration = Math.max(duration, times.at(-1)!);
    const [property, node] = [PROPERTIES.get(channel.getTargetPath()), numbers.get(channel.getTargetNode()!)];
    if (property === undefined || node === undefined) continue;
    const size = property === "rotation" ? 4 : 3;
    const values = floatsOf(sampler.getOutput()!, size, `the output of ${what}`);
    const interpolation = sampler.getInterpolation();
    const needed = times.length * (interpolation === "CUBICSPLINE" ? 3 : 1);
    if (values.length !== needed * size)
      refuse(`${what} has ${values.length / size} values where its times need ${needed}`);
    tracks.push({ node, property, interpolation, times, values });
  }
  return { duration, tracks };
}

/** By name. One that has none goes by its number, and one whose name is taken has its number added. */
export function readClips(animations: readonly Animation[], numbers: ReadonlyMap<Node, number>): Map<string, Clip3d> {
  const clips = new Map<string, Clip3d>();
  for (const [index, animation] of animations.entries()) {
    let name = String(animation.getName() || index);
    while (clips.has(name)) name += ` ${index}`;
    clips.set(name, readClip(animation, `animation "${name}"`, numbers));
  }
  return clips;
}
