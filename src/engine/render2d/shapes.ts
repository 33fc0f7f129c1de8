/** Shapes as components. Each is drawn at its entity's `Transform`. */
import { component, f32, object } from "../ecs/index.ts";
import { color } from "./color.ts";
import { drawableFields } from "./drawable.ts";

/** The outline lies inside the shape. For an outline alone, make `color` transparent. */
export const shapeFields = { color, outline: f32, outlineColor: color, ...drawableFields };

/** A rectangle, with corners rounded by `radius`. The anchor is as a sprite's. */
export const Rectangle = component("Rectangle", {
  width: f32(32),
  height: f32(32),
  radius: f32,
  anchorX: f32(0.5),
  anchorY: f32(0.5),
  ...shapeFields,
});

/** A circle around the position. */
export const Circle = component("Circle", { radius: f32(16), ...shapeFields });

/** A line with round ends, from the position to `toX`, `toY` relative to it. */
export const Line = component("Line", { toX: f32, toY: f32, width: f32(1), ...shapeFields });

/** A polygon, convex or not, whose edges do not cross. `points` has x and y in turn, relative to the position. */
export const Polygon = component("Polygon", { points: object<readonly number[]>(() => []), ...shapeFields });
