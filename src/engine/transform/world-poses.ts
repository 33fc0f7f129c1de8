import { resource } from "../ecs/index.ts";
import type { DrawnPoses } from "./poses.ts";

/** Where a world's entities are drawn in this frame. */
export const WorldPoses = resource<DrawnPoses>("framewheel.Poses", undefined, { transient: true });
