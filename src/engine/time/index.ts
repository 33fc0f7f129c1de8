export { type Easing, type EasingName, easings } from "./easing.ts";
export { Random, type RandomState } from "./random.ts";
export type { TimerOptions } from "./timeline.ts";
export type { Timer } from "./timer.ts";
export type { Tween, TweenOptions } from "./tween.ts";
