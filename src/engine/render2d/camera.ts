import type { Context } from "../app/context.ts";
import { assetField } from "../assets/field.ts";
import { imageType } from "../assets/picture.ts";
import { type Columns, type View as ComponentView, component, entityRef, f32, float4, query } from "../ecs/index.ts";
import { Transform, worldPose } from "../transform/index.ts";
import type { Pose } from "../transform/transform.ts";
import { color } from "./color.ts";
import type { View } from "./view.ts";

/**
 * Looks at the world, with its `Transform` at the middle of the picture. The newest camera without a `renderTarget` is the
 * screen's; with none, world and screen coordinates are the same.
 */
export const Camera = component("Camera", {
  zoom: f32(1),
  /** An entity to keep in the middle. */
  follow: entityRef,
  /** The seconds in which it covers half of the way to what it follows. 0 sticks to it. */
  lag: f32,
  /** Left, top, right and bottom of what it may show. All zero: no bounds. */
  bounds: float4,
  /** Set it to shake by that many logical pixels. It dies down by itself. */
  shake: f32,
  /** An image from `assets.renderTarget` to draw into, in place of the screen. */
  renderTarget: assetField(imageType),
  /** What a `renderTarget` is cleared to. */
  background: color("transparent"),
});

export const cameras = query(Transform, Camera);

const SHAKE_HALF_LIFE = 0.08;
const FAINTEST_SHAKE = 0.1;

/** Keeps a view of `size` inside the bounds, or centres it where they are smaller. */
function confine(center: number, size: number, low: number, high: number): number {
  if (high <= low) return center;
  return high - low <= size ? (low + high) / 2 : Math.min(Math.max(center, low + size / 2), high - size / 2);
}

let moving: Context;

function moveCamera(at: Pose, camera: ComponentView<typeof Camera>): void {
  const { world, time, screen } = moving;
  const { follow, shake } = camera;
  camera.shake = shake < FAINTEST_SHAKE ? 0 : shake * 0.5 ** (time.delta / SHAKE_HALF_LIFE);
  if (follow === undefined || !world.has(follow, Transform)) return;
  const { x, y } = worldPose(world, follow);
  // One such step would stay in the camera's own place for good.
  if (!Number.isFinite(x + y)) return;
  const share = camera.lag > 0 ? 1 - 0.5 ** (time.delta / camera.lag) : 1;
  const { bounds, zoom } = camera;
  // By the app's size rather than the window's, which a replay does not share.
  const picture = camera.renderTarget?.content;
  at.x += (confine(x, (picture?.width ?? screen.designWidth) / zoom, bounds[0]!, bounds[2]!) - at.x) * share;
  at.y += (confine(y, (picture?.height ?? screen.designHeight) / zoom, bounds[1]!, bounds[3]!) - at.y) * share;
}

/** In the fixed stage, so that a camera is interpolated in step with what it follows. */
export function moveCameras(context: Context): void {
  if (context.world.count(cameras) === 0) return;
  moving = context;
  context.world.each(cameras, moveCamera);
  moving = undefined!;
}

/** Sets a view of `width` by `height` logical pixels to what the camera in a row shows. */
export function aimCamera(
  view: View,
  camera: Columns<typeof Camera>,
  row: number,
  pose: Pose,
  width: number,
  height: number,
  seconds: number,
): void {
  const zoom = camera.zoom[row]!;
  if (!(zoom > 0)) throw new RangeError(`A Camera's zoom must be above 0, not ${zoom}.`);
  const { bounds } = camera;
  const x = confine(pose.x, width / zoom, bounds[row * 4]!, bounds[row * 4 + 2]!);
  const y = confine(pose.y, height / zoom, bounds[row * 4 + 1]!, bounds[row * 4 + 3]!);
  // Waves with unrelated periods look random, and leave the game's generator alone.
  const shake = camera.shake[row]! / zoom / 2;
  const shakeX = shake * (Math.sin(seconds * 71) + Math.sin(seconds * 113 + 1));
  const shakeY = shake * (Math.sin(seconds * 83 + 2) + Math.sin(seconds * 127 + 3));
  view.aim(width, height, x + shakeX, y + shakeY, zoom, pose.rotation);
}
