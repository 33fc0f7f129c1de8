import { FFIType } from "bun:ffi";
import { expect, test } from "bun:test";
import { join } from "node:path";
import { OFFSET, SDL, SIZE } from "../../src/sdl/abi.ts";
import { GAMEPAD_AXES, GAMEPAD_BUTTONS, MOUSE_BUTTONS, SCANCODES } from "../../src/sdl/index.ts";
import { FUNCTIONS } from "../../src/sdl/library.ts";
import { sdlCachePrefix } from "../../src/sdl/search.ts";
import { scratchFolder } from "../support/scratch.ts";
import { VIRTUAL_JOYSTICK } from "./virtual-gamepad.ts";

// biome-ignore format: a table
const RENAMED: Record<string, string> = {
  Enter: "RETURN", Equal: "EQUALS", BracketLeft: "LEFTBRACKET", BracketRight: "RIGHTBRACKET", Quote: "APOSTROPHE",
  Backquote: "GRAVE", NumLock: "NUMLOCKCLEAR", NumpadSubtract: "KP_MINUS", NumpadAdd: "KP_PLUS",
  NumpadDecimal: "KP_PERIOD", NumpadEqual: "KP_EQUALS", IntlBackslash: "NONUSBACKSLASH", ContextMenu: "APPLICATION",
  IntlRo: "INTERNATIONAL1", KanaMode: "INTERNATIONAL2", IntlYen: "INTERNATIONAL3", Convert: "INTERNATIONAL4",
  NonConvert: "INTERNATIONAL5", ControlLeft: "LCTRL", ShiftLeft: "LSHIFT", AltLeft: "LALT", MetaLeft: "LGUI",
  ControlRight: "RCTRL", ShiftRight: "RSHIFT", AltRight: "RALT", MetaRight: "RGUI", MouseBack: "X1", MouseForward: "X2",
};

const shout = (name: string) => name.replace(/([a-z])([A-Z][a-z])/g, "$1_$2").toUpperCase();
const keyName = (name: string) =>
  name
    .replace(/^(Key|Digit|Arrow)/, "")
    .replace("Numpad", "KP_")
    .toUpperCase();

/** Pairs of a C expression and the value that we believe it has. */
function claims(table: Record<string, number>, expression: (name: string) => string) {
  return Object.entries(table).map(([name, value]) => [expression(name), value] as const);
}

function compile(source: string, ...flags: string[]) {
  using folder = scratchFolder();
  const headers = "#include <SDL3/SDL.h>\n#include <SDL3/SDL_vulkan.h>\n#include <stddef.h>\n";
  const include = join(sdlCachePrefix(process.env), "include");
  const result = Bun.spawnSync([
    "cc",
    "-fsyntax-only",
    ...flags,
    "-I",
    include,
    folder.write("check.c", headers + source),
  ]);
  return { errors: result.stderr.toString(), status: result.exitCode };
}

test("every constant, size and offset is the C compiler's", () => {
  const structs = { ...OFFSET, SDL_VirtualJoystickDesc: VIRTUAL_JOYSTICK.offsets };
  const all = [
    ...claims({ ...SDL, JOYSTICK_TYPE_GAMEPAD: VIRTUAL_JOYSTICK.gamepadType }, (name) => `SDL_${name}`),
    ...claims({ ...SIZE, SDL_VirtualJoystickDesc: VIRTUAL_JOYSTICK.size }, (name) => `sizeof(${name})`),
    ...Object.entries(structs).flatMap(([struct, fields]) => claims(fields, (name) => `offsetof(${struct}, ${name})`)),
    ...claims(SCANCODES, (name) => `SDL_SCANCODE_${RENAMED[name] ?? keyName(name)}`),
    ...claims(MOUSE_BUTTONS, (name) => `SDL_BUTTON_${RENAMED[name] ?? shout(name.replace("Mouse", ""))}`),
    ...claims(GAMEPAD_BUTTONS, (name) => `SDL_GAMEPAD_BUTTON_${shout(name.replace("Gamepad", ""))}`),
    ...claims(GAMEPAD_AXES, (name) => `SDL_GAMEPAD_AXIS_${shout(name)}`),
  ];
  const source = all.map(([expression, value]) => `_Static_assert(${expression} == ${value}, "${expression}");`);
  expect(compile(source.join("\n"))).toEqual({ errors: "", status: 0 });
}, 60_000);

test("every function is declared with the arguments and result that it has", () => {
  // biome-ignore format: a table
  const C_TYPES: Record<string, string> = {
    ptr: "void *", buffer: "void *", cstring: "const char *", bool: "bool", f32: "float", i32: "int32_t",
    u16: "uint16_t", u32: "uint32_t", u64: "uint64_t", [FFIType.u64_fast]: "uint64_t", void: "void",
  };
  const source = Object.entries(FUNCTIONS).map(([name, { args, returns }]) => {
    const parameters = args.map((type, index) => `${C_TYPES[type]} p${index}`).join(", ") || "void";
    const call = `${name}(${args.map((_, index) => `p${index}`).join(", ")})`;
    const sameType = `_Static_assert(__builtin_types_compatible_p(__typeof__(${call}), ${C_TYPES[returns]}), "${name}");`;
    return `void check_${name}(${parameters}) { ${returns === "ptr" ? `const void *p = ${call}; (void)p;` : `${call}; ${sameType}`} }`;
  });
  expect(compile(source.join("\n"), "-Wconversion", "-Werror")).toEqual({ errors: "", status: 0 });
}, 60_000);
