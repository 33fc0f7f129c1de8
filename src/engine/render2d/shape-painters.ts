import type { AnyComponent, Columns } from "../ecs/index.ts";
import type { Batch } from "./batch.ts";
import type { Painter } from "./drawable.ts";
import { writePolygon } from "./polygon-batch.ts";
import { Brush, writeBox, writeLine } from "./shape-batch.ts";
import { Circle, Line, Polygon, Rectangle, type shapeFields } from "./shapes.ts";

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
