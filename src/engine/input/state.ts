import { GAMEPAD_AXES, MAX_GAMEPADS } from "../../sdl/index.ts";
import {
  ANALOG_CONTROLS,
  CONNECTION,
  FIRST_ANALOG,
  FIRST_GAMEPAD,
  FIRST_MOUSE_BUTTON,
  FIRST_WHEEL,
  gamepadId,
  ID_COUNT,
  IDS_PER_GAMEPAD,
} from "./controls.ts";
import { EventKind, type InputEvent } from "./events.ts";

/** What can have happened to a control, as bits. `steady` is a control that was down before and still is. */
export const Flag = { pressed: 1, released: 2, repeated: 4, steady: 8 } as const;

const AXES_PER_GAMEPAD = Object.keys(GAMEPAD_AXES).length;
const HALF_AXES = Object.values(ANALOG_CONTROLS);
// An analog control goes down at one level and up at a lower one, so that a trembling thumb is one press.
const PRESS_LEVEL = 0.5;
const RELEASE_LEVEL = 0.4;

/** What has happened since one stage last looked. The fixed and update stages each have their own. */
export class Changes {
  readonly flags = new Uint8Array(ID_COUNT);
  deltaX = 0;
  deltaY = 0;
  wheelX = 0;
  wheelY = 0;
  text = "";

  /** Forgets everything, but for the given flags. */
  clear(keptFlags = 0): void {
    if (keptFlags === 0) this.flags.fill(0);
    else for (let id = 0; id < ID_COUNT; id++) this.flags[id]! &= keptFlags;
    this.deltaX = this.deltaY = this.wheelX = this.wheelY = 0;
    this.text = "";
  }
}

/** Where every control stands. Only events change it. */
export class InputState {
  readonly fixed = new Changes();
  readonly update = new Changes();
  /** The changes of the stage that is running. */
  seen = this.update;
  /** Screen x and y, world x and y. */
  readonly pointer = new Float64Array(4);
  readonly gamepadNames: string[] = new Array(MAX_GAMEPADS).fill("");
  focused = true;
  textEntry = false;

  /** Higher for a control that was pressed later. */
  readonly pressOrder = new Float64Array(ID_COUNT);
  #presses = 0;
  readonly #held = new Uint8Array(ID_COUNT);
  readonly #levels = new Float64Array(ID_COUNT);
  readonly #rawAxes = new Float64Array(MAX_GAMEPADS * AXES_PER_GAMEPAD);
  /** How far the wheel has gone towards its next notch, on x and y. A touchpad sends fractions. */
  readonly #wheelTravel = new Float64Array(2);
  #deadZone = 0.15;

  get deadZone(): number {
    return this.#deadZone;
  }

  set deadZone(deadZone: number) {
    this.#deadZone = deadZone;
    for (let slot = 0; slot < MAX_GAMEPADS; slot++) this.#updateAnalogControls(slot);
  }

  isHeld(id: number): boolean {
    return this.#held[id] === 1;
  }

  /** The control's `Flag` bits, for the stage that is running. */
  flags(id: number): number {
    const flags = this.seen.flags[id]!;
    return this.isHeld(id) && !(flags & Flag.pressed) ? flags | Flag.steady : flags;
  }

  /** From 0 to 1. A tap that is already over counts in full, so that a game which only polls still sees it. */
  level(id: number): number {
    return !this.isHeld(id) && this.seen.flags[id]! & Flag.pressed ? 1 : this.#levels[id]!;
  }

  /** A gamepad's axis outside its dead zone, stretched so that it starts from 0. A stick's dead zone is round. */
  axis(slot: number, axis: number): number {
    const first = slot * AXES_PER_GAMEPAD;
    const raw = this.#rawAxes[first + axis]!;
    const across = axis < GAMEPAD_AXES.leftTrigger ? this.#rawAxes[first + (axis ^ 1)]! : 0;
    const tilt = Math.sqrt(raw * raw + across * across);
    if (tilt <= this.#deadZone) return 0;
    return (raw / tilt) * Math.min((tilt - this.#deadZone) / (1 - this.#deadZone), 1);
  }

  apply({ kind, operands, text }: InputEvent): void {
    const a = operands[0]!;
    const b = operands[1]!;
    const c = operands[2]!;
    switch (kind) {
      case EventKind.key:
        this.#setButton(a, b === 1);
        if (c === 1) this.#mark(a, Flag.repeated);
        break;
      case EventKind.mouseButton:
        if (FIRST_MOUSE_BUTTON + a < FIRST_WHEEL) this.#setButton(FIRST_MOUSE_BUTTON + a, b === 1);
        break;
      case EventKind.pointer:
        this.pointer.set(operands);
        break;
      case EventKind.motion:
        this.fixed.deltaX += a;
        this.fixed.deltaY += b;
        this.update.deltaX += a;
        this.update.deltaY += b;
        break;
      case EventKind.wheel:
        this.#turnWheel(a, b);
        break;
      case EventKind.text:
        if (!this.textEntry) break;
        this.fixed.text += text;
        this.update.text += text;
        break;
      case EventKind.focus:
        this.focused = a === 1;
        // The release would go to another window.
        if (!this.focused) this.#releaseAll(0, FIRST_GAMEPAD);
        break;
      case EventKind.gamepadConnected:
        if (!this.isHeld(gamepadId(a, CONNECTION))) this.gamepadNames[a] = text;
        this.#setButton(gamepadId(a, CONNECTION), true);
        break;
      case EventKind.gamepadDisconnected:
        this.#rawAxes.fill(0, a * AXES_PER_GAMEPAD, (a + 1) * AXES_PER_GAMEPAD);
        this.#releaseAll(gamepadId(a, 0), gamepadId(a, IDS_PER_GAMEPAD));
        break;
      case EventKind.gamepadButton:
        if (b < FIRST_ANALOG) this.#setButton(gamepadId(a, b), c === 1);
        break;
      case EventKind.gamepadAxis:
        if (b < AXES_PER_GAMEPAD) this.#rawAxes[a * AXES_PER_GAMEPAD + b] = c;
        this.#updateAnalogControls(a);
        break;
    }
  }

  #mark(id: number, flags: number): void {
    if (flags & Flag.pressed) this.pressOrder[id] = ++this.#presses;
    this.fixed.flags[id]! |= flags;
    this.update.flags[id]! |= flags;
  }

  #setButton(id: number, down: boolean, level = +down): void {
    this.#levels[id] = level;
    if (this.isHeld(id) === down) return;
    this.#held[id] = +down;
    this.#mark(id, down ? Flag.pressed : Flag.released);
  }

  #releaseAll(firstId: number, endId: number): void {
    for (let id = firstId; id < endId; id++) this.#setButton(id, false);
  }

  #updateAnalogControls(slot: number): void {
    for (let index = 0; index < HALF_AXES.length; index++) {
      const half = HALF_AXES[index]!;
      const id = gamepadId(slot, FIRST_ANALOG + index);
      const level = Math.max(this.axis(slot, half[0]) * half[1], 0);
      this.#setButton(id, level >= (this.isHeld(id) ? RELEASE_LEVEL : PRESS_LEVEL), level);
    }
  }

  #turnWheel(x: number, y: number): void {
    this.fixed.wheelX += x;
    this.fixed.wheelY += y;
    this.update.wheelX += x;
    this.update.wheelY += y;
    this.#countNotches(0, x);
    this.#countNotches(1, y);
  }

  #countNotches(axis: number, amount: number): void {
    const before = this.#wheelTravel[axis]!;
    const travel = before * amount < 0 ? amount : before + amount;
    if (Math.abs(travel) >= 1) this.#mark(FIRST_WHEEL + axis * 2 + +(travel > 0), Flag.pressed | Flag.released);
    this.#wheelTravel[axis] = travel % 1;
  }
}
