// What `App.run()` does for a game, for the examples that have no App: flags, and short messages for failures.
import { parseArgs } from "node:util";
import type { PresentMode } from "framewheel/scheduler";

const USAGE = `The flags are: --headless --frames N --screenshot FILE --size WxH --overlap 1..4
  --present fifo|mailbox|immediate --gpu NAME --validate --stats FILE --trace FILE --seed N --help`;

function refuse(problem: string): never {
  console.error(`${problem}\n${USAGE}`);
  process.exit(2);
}

function whole(text: string, min: number, max: number, rule: string): number {
  return /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : refuse(rule);
}

function size(text: string): [number, number] {
  const rule = `--size takes a size such as 1280x720, at most 16384 a side, not "${text}".`;
  const sides = text.split(/x/i).map((side) => whole(side, 1, 16384, rule));
  return sides.length === 2 ? [sides[0]!, sides[1]!] : refuse(rule);
}

function presentMode(text: string): PresentMode {
  if (text === "fifo" || text === "mailbox" || text === "immediate") return text;
  return refuse(`--present takes fifo, mailbox or immediate, not "${text}".`);
}

process.on("uncaughtException", (error: Error & { expected?: boolean; code?: string; path?: string }) => {
  if (error.code?.startsWith("ERR_PARSE_ARGS")) refuse(error.message.split(/\. |\n/)[0]!);
  if (error.path) console.error(`${error.path} cannot be written (${error.code}). Choose another path.`);
  else console.error(error.expected ? error.message : error);
  process.exit(1);
});

const [text, on] = [{ type: "string" }, { type: "boolean" }] as const;
const files = { screenshot: text, stats: text, trace: text, record: text, replay: text };
const settings = { frames: text, size: text, overlap: text, present: text, gpu: text, seed: text };
const { values } = parseArgs({ options: { headless: on, validate: on, help: on, ...settings, ...files } });
const { frames, overlap = "2", seed = "0" } = values;

if (values.help) {
  console.log(USAGE);
  process.exit(0);
}
if (values.record !== undefined || values.replay !== undefined)
  refuse("This example takes no input, so it has nothing to --record or --replay.");

export const flags = {
  ...values,
  frames: frames === undefined ? Infinity : whole(frames, 1, Infinity, "--frames takes a whole number from 1."),
  overlap: whole(overlap, 1, 4, `--overlap takes 1, 2, 3 or 4, not "${overlap}".`),
  seed: whole(seed, 0, 2 ** 32 - 1, "--seed takes a whole number from 0 to 4294967295."),
  size: size(values.size ?? "640x480"),
  present: presentMode(values.present ?? "fifo"),
};
