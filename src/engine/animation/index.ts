export type { ClipOptions } from "../assets/picture.ts";
export { Animation, AnimationFinished, frameNamed } from "./animation.ts";
