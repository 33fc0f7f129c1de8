import {
  actions,
  bool,
  component,
  event,
  f32,
  flag,
  query,
  Rectangle,
  resource,
  Sprite,
  state,
  str,
  Transform,
  u8,
} from "framewheel";

export const [WIDTH, HEIGHT] = [800, 600];
/** The ball bounces off the underside of the score bar. */
export const CEILING = 44;

export const COLORS = {
  coral: "#ff6b7d",
  amber: "#ffb45c",
  lemon: "#ffe98a",
  mint: "#6fe7b7",
  sky: "#62c4ff",
  violet: "#b18cff",
  ink: "#120e26",
  paper: "#fff6ec",
};

export const Mode = state("Mode", ["title", "playing", "paused", "won", "lost"]);
export const startLevel = flag("level", 1, "the level to start at");

export const controls = actions({
  move: {
    negative: ["ArrowLeft", "KeyA", "GamepadDpadLeft", "GamepadLeftStickLeft"],
    positive: ["ArrowRight", "KeyD", "GamepadDpadRight", "GamepadLeftStickRight"],
  },
  serve: ["Space", "MouseLeft", "GamepadSouth"],
  pause: ["Escape", "KeyP", "GamepadStart"],
});

export const Paddle = component("Paddle", { wideFor: f32 });
export const Ball = component("Ball", { dx: f32, dy: f32, held: bool });
export const Brick = component("Brick", { hits: u8 });
export const Gift = component("Gift", { kind: str });
/** On everything that goes when its level does. */
export const InLevel = component("InLevel");

export const paddles = query(Transform, Rectangle, Paddle);
export const balls = query(Transform, Ball);
export const bricks = query(Transform, Sprite, Brick);
export const gifts = query(Transform, Gift);

export const Run = resource("Run", () => ({ level: 0, lives: 3, score: 0, streak: 0, speed: 0 }));
/** It comes from a file, so it stays out of the simulation. */
export const Best = resource("Best", () => ({ score: 0, beaten: false }), { transient: true });

/** What happened, for the sounds and sparks. */
export const Happened = event<{
  what: "paddle" | "wall" | "brick" | "gift" | "miss" | "clear";
  x: number;
  y: number;
  color?: string;
}>("Happened");
