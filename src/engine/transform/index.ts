export { DrawnPoses, type PoseColumns } from "./poses.ts";
export { type Pose, Transform, teleport, worldPose } from "./transform.ts";
