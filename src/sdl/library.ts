import { dlopen, FFIType, type Library } from "bun:ffi";
import { existsSync } from "node:fs";
import { SdlError } from "./error.ts";
import { openFirstCandidate, thisHost } from "./search.ts";

/** The SDL functions that we call. */
export const FUNCTIONS = {
  SDL_GetVersion: { args: [], returns: "i32" },
  SDL_GetError: { args: [], returns: "cstring" },
  SDL_SetHint: { args: ["buffer", "buffer"], returns: "bool" },
  SDL_setenv_unsafe: { args: ["buffer", "buffer", "i32"], returns: "i32" },
  SDL_InitSubSystem: { args: ["u32"], returns: "bool" },
  SDL_QuitSubSystem: { args: ["u32"], returns: "void" },
  SDL_PollEvent: { args: ["buffer"], returns: "bool" },

  SDL_GetPrimaryDisplay: { args: [], returns: "u32" },
  SDL_GetDisplayContentScale: { args: ["u32"], returns: "f32" },
  SDL_GetDisplayForWindow: { args: ["ptr"], returns: "u32" },
  SDL_GetCurrentDisplayMode: { args: ["u32"], returns: "ptr" },

  SDL_CreateWindow: { args: ["buffer", "i32", "i32", "u64"], returns: "ptr" },
  SDL_DestroyWindow: { args: ["ptr"], returns: "void" },
  SDL_GetWindowID: { args: ["ptr"], returns: "u32" },
  SDL_GetWindowFlags: { args: ["ptr"], returns: FFIType.u64_fast },
  SDL_GetWindowSizeInPixels: { args: ["ptr", "buffer", "buffer"], returns: "bool" },
  SDL_GetWindowPixelDensity: { args: ["ptr"], returns: "f32" },
  SDL_GetWindowDisplayScale: { args: ["ptr"], returns: "f32" },
  SDL_SetWindowTitle: { args: ["ptr", "buffer"], returns: "bool" },
  SDL_SetWindowSize: { args: ["ptr", "i32", "i32"], returns: "bool" },
  SDL_SetWindowFullscreen: { args: ["ptr", "bool"], returns: "bool" },
  SDL_SetWindowRelativeMouseMode: { args: ["ptr", "bool"], returns: "bool" },
  SDL_StartTextInput: { args: ["ptr"], returns: "bool" },
  SDL_StopTextInput: { args: ["ptr"], returns: "bool" },
  SDL_ShowCursor: { args: [], returns: "bool" },
  SDL_HideCursor: { args: [], returns: "bool" },

  SDL_Vulkan_GetInstanceExtensions: { args: ["buffer"], returns: "ptr" },
  SDL_Vulkan_CreateSurface: { args: ["ptr", "ptr", "ptr", "buffer"], returns: "bool" },

  SDL_OpenGamepad: { args: ["u32"], returns: "ptr" },
  SDL_CloseGamepad: { args: ["ptr"], returns: "void" },
  SDL_GetGamepadName: { args: ["ptr"], returns: "cstring" },
  SDL_RumbleGamepad: { args: ["ptr", "u16", "u16", "u32"], returns: "bool" },

  SDL_OpenAudioDevice: { args: ["u32", "buffer"], returns: "u32" },
  SDL_CloseAudioDevice: { args: ["u32"], returns: "void" },
  SDL_GetAudioDeviceFormat: { args: ["u32", "buffer", "ptr"], returns: "bool" },
  SDL_CreateAudioStream: { args: ["buffer", "buffer"], returns: "ptr" },
  SDL_DestroyAudioStream: { args: ["ptr"], returns: "void" },
  SDL_BindAudioStream: { args: ["u32", "ptr"], returns: "bool" },
  SDL_PutAudioStreamData: { args: ["ptr", "buffer", "i32"], returns: "bool" },
  SDL_GetAudioStreamQueued: { args: ["ptr"], returns: "i32" },
  SDL_ClearAudioStream: { args: ["ptr"], returns: "bool" },
  SDL_LockAudioStream: { args: ["ptr"], returns: "bool" },
  SDL_UnlockAudioStream: { args: ["ptr"], returns: "bool" },
} as const;

/** SDL's functions, callable. */
export type Sdl = Library<typeof FUNCTIONS>["symbols"];

/** The SDL3 library that this process uses. */
export interface LoadedSdl {
  readonly sdl: Sdl;
  /** The file, or the bare name that the system resolved. */
  readonly path: string;
  /** Such as "3.2.10". */
  readonly version: string;
}

const FIRST_STABLE_VERSION = 3_002_000;

// A process has one SDL, however many apps it runs.
let loaded: LoadedSdl | undefined;

/** Where there is none, libdbus forks the process to look for its launcher, which costs a tenth of the start. */
function mayHaveSessionBus(): boolean {
  const { DBUS_SESSION_BUS_ADDRESS, XDG_RUNTIME_DIR } = process.env;
  if (DBUS_SESSION_BUS_ADDRESS || (XDG_RUNTIME_DIR && existsSync(`${XDG_RUNTIME_DIR}/bus`))) return true;
  return Bun.which("dbus-launch") !== null;
}

/** Finds and loads SDL3, the first time it is called. */
export function loadSdl(): LoadedSdl {
  if (loaded) return loaded;
  loaded = openFirstCandidate(thisHost(), openSdl);
  if (process.platform === "linux" && !mayHaveSessionBus())
    loaded.sdl.SDL_setenv_unsafe(cString("DBUS_SESSION_BUS_ADDRESS"), cString("disabled:"), 0);
  return loaded;
}

/** Loads one library, if it is a usable SDL3. */
export function openSdl(path: string): LoadedSdl {
  const library = dlopen(path, FUNCTIONS);
  const number = library.symbols.SDL_GetVersion();
  const version = `${Math.floor(number / 1e6)}.${Math.floor(number / 1e3) % 1e3}.${number % 1e3}`;
  if (number < FIRST_STABLE_VERSION) {
    library.close();
    throw new Error(`it is version ${version}`);
  }
  return { sdl: library.symbols, path, version };
}

/** The text as C takes it: UTF-8 with a zero at the end. */
export function cString(text: string): Uint8Array {
  return Buffer.from(`${text}\0`);
}

/** An error for the call that just failed, with SDL's own reason. */
export function sdlFailure(sdl: Sdl, what: string, remedy: string): SdlError {
  return new SdlError(`${what} (SDL says: ${sdl.SDL_GetError()}). ${remedy}`);
}
