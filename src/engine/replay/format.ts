// A replay file, little-endian:
//
//   "FWREPLAY", u32 version, then records until the end
//   record  u32 size, u32 size with every bit flipped, u32 checksum of the body, then the body
//   bodies  the first: f64 seed
//           each frame: f64 real delta, then events
//           the last, after a clean exit: empty
//   event   u8 kind, an f64 for each operand, and for a kind with a text: u32 size, UTF-8
//
// Records are only ever appended, so a crash costs at most the one being written. The size is stored twice so that a
// damaged size is not taken for a file that was cut short.

import { MAX_GAMEPADS } from "../../sdl/index.ts";
import { ExpectedError } from "../../vk/checks.ts";
import { EventKind } from "../input/events.ts";

export const MAGIC = "FWREPLAY";
export const VERSION = 1;
export const PREAMBLE_SIZE = MAGIC.length + 4;
export const RECORD_HEADER_SIZE = 12;

/** An operand that may be any finite number. */
export const ANY = 0;
const BYTE = 256;
const BOOLEAN = 2;

/** For each operand `ANY`, or the limit that it is a whole number below. */
export interface EventLayout {
  readonly operands: readonly number[];
  readonly hasText?: true;
}

/** How each kind of event is stored. */
export const EVENT_LAYOUTS: Readonly<Record<EventKind, EventLayout>> = {
  [EventKind.key]: { operands: [BYTE, BOOLEAN, BOOLEAN] },
  [EventKind.mouseButton]: { operands: [BYTE, BOOLEAN] },
  [EventKind.pointer]: { operands: [ANY, ANY, ANY, ANY] },
  [EventKind.motion]: { operands: [ANY, ANY] },
  [EventKind.wheel]: { operands: [ANY, ANY] },
  [EventKind.text]: { operands: [], hasText: true },
  [EventKind.focus]: { operands: [BOOLEAN] },
  [EventKind.gamepadConnected]: { operands: [MAX_GAMEPADS], hasText: true },
  [EventKind.gamepadDisconnected]: { operands: [MAX_GAMEPADS] },
  [EventKind.gamepadButton]: { operands: [MAX_GAMEPADS, BYTE, BOOLEAN] },
  [EventKind.gamepadAxis]: { operands: [MAX_GAMEPADS, BYTE, ANY] },
};

/** 32-bit FNV-1a of a range. Bun's hashes would need a new view for each frame. */
export function checksum(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = start; index < end; index++) hash = Math.imul(hash ^ bytes[index]!, 0x01000193);
  return hash;
}

/** A replay could not be read or written. The message names the file, the cause and the remedy. */
export class ReplayError extends ExpectedError {
  override readonly name = "ReplayError";
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission was denied",
  ENOSPC: "the disk is full",
};

/** A file system error in plain words. */
export function describeFileError(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return FILE_PROBLEMS[code] ?? message;
}
