import { dlopen, JSCallback, ptr } from "bun:ffi";
import { GAMEPAD_AXES, GAMEPAD_BUTTONS, loadSdl } from "../../src/sdl/index.ts";

/** `SDL_VirtualJoystickDesc`, which abi.test.ts checks too. */
export const VIRTUAL_JOYSTICK = {
  size: 136,
  gamepadType: 1,
  offsets: { version: 0, type: 4, naxes: 12, nbuttons: 14, name: 40, Rumble: 88 },
};

/** Plugs one of SDL's virtual joysticks into this process. */
export function plugVirtualGamepad(name: string) {
  const sdl = dlopen(loadSdl().path, {
    SDL_AttachVirtualJoystick: { args: ["buffer"], returns: "u32" },
    SDL_DetachVirtualJoystick: { args: ["u32"], returns: "bool" },
    SDL_GetJoystickFromID: { args: ["u32"], returns: "ptr" },
    SDL_SetJoystickVirtualAxis: { args: ["ptr", "i32", "i16"], returns: "bool" },
    SDL_SetJoystickVirtualButton: { args: ["ptr", "i32", "bool"], returns: "bool" },
  }).symbols;
  const rumbles: number[][] = [];
  const onRumble = new JSCallback((_, strong, weak) => rumbles.push([strong, weak]) > 0, {
    args: ["ptr", "u16", "u16"],
    returns: "bool",
  });
  const text = new Uint8Array(new ArrayBuffer(256));
  new TextEncoder().encodeInto(name, text);

  const { size, offsets, gamepadType } = VIRTUAL_JOYSTICK;
  const description = new DataView(new ArrayBuffer(size));
  description.setUint32(offsets.version, size, true);
  description.setUint16(offsets.type, gamepadType, true);
  description.setUint16(offsets.naxes, Object.keys(GAMEPAD_AXES).length, true);
  description.setUint16(offsets.nbuttons, Object.keys(GAMEPAD_BUTTONS).length, true);
  description.setBigUint64(offsets.name, BigInt(ptr(text)), true);
  description.setBigUint64(offsets.Rumble, BigInt(onRumble.ptr!), true);
  const id = sdl.SDL_AttachVirtualJoystick(description);
  if (id === 0) throw new Error(`No virtual joystick: ${loadSdl().sdl.SDL_GetError()}`);

  return {
    rumbles,
    keptAlive: [text, onRumble],
    setAxis: (axis: keyof typeof GAMEPAD_AXES, value: number) =>
      sdl.SDL_SetJoystickVirtualAxis(sdl.SDL_GetJoystickFromID(id), GAMEPAD_AXES[axis], value),
    setButton: (button: keyof typeof GAMEPAD_BUTTONS, down: boolean) =>
      sdl.SDL_SetJoystickVirtualButton(sdl.SDL_GetJoystickFromID(id), GAMEPAD_BUTTONS[button], down),
    unplug: () => sdl.SDL_DetachVirtualJoystick(id),
  };
}
