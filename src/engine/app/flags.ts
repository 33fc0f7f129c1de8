/** The command line that every game gets. */

import { MAX_OVERLAP } from "../../scheduler/options.ts";
import { PRESENT_MODES, type PresentMode } from "../../scheduler/present/surface-choice.ts";
import { ExpectedError } from "../../vk/checks.ts";

/** The command line is wrong. The exit status is 2. */
export class UsageError extends ExpectedError {
  override readonly name = "UsageError";
}

/** One option of the command line. */
export interface Flag<T> {
  readonly name: string;
  readonly help: string;
  /** @internal What stands for its value in the help. Undefined for a switch. */
  readonly placeholder: string | undefined;
  /** @internal */
  readonly fallback: T;
  /** @internal Undefined for a text that is not allowed. */
  readonly parse: (text: string) => T | undefined;
  /** @internal */
  readonly allowed: string;
}

function valued<T>(
  name: string,
  placeholder: string,
  help: string,
  allowed: string,
  parse: (text: string) => T | undefined,
): Flag<T | undefined> {
  return { name, placeholder, help, allowed, parse, fallback: undefined };
}

function whole(min: number, max: number): (text: string) => number | undefined {
  return (text) => (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined);
}

function size(text: string): [number, number] | undefined {
  const [width, height, ...rest] = text.split(/x/i).map(whole(1, 16384));
  return width && height && rest.length === 0 ? [width, height] : undefined;
}

/** Defines a flag of the game's own, for `new App({ flags })` and `game.flag()`. Its type is that of `fallback`. */
export function flag(name: string, fallback: boolean, help: string): Flag<boolean>;
export function flag(name: string, fallback: number, help: string): Flag<number>;
export function flag(name: string, fallback: string, help: string): Flag<string>;
export function flag(name: string, fallback: boolean | number | string, help: string): Flag<boolean | number | string> {
  if (typeof fallback === "string") return { ...valued(name, "TEXT", help, "a text", (text) => text), fallback };
  const number = (text: string): number | undefined =>
    text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : undefined;
  if (typeof fallback === "number") return { ...valued(name, "N", help, "a number", number), fallback };
  const parse = (text: string): boolean | undefined => (text === "true" ? true : text === "false" ? false : undefined);
  return { name, help, fallback, parse, placeholder: undefined, allowed: "true or false, or no value" };
}

const file = (name: string, help: string): Flag<string | undefined> =>
  valued(name, "FILE", help, "a file's path", (text) => text || undefined);

export const FLAGS = {
  headless: flag("headless", false, "no window; each frame advances exactly 1/60 s"),
  frames: valued(
    "frames",
    "N",
    "render frames 0 to N-1, then exit",
    "a whole number from 1",
    whole(1, Number.MAX_SAFE_INTEGER),
  ),
  screenshot: file("screenshot", "write the last frame as a PNG"),
  size: valued(
    "size",
    "WxH",
    "the size of the window, or of the headless picture",
    "a size such as 1280x720, at most 16384 a side",
    size,
  ),
  overlap: valued("overlap", "1..4", "frames in flight", "1, 2, 3 or 4", whole(1, MAX_OVERLAP)),
  present: valued("present", "MODE", "fifo, mailbox or immediate", "fifo, mailbox or immediate", (text) =>
    Object.hasOwn(PRESENT_MODES, text) ? (text as PresentMode) : undefined,
  ),
  gpu: valued("gpu", "NAME", "part of a GPU's name, or its kind", "a name", (text) => text || undefined),
  validate: flag("validate", false, "check every Vulkan call; any message is an error"),
  seed: valued("seed", "N", "seed the random generator", "a whole number from 0 to 4294967295", whole(0, 2 ** 32 - 1)),
  record: file("record", "record the seed, the time and all input"),
  replay: file("replay", "play a recording, and exit at its end"),
  stats: file("stats", "write frames, worldHash and timings as JSON"),
  trace: file("trace", "write the CPU and GPU timeline, for Perfetto"),
  help: flag("help", false, "show this list"),
};

export class FlagValues {
  private readonly values = new Map<string, unknown>();

  constructor(words: readonly string[], known: readonly Flag<unknown>[]) {
    for (let i = 0; i < words.length; i++) {
      const word = words[i] === "-h" ? "--help" : words[i]!;
      if (word === "--") continue;
      const [, name, inline] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
      const option = known.find((it) => it.name === name);
      if (!option)
        throw new UsageError(
          `"${word}" is not a flag of this game. The flags are: ${known.map((it) => `--${it.name}`).join(" ")}`,
        );
      const text = inline ?? (option.placeholder === undefined ? "true" : words[++i]);
      const missing = text === undefined || (inline === undefined && text.startsWith("--"));
      const value = missing ? undefined : option.parse(text);
      if (value === undefined)
        throw new UsageError(`--${name} takes ${option.allowed}${missing ? "" : `, not "${text}"`}.`);
      this.values.set(option.name, value);
    }
  }

  get<T>(option: Flag<T>): T {
    return (this.values.get(option.name) as T | undefined) ?? option.fallback;
  }
}

export function helpText(title: string, known: readonly Flag<unknown>[]): string {
  const rows = known.map(({ name, placeholder = "", help }) => `  ${`--${name} ${placeholder}`.padEnd(20)} ${help}`);
  return [title, "", ...rows].join("\n");
}
