export { type Pose, Transform, teleport, worldPose } from "./transform.ts";
