import { textPainters } from "../text/painter.ts";
import { tilemapPainters } from "../tilemap/painter.ts";
import type { Painter } from "./drawable.ts";
import { shapePainters } from "./shape-painters.ts";
import { spritePainter } from "./sprite-painter.ts";

/** Every kind of drawn component. On one entity and layer, the later kind goes on top. */
export const PAINTERS: readonly Painter[] = [...tilemapPainters, ...shapePainters, spritePainter, ...textPainters];
