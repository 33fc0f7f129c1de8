/** `framewheel/3d`: meshes, glTF models, lights and cameras, drawn under the 2D layer. */
export { Animation3d } from "./animation.ts";
export { Camera3d, pointerRay, type Ray, screenRay, worldToScreen } from "./camera.ts";
export { FollowCamera, OrbitCamera } from "./controllers.ts";
export { type Bounds, type Geometry, type GeometryArrays, geometry } from "./geometry.ts";
export { Fog, PointLight, Sky, Sun } from "./lights.ts";
export { type Material, type MaterialOptions, material } from "./material.ts";
export { type MaterialShader, materialShader } from "./material-shader.ts";
export { Mesh } from "./mesh.ts";
export { loadModel, Model, type ModelAsset, modelType } from "./model.ts";
export type { ModelContent } from "./model-content.ts";
export { render3d } from "./plugin.ts";
export { nodeMatrix } from "./poser.ts";
export { box, capsule, cylinder, plane, sphere } from "./primitives.ts";
export { type Quality, Quality3d, type QualitySettings } from "./quality.ts";
export {
  euler,
  lookAt,
  type Pose3d,
  Transform3d,
  teleport3d,
  type Vector3,
  worldMatrix,
  worldPose3d,
} from "./transform.ts";
