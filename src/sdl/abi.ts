// Every number that we take from SDL's headers, under SDL's own names, for 64-bit systems.
// tests/sdl/abi.test.ts compares each with a C compiler's.

/** Constants, without their `SDL_` prefix. */
export const SDL = {
  INIT_AUDIO: 0x10,
  INIT_VIDEO: 0x20,
  INIT_GAMEPAD: 0x2000,

  WINDOW_FULLSCREEN: 0x1,
  WINDOW_HIDDEN: 0x8,
  WINDOW_RESIZABLE: 0x20,
  WINDOW_MINIMIZED: 0x40,
  WINDOW_HIGH_PIXEL_DENSITY: 0x2000,
  WINDOW_VULKAN: 0x1000_0000,

  EVENT_QUIT: 0x100,
  EVENT_DISPLAY_FIRST: 0x151,
  EVENT_WINDOW_FIRST: 0x202,
  EVENT_WINDOW_FOCUS_GAINED: 0x20e,
  EVENT_WINDOW_FOCUS_LOST: 0x20f,
  EVENT_WINDOW_CLOSE_REQUESTED: 0x210,
  EVENT_KEY_DOWN: 0x300,
  EVENT_KEY_UP: 0x301,
  EVENT_TEXT_INPUT: 0x303,
  EVENT_MOUSE_MOTION: 0x400,
  EVENT_MOUSE_BUTTON_DOWN: 0x401,
  EVENT_MOUSE_BUTTON_UP: 0x402,
  EVENT_MOUSE_WHEEL: 0x403,
  EVENT_GAMEPAD_AXIS_MOTION: 0x650,
  EVENT_GAMEPAD_BUTTON_DOWN: 0x651,
  EVENT_GAMEPAD_BUTTON_UP: 0x652,
  EVENT_GAMEPAD_ADDED: 0x653,
  EVENT_GAMEPAD_REMOVED: 0x654,

  JOYSTICK_AXIS_MAX: 32767,

  AUDIO_F32: 0x8120,
  AUDIO_DEVICE_DEFAULT_PLAYBACK: 0xffff_ffff,
} as const;

/** Sizes of the structs that we allocate. */
export const SIZE = { SDL_Event: 128, SDL_AudioSpec: 12 } as const;

/** Byte offsets of the struct fields that we read. */
export const OFFSET = {
  SDL_Event: { type: 0 },
  SDL_WindowEvent: { windowID: 16 },
  SDL_KeyboardEvent: { windowID: 16, scancode: 24, repeat: 37 },
  SDL_TextInputEvent: { windowID: 16, text: 24 },
  SDL_MouseMotionEvent: { windowID: 16, x: 28, y: 32, xrel: 36, yrel: 40 },
  SDL_MouseButtonEvent: { windowID: 16, button: 24 },
  SDL_MouseWheelEvent: { windowID: 16, x: 24, y: 28 },
  SDL_GamepadDeviceEvent: { which: 16 },
  SDL_GamepadButtonEvent: { which: 16, button: 20 },
  SDL_GamepadAxisEvent: { which: 16, axis: 20, value: 24 },
  SDL_DisplayMode: { refresh_rate: 20 },
  SDL_AudioSpec: { format: 0, channels: 4, freq: 8 },
} as const;
