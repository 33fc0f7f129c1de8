import { actions, component, entityRef, event, f32, query, resource, Sprite, state, Transform } from "framewheel";

export const [WIDTH, HEIGHT] = [960, 540];
/** The arena is a disc around the origin. */
export const ARENA_RADIUS = 1250;
export const MOTES = 10_000;
export const HIVE_COLORS = ["#ff5fa2", "#ffb347", "#b07cff", "#7dff9b", "#ff6b57"];
export const HIVE_HEALTH = 150;
export const NOVA_RECHARGE = 7;
export const COLORS = { space: "#070b18", grid: "#13203f", ship: "#5fe3ff", text: "#e8f7ff", danger: "#ff4d6d" };

export const Mode = state("Mode", ["title", "playing", "paused", "won", "lost"]);

export const controls = actions({
  moveX: {
    negative: ["ArrowLeft", "KeyA", "GamepadLeftStickLeft"],
    positive: ["ArrowRight", "KeyD", "GamepadLeftStickRight"],
  },
  moveY: {
    negative: ["ArrowUp", "KeyW", "GamepadLeftStickUp"],
    positive: ["ArrowDown", "KeyS", "GamepadLeftStickDown"],
  },
  aimX: { negative: ["GamepadRightStickLeft"], positive: ["GamepadRightStickRight"] },
  aimY: { negative: ["GamepadRightStickUp"], positive: ["GamepadRightStickDown"] },
  nova: ["Space", "MouseRight", "GamepadSouth"],
  pause: ["Escape", "KeyP", "GamepadStart"],
});

export const Velocity = component("Velocity", { x: f32, y: f32 });
export const Ship = component("Ship", { shield: f32(100), reload: f32, novaIn: f32, calmFor: f32 });
export const Hive = component("Hive", { health: f32(HIVE_HEALTH), alarm: f32, flash: f32 });
/** It circles its hive at `orbit`, until the hive's alarm passes its `nerve` and it hunts the ship. */
export const Mote = component("Mote", { hive: entityRef, orbit: f32, nerve: f32 });
export const Shot = component("Shot", { life: f32(0.7) });
/** A ring that grows and clears the motes that it passes. */
export const Nova = component("Nova");
/** On all that goes when a round does. */
export const InRound = component("InRound");

export const ships = query(Transform, Velocity, Ship);
export const hives = query(Transform, Sprite, Hive);
export const motes = query(Transform, Velocity, Mote);
export const shots = query(Transform, Velocity, Shot);

export const Round = resource("Round", () => ({ score: 0, seconds: 0 }));

export const Happened = event<{
  what: "shot" | "pop" | "hurt" | "nova" | "burst";
  x: number;
  y: number;
  color?: string;
}>("Happened");
