import { MAX_GAMEPADS } from "../../sdl/index.ts";
import type { Action, Axis } from "./actions.ts";
import { Bindings } from "./bindings.ts";
import { CONTROLS, type Control, checkSlot, controlId, FIRST_GAMEPAD, IDS_PER_GAMEPAD } from "./controls.ts";
import { Gamepad, type InputWindow, Mouse } from "./devices.ts";
import { InputEvents } from "./events.ts";
import { InputFeed } from "./feed.ts";
import type { Affine } from "./pointer.ts";
import { InputQueue } from "./queue.ts";
import { Flag, InputState } from "./state.ts";

/**
 * The keyboard, mouse and gamepads. Each press and release is seen by exactly one fixed step and exactly one update,
 * however many steps a frame runs. Where a method takes a `gamepad` slot, it ignores the other gamepads.
 */
export class Input {
  readonly #state = new InputState();
  readonly #queue = new InputQueue();
  #events = new InputEvents();
  #window: InputWindow | undefined;

  /** The pointer's position, its movement and the wheel. */
  readonly mouse = new Mouse(this.#state);
  /** Every slot, empty or not. A gamepad keeps its slot until it is unplugged; a new one takes the lowest free. */
  readonly gamepads: readonly Gamepad[] = Array.from(
    { length: MAX_GAMEPADS },
    (_, slot) => new Gamepad(slot, this.#state, () => this.#window),
  );
  /** Which controls do each action. */
  readonly bindings = new Bindings();
  /** Makes input with no devices, for tests and bots. */
  readonly feed = new InputFeed(this.#queue);

  /** Whether it is held. A tap that is already over counts for the one step or update that sees it. */
  down(what: Control | Action, gamepad?: number): boolean {
    return (this.#flags(what, gamepad) & (Flag.pressed | Flag.steady)) !== 0;
  }

  /** Whether it has just gone down. An action is not pressed again while another of its controls holds it. */
  pressed(what: Control | Action, gamepad?: number): boolean {
    return (this.#flags(what, gamepad) & (Flag.pressed | Flag.steady)) === Flag.pressed;
  }

  /** Whether it has just come up. An action is released when the last of its controls is. */
  released(what: Control | Action, gamepad?: number): boolean {
    return (this.#flags(what, gamepad) & (Flag.released | Flag.steady)) === Flag.released;
  }

  /** Like `pressed`, and true again each time the system repeats a held key: for Backspace and for menus. */
  repeated(what: Control | Action, gamepad?: number): boolean {
    return this.pressed(what, gamepad) || (this.#flags(what, gamepad) & Flag.repeated) !== 0;
  }

  /** How far it is down, from 0 to 1. Only sticks and triggers give values between. */
  value(what: Control | Action, gamepad?: number): number {
    if (typeof what === "string") return this.#controlLevel(what, gamepad);
    const controls = this.bindings.get(what);
    let level = 0;
    for (let index = 0; index < controls.length; index++) {
      level = Math.max(level, this.#controlLevel(controls[index]!, gamepad));
    }
    return level;
  }

  /** The axis, from -1 to 1. Its two halves held together give 0. */
  axis(axis: Axis, gamepad?: number): number {
    return this.value(axis.positive, gamepad) - this.value(axis.negative, gamepad);
  }

  /** Writes two axes into `out` as a vector no longer than 1, so that a diagonal is no faster. Returns `out`. */
  direction<Out extends { [index: number]: number }>(out: Out, x: Axis, y: Axis, gamepad?: number): Out {
    const right = this.axis(x, gamepad);
    const down = this.axis(y, gamepad);
    const length = Math.max(Math.sqrt(right * right + down * down), 1);
    out[0] = right / length;
    out[1] = down / length;
    return out;
  }

  /** A control that has just been pressed, if any: for "press any key" and for rebinding. */
  anyPressed(gamepad?: number): Control | undefined {
    for (let index = 0; index < CONTROLS.length; index++) {
      if (this.#controlFlags(CONTROLS[index]!, gamepad) & Flag.pressed) return CONTROLS[index];
    }
    return undefined;
  }

  /** The gamepad in a slot; by default the first. */
  gamepad(slot = 0): Gamepad {
    checkSlot(slot);
    return this.gamepads[slot]!;
  }

  /** What was typed since this stage last ran, in the player's layout. It is empty unless `textEntry` is on. */
  get text(): string {
    return this.#state.seen.text;
  }

  /** Turn this on while a text field has the focus. Off at first, as an input method may swallow keys while on. */
  get textEntry(): boolean {
    return this.#state.textEntry;
  }

  set textEntry(enabled: boolean) {
    this.#state.textEntry = enabled;
  }

  /** Whether the window has the keyboard. True with no window. */
  get focused(): boolean {
    return this.#state.focused;
  }

  /** The part of a stick's or trigger's travel that counts as rest. Default: 0.15. */
  get deadZone(): number {
    return this.#state.deadZone;
  }

  set deadZone(deadZone: number) {
    if (!(deadZone >= 0 && deadZone < 1)) throw new RangeError(`A dead zone is from 0 to below 1, not ${deadZone}.`);
    this.#state.deadZone = deadZone;
  }

  /** @internal Says how the window's pixels map to the screen's logical pixels, and those to the world. */
  setView(pixelsToScreen: Affine, screenToWorld: Affine): void {
    this.#queue.pointer.setView(pixelsToScreen, screenToWorld);
  }

  /** @internal Takes input from a window, or from none. */
  attach(window: InputWindow | undefined): void {
    this.#window = window;
    window?.listen(this.#queue);
  }

  /** @internal The events that this frame began with. */
  get events(): InputEvents {
    return this.#events;
  }

  /**
   * @internal Takes in what has happened since the last frame or, in its place, the events of a replay.
   * While time is stopped, presses are not saved up for the fixed stage: a menu's "confirm" is not a jump.
   */
  beginFrame(timeStopped = false, replayed?: InputEvents): void {
    const state = this.#state;
    const live = this.#queue.take();
    this.#events = replayed ?? live;
    this.beginUpdate();
    state.update.clear();
    for (let index = 0; index < this.#events.length; index++) state.apply(this.#events.at(index));
    if (timeStopped) state.fixed.clear(Flag.released);
    if (!this.#window) return;
    this.#window.relativeMouse = this.mouse.relative;
    this.#window.cursorVisible = this.mouse.visible;
    this.#window.textInput = state.textEntry;
  }

  /** @internal Shows what no fixed step has seen yet. */
  beginFixedStep(): void {
    this.beginUpdate();
    this.#state.seen = this.#state.fixed;
  }

  /** @internal Ends the fixed step, if in one, and shows this frame's changes. */
  beginUpdate(): void {
    const state = this.#state;
    if (state.seen === state.fixed) state.fixed.clear();
    state.seen = state.update;
  }

  /** @internal Higher for an action that was pressed later, to put two presses of one frame in order. */
  pressOrder(action: Action): number {
    const latest = (control: Control): number[] => {
      const first = firstId(control);
      return Array.from(
        { length: copies(first, undefined) },
        (_, copy) => this.#state.pressOrder[first + copy * IDS_PER_GAMEPAD]!,
      );
    };
    return Math.max(0, ...this.bindings.get(action).flatMap(latest));
  }

  #flags(what: Control | Action, gamepad: number | undefined): number {
    if (typeof what === "string") return this.#controlFlags(what, gamepad);
    const controls = this.bindings.get(what);
    let flags = 0;
    for (let index = 0; index < controls.length; index++) flags |= this.#controlFlags(controls[index]!, gamepad);
    return flags;
  }

  #controlFlags(control: Control, gamepad: number | undefined): number {
    const first = firstId(control, gamepad);
    let flags = 0;
    for (let copy = copies(first, gamepad) - 1; copy >= 0; copy--) {
      flags |= this.#state.flags(first + copy * IDS_PER_GAMEPAD);
    }
    return flags;
  }

  #controlLevel(control: Control, gamepad: number | undefined): number {
    const first = firstId(control, gamepad);
    let level = 0;
    for (let copy = copies(first, gamepad) - 1; copy >= 0; copy--) {
      level = Math.max(level, this.#state.level(first + copy * IDS_PER_GAMEPAD));
    }
    return level;
  }
}

function firstId(control: Control, gamepad = 0): number {
  checkSlot(gamepad);
  const id = controlId(control);
  return id < FIRST_GAMEPAD ? id : id + gamepad * IDS_PER_GAMEPAD;
}

/** On how many devices to look for a control. */
function copies(id: number, gamepad: number | undefined): number {
  return id >= FIRST_GAMEPAD && gamepad === undefined ? MAX_GAMEPADS : 1;
}
