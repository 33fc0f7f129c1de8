/** What all drawn components share, and how a new kind of them plugs in. */
import { type AnyComponent, bool, type Chunk, type Columns, component, f32, i16 } from "../ecs/index.ts";
import type { PoseColumns } from "../transform/poses.ts";
import type { Batch } from "./batch.ts";

/** Higher layers draw on top. Within one, `ySort` entities draw last, from top to bottom; ties go by age. */
export const drawableFields = { layer: i16, ySort: bool, opacity: f32(1) };

export type DrawableComponent = AnyComponent<typeof drawableFields>;

/** Draws the entity in screen coordinates, over the world and unmoved by the camera. */
export const ScreenSpace = component("ScreenSpace");

/** Keeps the entity from being drawn. */
export const Hidden = component("Hidden");

/** Rows of one chunk that follow each other in drawing order: `rows[from]` to `rows[to - 1]`. */
export interface Run<C extends AnyComponent> {
  readonly chunk: Chunk;
  readonly columns: Columns<C>;
  readonly pose: PoseColumns;
  readonly rows: Uint32Array;
  readonly from: number;
  readonly to: number;
  /** Equal from frame to frame while the chunk's poses and columns are. NaN while they move. */
  readonly stamp: number;
}

/** Draws one kind of component. */
export interface Painter<C extends DrawableComponent = DrawableComponent> {
  readonly component: C;
  paint(batch: Batch, run: Run<C>): void;
}
