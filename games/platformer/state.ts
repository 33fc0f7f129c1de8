/** What the whole game shares. */
import { actions, component, type Point, resource, state } from "framewheel";

export const Mode = state("Mode", ["title", "playing", "won", "lost"]);

export const LIVES = 4;

interface Progress {
  lives: number;
  coins: number;
  allCoins: number;
  seconds: number;
  /** Where the fox comes back. */
  checkpoint: Point;
  /** Seconds until it does, or until the last menu opens. */
  wait: number;
}

export function newRun(): Progress {
  return { lives: LIVES, coins: 0, allCoins: 0, seconds: 0, checkpoint: { x: 0, y: 0 }, wait: 0 };
}

/** How this attempt at the level is going. */
export const Run = resource("Run", newRun);

/** Marks what goes when the level starts over. */
export const InLevel = component("InLevel");

export const controls = actions({
  move: {
    negative: ["ArrowLeft", "KeyA", "GamepadDpadLeft", "GamepadLeftStickLeft"],
    positive: ["ArrowRight", "KeyD", "GamepadDpadRight", "GamepadLeftStickRight"],
  },
  jump: ["Space", "ArrowUp", "KeyW", "GamepadSouth"],
  drop: ["ArrowDown", "KeyS", "GamepadDpadDown", "GamepadLeftStickDown"],
  pause: ["Escape", "KeyP", "GamepadStart"],
});

/** Collision groups. The ground has the default one. */
export const GROUPS = { ground: 1, hero: 2, foes: 4 };

/** Makes a collider notice the fox and nothing else. */
export const TRIGGER = { sensor: true, mask: GROUPS.hero };

export const LEVEL = "level.tmx";
