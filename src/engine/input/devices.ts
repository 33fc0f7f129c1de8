import { GAMEPAD_AXES, type InputListener } from "../../sdl/index.ts";
import { CONNECTION, gamepadId } from "./controls.ts";
import { Flag, type InputState } from "./state.ts";

/** What `Input` needs of a window. */
export interface InputWindow {
  relativeMouse: boolean;
  cursorVisible: boolean;
  textInput: boolean;
  listen(listener: InputListener | undefined): void;
  rumble(slot: number, strong: number, weak: number, seconds: number): void;
}

/** The mouse's position, movement and wheel. Its buttons are controls: `input.pressed("MouseLeft")`. */
export class Mouse {
  /** Whether the pointer is hidden and held in the window, so that `deltaX` and `deltaY` never meet an edge. */
  relative = false;
  /** Whether the system draws its pointer over the window. */
  visible = true;
  readonly #state: InputState;

  /** @internal */
  constructor(state: InputState) {
    this.#state = state;
  }

  /** Logical pixels from the left of the picture. Over a letterbox's bars it is outside the picture. */
  get x(): number {
    return this.#state.pointer[0]!;
  }

  /** Logical pixels from the top of the picture. */
  get y(): number {
    return this.#state.pointer[1]!;
  }

  /** The x of the world point under the pointer, in the picture that was drawn last. */
  get worldX(): number {
    return this.#state.pointer[2]!;
  }

  /** The y of the world point under the pointer. */
  get worldY(): number {
    return this.#state.pointer[3]!;
  }

  /** Movement to the right since this stage last ran, in the system's units, whatever the window's size. */
  get deltaX(): number {
    return this.#state.seen.deltaX;
  }

  /** Movement downwards since this stage last ran. */
  get deltaY(): number {
    return this.#state.seen.deltaY;
  }

  /** Notches scrolled to the right since this stage last ran. A touchpad gives fractions. */
  get wheelX(): number {
    return this.#state.seen.wheelX;
  }

  /** Notches scrolled up since this stage last ran. */
  get wheelY(): number {
    return this.#state.seen.wheelY;
  }
}

/** How a gamepad shakes. */
export interface RumbleOptions {
  /** The heavy, low motor, from 0 to 1. Default: 1. */
  readonly strong?: number;
  /** The light, high motor, from 0 to 1. Default: the same as `strong`. */
  readonly weak?: number;
}

/** One slot for a gamepad. While it is empty everything reads as at rest. */
export class Gamepad {
  /** The number that `input.down` and its kin take, to listen to this gamepad alone. */
  readonly slot: number;
  readonly #state: InputState;
  readonly #window: () => InputWindow | undefined;

  /** @internal */
  constructor(slot: number, state: InputState, window: () => InputWindow | undefined) {
    this.slot = slot;
    this.#state = state;
    this.#window = window;
  }

  /** Whether a gamepad is in this slot. */
  get connected(): boolean {
    return this.#state.isHeld(gamepadId(this.slot, CONNECTION));
  }

  /** True in one fixed step and one update after a gamepad is plugged in. */
  get justConnected(): boolean {
    return (this.#state.flags(gamepadId(this.slot, CONNECTION)) & Flag.pressed) !== 0;
  }

  /** True in one fixed step and one update after it is unplugged. */
  get justDisconnected(): boolean {
    return (this.#state.flags(gamepadId(this.slot, CONNECTION)) & Flag.released) !== 0;
  }

  /** The name of the gamepad that is, or was last, in this slot. */
  get name(): string {
    return this.#state.gamepadNames[this.slot]!;
  }

  /** The left stick, from -1 (left) to 1 (right). */
  get leftX(): number {
    return this.#state.axis(this.slot, GAMEPAD_AXES.leftX);
  }

  /** The left stick, from -1 (up) to 1 (down). */
  get leftY(): number {
    return this.#state.axis(this.slot, GAMEPAD_AXES.leftY);
  }

  /** The right stick, from -1 (left) to 1 (right). */
  get rightX(): number {
    return this.#state.axis(this.slot, GAMEPAD_AXES.rightX);
  }

  /** The right stick, from -1 (up) to 1 (down). */
  get rightY(): number {
    return this.#state.axis(this.slot, GAMEPAD_AXES.rightY);
  }

  /** From 0 to 1. */
  get leftTrigger(): number {
    return this.#state.axis(this.slot, GAMEPAD_AXES.leftTrigger);
  }

  /** From 0 to 1. */
  get rightTrigger(): number {
    return this.#state.axis(this.slot, GAMEPAD_AXES.rightTrigger);
  }

  /** Shakes the gamepad, in place of any earlier rumble; 0 seconds stops it. Without motors nothing happens. */
  rumble(seconds: number, options?: RumbleOptions): void {
    const strong = options?.strong ?? 1;
    this.#window()?.rumble(this.slot, strong, options?.weak ?? strong, seconds);
  }
}
