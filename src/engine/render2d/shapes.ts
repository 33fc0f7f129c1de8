/** Shapes as components. Each is drawn at its entity's `Transform`. */
import { type AnyComponent, type Columns, component, f32, object } from "../ecs/index.ts";
import type { Batch } from "./batch.ts";
import { color } from "./color.ts";
import { drawableFields, type Painter } from "./drawable.ts";
import { writePolygon } from "./polygon-batch.ts";
import { Brush, writeBox, writeLine } from "./shape-batch.ts";

/** The outline lies inside the shape. For an outline alone, make `color` transparent. */
const shapeFields = { color, outline: f32, outlineColor: color, ...drawableFields };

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

const brush = new Brush();

function shapePainter<C extends AnyComponent<typeof shapeFields>>(
  shape: C,
  write: (batch: Batch, columns: Columns<C>, row: number) => void,
): Painter<C> {
  return {
    component: shape,
    paint(batch, { columns, pose, rows, from, to }) {
      const style = columns as Columns<AnyComponent<typeof shapeFields>>;
      for (let index = from; index < to; index++) {
        const row = rows[index]!;
        brush.load(pose, style, row);
        write(batch, columns, row);
      }
    },
  };
}

export const shapePainters = [
  shapePainter(Rectangle, (batch, { width, height, radius, anchorX, anchorY }, row) => {
    const wide = width[row]!;
    const tall = height[row]!;
    writeBox(
      batch,
      brush,
      (0.5 - anchorX[row]!) * wide,
      (0.5 - anchorY[row]!) * tall,
      0,
      Math.abs(wide) / 2,
      Math.abs(tall) / 2,
      radius[row]!,
    );
  }),
  shapePainter(Circle, (batch, { radius }, row) =>
    writeBox(batch, brush, 0, 0, 0, radius[row]!, radius[row]!, radius[row]!),
  ),
  shapePainter(Line, (batch, { toX, toY, width }, row) =>
    writeLine(batch, brush, 0, 0, toX[row]!, toY[row]!, width[row]!),
  ),
  shapePainter(Polygon, (batch, { points }, row) => writePolygon(batch, brush, points[row]!, points[row]!.length)),
];
