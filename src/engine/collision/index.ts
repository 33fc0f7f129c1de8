export { type Overlap, overlaps, separation } from "./overlap.ts";
export type { BoxShape, CircleShape, Point, Shape } from "./shape.ts";
export { type Hit, sweep } from "./sweep.ts";
