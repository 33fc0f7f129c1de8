import type { Pointer } from "bun:ffi";
import { SDL } from "./abi.ts";
import type { Sdl } from "./library.ts";
import type { InputListener } from "./listener.ts";

/** How many gamepads can be in use at once. One more waits for a free slot. */
export const MAX_GAMEPADS = 8;

interface OpenGamepad {
  readonly id: number;
  readonly handle: Pointer;
  readonly name: string;
}

const MOTOR_MAX = 0xffff;

/** The open gamepads, each in the lowest slot that was free, so that the others keep theirs when one goes. */
export class Gamepads implements Disposable {
  readonly #sdl: Sdl;
  readonly #slots: (OpenGamepad | undefined)[] = new Array(MAX_GAMEPADS).fill(undefined);
  readonly #waiting = new Set<number>();
  #state: "unstarted" | "started" | "unavailable" = "unstarted";

  constructor(sdl: Sdl) {
    this.#sdl = sdl;
  }

  /** Starts SDL's search for gamepads, once. Those already plugged in then arrive as events. */
  start(): void {
    if (this.#state !== "unstarted") return;
    this.#state = this.#sdl.SDL_InitSubSystem(SDL.INIT_GAMEPAD) ? "started" : "unavailable";
    if (this.#state === "unavailable") console.warn(`Gamepads will not work (SDL says: ${this.#sdl.SDL_GetError()}).`);
  }

  /** The slot of the gamepad with this SDL id, or -1. */
  slotOf(id: number): number {
    for (let slot = 0; slot < MAX_GAMEPADS; slot++) if (this.#slots[slot]?.id === id) return slot;
    return -1;
  }

  /** Opens a gamepad that was plugged in. */
  add(id: number, listeners: readonly InputListener[]): void {
    if (this.slotOf(id) >= 0) return;
    const slot = this.#slots.indexOf(undefined);
    if (slot < 0) {
      this.#waiting.add(id);
      return;
    }
    const handle = this.#sdl.SDL_OpenGamepad(id) as Pointer | null;
    if (!handle) return; // unplugged again before we got to it
    const name = String(this.#sdl.SDL_GetGamepadName(handle) ?? "") || "Gamepad";
    this.#slots[slot] = { id, handle, name };
    for (const listener of listeners) listener.onGamepadConnected(slot, name);
  }

  /** Closes a gamepad that was unplugged, and gives its slot to one that waits. */
  remove(id: number, listeners: readonly InputListener[]): void {
    this.#waiting.delete(id);
    const slot = this.slotOf(id);
    if (slot < 0) return;
    this.#sdl.SDL_CloseGamepad(this.#slots[slot]!.handle);
    this.#slots[slot] = undefined;
    for (const listener of listeners) listener.onGamepadDisconnected(slot);
    for (const waiting of [...this.#waiting]) {
      this.#waiting.delete(waiting);
      this.add(waiting, listeners);
    }
  }

  /** Tells a new listener of the gamepads that are already open. */
  announce(listener: InputListener): void {
    this.#slots.forEach((gamepad, slot) => {
      if (gamepad) listener.onGamepadConnected(slot, gamepad.name);
    });
  }

  /** Runs the motors, each from 0 to 1. An empty slot or a gamepad without motors ignores it. */
  rumble(slot: number, strong: number, weak: number, seconds: number): void {
    const gamepad = this.#slots[slot];
    if (!gamepad) return;
    // To SDL a duration of 0 means for ever.
    const milliseconds = Math.max(1, Math.min(Math.round(seconds * 1000) || 0, 0xffff));
    this.#sdl.SDL_RumbleGamepad(gamepad.handle, motorLevel(strong), motorLevel(weak), milliseconds);
  }

  [Symbol.dispose](): void {
    for (const gamepad of this.#slots) if (gamepad) this.#sdl.SDL_CloseGamepad(gamepad.handle);
    this.#slots.fill(undefined);
    if (this.#state === "started") this.#sdl.SDL_QuitSubSystem(SDL.INIT_GAMEPAD);
    this.#state = "unavailable";
  }
}

function motorLevel(strength: number): number {
  return Math.round(Math.min(Math.max(strength || 0, 0), 1) * MOTOR_MAX);
}
