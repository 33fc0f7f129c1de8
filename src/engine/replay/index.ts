export { ReplayError } from "./format.ts";
export { Recorder } from "./recorder.ts";
export { Replay } from "./replay.ts";
