import { GAMEPAD_AXES, GAMEPAD_BUTTONS, MAX_GAMEPADS, MOUSE_BUTTONS, SCANCODES } from "../../sdl/index.ts";

/** Each way that the wheel turns, as notches on x and y. */
export const WHEEL_CONTROLS = { WheelLeft: [-1, 0], WheelRight: [1, 0], WheelDown: [0, -1], WheelUp: [0, 1] } as const;

/** Each half of a gamepad's axis, as that axis and a sign. */
export const ANALOG_CONTROLS = {
  GamepadLeftStickLeft: [GAMEPAD_AXES.leftX, -1],
  GamepadLeftStickRight: [GAMEPAD_AXES.leftX, 1],
  GamepadLeftStickUp: [GAMEPAD_AXES.leftY, -1],
  GamepadLeftStickDown: [GAMEPAD_AXES.leftY, 1],
  GamepadRightStickLeft: [GAMEPAD_AXES.rightX, -1],
  GamepadRightStickRight: [GAMEPAD_AXES.rightX, 1],
  GamepadRightStickUp: [GAMEPAD_AXES.rightY, -1],
  GamepadRightStickDown: [GAMEPAD_AXES.rightY, 1],
  GamepadLeftTrigger: [GAMEPAD_AXES.leftTrigger, 1],
  GamepadRightTrigger: [GAMEPAD_AXES.rightTrigger, 1],
} as const;

/** A key by its `KeyboardEvent.code` name: a place on the keyboard, whatever letter the layout puts there. */
export type Key = keyof typeof SCANCODES;
/** A mouse button, or a notch of the wheel. */
export type MouseControl = keyof typeof MOUSE_BUTTONS | keyof typeof WHEEL_CONTROLS;
/** A gamepad's button, trigger, or one direction of a stick. */
export type GamepadControl = keyof typeof GAMEPAD_BUTTONS | keyof typeof ANALOG_CONTROLS;
/** Anything that a player can press. */
export type Control = Key | MouseControl | GamepadControl;
/** A gamepad's stick axis or trigger. */
export type GamepadAxis = keyof typeof GAMEPAD_AXES;

// Every control has an id: keys, mouse buttons, the wheel, then a block for each gamepad.
// The first id of each part:
export const FIRST_MOUSE_BUTTON = 256;
export const FIRST_WHEEL = 264;
export const FIRST_GAMEPAD = 268;
// Within a gamepad's block: buttons, analog controls, then one id that is "held" while it is plugged in.
export const FIRST_ANALOG = Object.keys(GAMEPAD_BUTTONS).length;
export const CONNECTION = FIRST_ANALOG + Object.keys(ANALOG_CONTROLS).length;
export const IDS_PER_GAMEPAD = CONNECTION + 1;
export const ID_COUNT = FIRST_GAMEPAD + MAX_GAMEPADS * IDS_PER_GAMEPAD;

/** The id of a place in a gamepad's block. */
export function gamepadId(slot: number, place: number): number {
  return FIRST_GAMEPAD + slot * IDS_PER_GAMEPAD + place;
}

const IDS: ReadonlyMap<string, number> = new Map([
  ...Object.entries(SCANCODES),
  ...Object.entries(MOUSE_BUTTONS).map(([name, button]) => [name, FIRST_MOUSE_BUTTON + button] as const),
  ...Object.keys(WHEEL_CONTROLS).map((name, index) => [name, FIRST_WHEEL + index] as const),
  ...Object.entries(GAMEPAD_BUTTONS).map(([name, button]) => [name, gamepadId(0, button)] as const),
  ...Object.keys(ANALOG_CONTROLS).map((name, index) => [name, gamepadId(0, FIRST_ANALOG + index)] as const),
]);

/** Every control's name. */
export const CONTROLS = [...IDS.keys()] as readonly Control[];

/** Whether the value names a control. */
export function isControl(name: unknown): name is Control {
  return IDS.has(name as string);
}

/** A control's id; for a gamepad's control, its id on gamepad 0. */
export function controlId(name: Control): number {
  const id = IDS.get(name);
  if (id === undefined) throw new RangeError(describeUnknownControl(name));
  return id;
}

/** Says that there is no such control, and which one may have been meant. */
export function describeUnknownControl(name: unknown): string {
  const guesses = ["", "key", "digit", "arrow", "gamepad"].map((prefix) => `${prefix}${String(name).toLowerCase()}`);
  guesses.push(`${guesses[0]}left`);
  const meant = CONTROLS.find((control) => guesses.includes(control.toLowerCase()));
  const advice = meant ? `Did you mean "${meant}"?` : `Names look like "KeyA", "MouseLeft" and "GamepadSouth".`;
  return `There is no control called ${JSON.stringify(name)}. ${advice}`;
}

/** Throws unless the number is a gamepad's slot. */
export function checkSlot(slot: number): void {
  if (Number.isInteger(slot) && slot >= 0 && slot < MAX_GAMEPADS) return;
  throw new RangeError(`There is no gamepad ${slot}. They are numbered from 0 to ${MAX_GAMEPADS - 1}.`);
}
