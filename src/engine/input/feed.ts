import { GAMEPAD_AXES } from "../../sdl/index.ts";
import {
  ANALOG_CONTROLS,
  type Control,
  checkSlot,
  controlId,
  FIRST_GAMEPAD,
  FIRST_MOUSE_BUTTON,
  type GamepadAxis,
  WHEEL_CONTROLS,
} from "./controls.ts";
import type { InputQueue } from "./queue.ts";

/** Plays the part of the player, for a test or a bot. What it does shows in the next frame, and is recorded. */
export class InputFeed {
  readonly #queue: InputQueue;

  /** @internal */
  constructor(queue: InputQueue) {
    this.#queue = queue;
  }

  /** Taps a control: down, and up again. */
  press(control: Control, gamepad = 0): void {
    this.hold(control, gamepad);
    this.release(control, gamepad);
  }

  /** Puts a control down until `release`. */
  hold(control: Control, gamepad = 0): void {
    this.#set(control, true, gamepad);
  }

  /** Lets a control go. */
  release(control: Control, gamepad = 0): void {
    this.#set(control, false, gamepad);
  }

  /** Enters text. As with a real keyboard, it arrives only while `input.textEntry` is on. */
  type(text: string): void {
    this.#queue.onText(text);
  }

  /** Puts the pointer at a screen position, in logical pixels. */
  moveMouse(x: number, y: number): void {
    checkFinite("moveMouse", x, y);
    this.#queue.addMotion(x - this.#queue.pointer.screenX, y - this.#queue.pointer.screenY);
    this.#queue.pointer.moveOnScreen(x, y);
  }

  /** Moves the mouse without moving the pointer, as in relative mode. */
  moveMouseBy(deltaX: number, deltaY: number): void {
    checkFinite("moveMouseBy", deltaX, deltaY);
    this.#queue.addMotion(deltaX, deltaY);
  }

  /** Turns the wheel by notches: +x is right, +y is up. */
  scroll(x: number, y: number): void {
    checkFinite("scroll", x, y);
    this.#queue.onWheel(x, y);
  }

  /** Gives the window the focus, or takes it away. */
  focus(focused: boolean): void {
    this.#queue.onFocus(focused);
  }

  /** Plugs a gamepad in. Using one of its controls does so too. */
  connectGamepad(gamepad = 0, name = "Gamepad"): void {
    checkSlot(gamepad);
    this.#queue.onGamepadConnected(gamepad, name);
  }

  /** Unplugs a gamepad. */
  disconnectGamepad(gamepad = 0): void {
    checkSlot(gamepad);
    this.#queue.onGamepadDisconnected(gamepad);
  }

  /** Tilts a stick (-1 to 1) or pulls a trigger (0 to 1). The dead zone applies afterwards. */
  tilt(axis: GamepadAxis, value: number, gamepad = 0): void {
    if (!Object.hasOwn(GAMEPAD_AXES, axis)) {
      throw new RangeError(`There is no axis called "${axis}". Use one of: ${Object.keys(GAMEPAD_AXES).join(", ")}.`);
    }
    if (!(Math.abs(value) <= 1)) throw new RangeError(`An axis goes from -1 to 1, not to ${value}.`);
    this.connectGamepad(gamepad);
    this.#queue.onGamepadAxis(gamepad, GAMEPAD_AXES[axis], value);
  }

  #set(control: Control, down: boolean, gamepad: number): void {
    const id = controlId(control);
    if (id >= FIRST_GAMEPAD) this.connectGamepad(gamepad);
    if (isIn(WHEEL_CONTROLS, control)) {
      if (down) this.scroll(WHEEL_CONTROLS[control][0], WHEEL_CONTROLS[control][1]);
    } else if (isIn(ANALOG_CONTROLS, control)) {
      const [axis, sign] = ANALOG_CONTROLS[control];
      this.#queue.onGamepadAxis(gamepad, axis, down ? sign : 0);
    } else if (id >= FIRST_GAMEPAD) this.#queue.onGamepadButton(gamepad, id - FIRST_GAMEPAD, down);
    else if (id >= FIRST_MOUSE_BUTTON) this.#queue.onMouseButton(id - FIRST_MOUSE_BUTTON, down);
    else this.#queue.onKey(id, down, false);
  }
}

function isIn<Table extends object>(table: Table, name: PropertyKey): name is keyof Table {
  return name in table;
}

function checkFinite(method: string, x: number, y: number): void {
  if (!Number.isFinite(x + y)) throw new RangeError(`${method} needs two finite numbers, not ${x} and ${y}.`);
}
