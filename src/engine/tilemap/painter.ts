import type { Painter } from "../render2d/drawable.ts";

export const tilemapPainters: readonly Painter[] = [];
