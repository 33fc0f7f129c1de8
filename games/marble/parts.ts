import { actions, bool, component, event, f32, flag, float3, query, resource, state, u8 } from "framewheel";
import { Transform3d } from "framewheel/3d";
import { Body } from "framewheel/physics3d";

export type Point = readonly [x: number, y: number, z: number];

export const [WIDTH, HEIGHT] = [640, 360];
export const RADIUS = 0.45;
/** Seconds on the clock at the start, and those that a gate and a gem add. */
export const SECONDS = { start: 22, gate: 9, gem: 1 };
/** The seconds that each of "3, 2, 1" takes. */
export const BEAT = 0.6;

/** A sunrise over the clouds. Coral needs care, gold is a prize, and teal is safe. */
export const COLORS = {
  cream: "#fff4e0",
  sand: "#f1d9b8",
  teal: "#2fb5ad",
  deep: "#27788c",
  coral: "#ff5d6c",
  gold: "#ffc233",
  peach: "#ffd3bd",
  rose: "#eba3b8",
  lilac: "#8d86d8",
  haze: "#a08fdc",
  ink: "#2d2552",
};

export const Mode = state("Mode", ["title", "playing", "paused", "won", "lost"]);
export const qualityFlag = flag("quality", "", "auto, low, medium or high; default: what the menu was last set to");

export const controls = actions({
  across: {
    negative: ["ArrowLeft", "KeyA", "GamepadDpadLeft", "GamepadLeftStickLeft"],
    positive: ["ArrowRight", "KeyD", "GamepadDpadRight", "GamepadLeftStickRight"],
  },
  along: {
    negative: ["ArrowUp", "KeyW", "GamepadDpadUp", "GamepadLeftStickUp"],
    positive: ["ArrowDown", "KeyS", "GamepadDpadDown", "GamepadLeftStickDown"],
  },
  pause: ["Escape", "KeyP", "GamepadStart"],
});

/** `level` is the height at which it last touched ground, and `before` its velocity before the last step. */
export const Ball = component("Ball", { grounded: bool, level: f32, before: float3 });
export const Gem = component("Gem", { height: f32 });
export const Bumper = component("Bumper", { swell: f32 });
/** A checkpoint, or the finish. Its children light up when it is passed. */
export const Gate = component("Gate", { number: u8, finish: bool });
/** Goes back and forth, and rests at both ends. */
export const Shuttle = component("Shuttle", { from: float3, to: float3, period: f32(6), phase: f32 });
/** On everything that is put back for a new run. */
export const InRun = component("InRun");

export const balls = query(Transform3d, Body, Ball);

/** One attempt at the course. Times are in seconds. */
interface Attempt {
  /** Since the run was set up. It moves the platforms, the same in every run, so that best times compare. */
  clock: number;
  /** Since the ball was let go. */
  elapsed: number;
  left: number;
  gems: number;
  falls: number;
  /** The last one passed. The start is 0. */
  gate: number;
  /** Since the ball went over the edge, or 0. */
  falling: number;
}

export function freshRun(): Attempt {
  return { clock: 0, elapsed: 0, left: SECONDS.start, gems: 0, falls: 0, gate: 0, falling: 0 };
}
export const Run = resource("Run", freshRun);
/** It comes from a file, so it stays out of the simulation. 0 is none yet. */
export const Best = resource("Best", () => ({ seconds: 0, beaten: false }), { transient: true });

/** What happened, for the sounds and sparks. */
export const Happened = event<{
  what: "count" | "go" | "gem" | "gate" | "knock" | "bumper" | "fall" | "back" | "win" | "lose";
  at?: Point;
  /** From 0 to 1. */
  force?: number;
}>("Happened");
