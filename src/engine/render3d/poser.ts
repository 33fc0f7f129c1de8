/** Works out where the nodes of an animated model are, from the times that the simulation keeps. */
import { mat4 } from "gl-matrix";
import { AssetError, listNames } from "../assets/error.ts";
import type { Entity, World } from "../ecs/index.ts";
import { AFFINE, type PoseColumns3d, toMat4 } from "./affine.ts";
import { Playback, type Playing, within } from "./animation.ts";
import { sampleClip, slerp } from "./clip.ts";
import { Model } from "./model.ts";
import { type ModelContent, nodeMatrices } from "./model-content.ts";
import { worldMatrix } from "./transform.ts";

function poseFor(nodes: number): PoseColumns3d {
  return {
    position: new Float32Array(nodes * 3),
    rotation: new Float32Array(nodes * 4),
    scale: new Float32Array(nodes * 3),
  };
}

/** Works out the matrices of a model's nodes. Each result lasts until the next call. */
export class Poser {
  private pose = poseFor(0);
  private fading = poseFor(0);
  private matrices = new Float32Array(0);

  /** `lag` is the share of the last fixed step to go back by. */
  matricesOf(model: ModelContent, state: Playing | undefined, row: number, lag: number): Float32Array {
    if (!state?.started[row]) return model.restMatrices;
    const count = model.nodes.parents.length;
    if (this.matrices.length < count * AFFINE) {
      this.pose = poseFor(count);
      this.fading = poseFor(count);
      this.matrices = new Float32Array(count * AFFINE);
    }
    const { pose, fading } = this;
    const back = state.timeStep[row]! * lag;
    const share = state.fadingShare[row]! + state.shareStep[row]! * lag;
    this.sample(pose, model, state.playing[row]!, state.time[row]! - back, state.looped[row]!);
    if (share > 0) {
      this.sample(fading, model, state.fading[row]!, state.fadingTime[row]! - back, state.fadingLoops[row]!);
      for (let i = 0; i < count * 3; i++) {
        pose.position[i]! += (fading.position[i]! - pose.position[i]!) * share;
        pose.scale[i]! += (fading.scale[i]! - pose.scale[i]!) * share;
      }
      for (let at = 0; at < count * 4; at += 4) slerp(pose.rotation, at, pose.rotation, at, fading.rotation, at, share);
    }
    return nodeMatrices(this.matrices, model.nodes, pose);
  }

  private sample(
    pose: PoseColumns3d,
    { nodes, clipsByName }: ModelContent,
    name: string,
    time: number,
    loops: number,
  ): void {
    pose.position.set(nodes.rest.position);
    pose.rotation.set(nodes.rest.rotation);
    pose.scale.set(nodes.rest.scale);
    const clip = clipsByName.get(name);
    if (clip) sampleClip(clip, within(time, clip.duration, loops), pose);
  }
}

/** The simulation's matrix from a named node of an entity's `Model`, such as a hand, to the world. It must have loaded. */
export function nodeMatrix(world: World, entity: Entity, name: string): mat4 {
  const asset = world.get(entity, Model)?.model;
  if (!asset) throw new Error(`Entity ${entity} has no nodes: it is gone, or has no Model.`);
  const { names } = asset.value.nodes;
  const node = names.indexOf(name);
  if (node < 0) throw new AssetError(`"${asset.path}" has no node "${name}". It has: ${listNames(names)}.`);
  const matrices = new Poser().matricesOf(asset.value, world.chunkOf(entity).columns(Playback), world.rowOf(entity), 0);
  const matrix = worldMatrix(world, entity);
  return mat4.multiply(matrix, matrix, toMat4(mat4.create(), matrices, node * AFFINE));
}
