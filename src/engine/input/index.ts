export { type Action, type ActionDefinitions, type Actions, type Axis, actions } from "./actions.ts";
export { type Bindings, BindingsError, type SavedBindings } from "./bindings.ts";
export type { Control, GamepadAxis, GamepadControl, Key, MouseControl } from "./controls.ts";
export type { Gamepad, Mouse, RumbleOptions } from "./devices.ts";
export type { InputFeed } from "./feed.ts";
export type { Affine } from "./pointer.ts";
