export { GAMEPAD_AXES, GAMEPAD_BUTTONS, MOUSE_BUTTONS, SCANCODES } from "./codes.ts";
export { SdlError } from "./error.ts";
export { MAX_GAMEPADS } from "./gamepads.ts";
export { type LoadedSdl, loadSdl } from "./library.ts";
export type { InputListener } from "./listener.ts";
export { Window, type WindowOptions } from "./window.ts";
