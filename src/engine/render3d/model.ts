import type { Asset, AssetType } from "../assets/asset.ts";
import type { Assets } from "../assets/assets.ts";
import { assetField } from "../assets/field.ts";
import { bool, component } from "../ecs/index.ts";
import { color } from "../render2d/color.ts";
import type { ModelContent } from "./model-content.ts";

/** A handle to a model. */
export type ModelAsset = Asset<ModelContent>;

/** Reads glTF 2.0. For `assetField`, in a component of your own. */
export const modelType: AssetType<ModelContent> = {
  name: "model",
  load: async (file) => (await import("./gltf/read.ts")).readModel(file),
};

/** A .gltf or .glb file, with its buffers and images. */
export function loadModel(assets: Assets, path: string): ModelAsset {
  return assets.load(modelType, path);
}

/** Draws a model's whole scene at the entity's `Transform3d`, once it has loaded. */
export const Model = component("Model", {
  model: assetField(modelType),
  /** Multiplies the colours of all its materials. */
  tint: color,
  castShadow: bool(true),
});
