#!/usr/bin/env bun
/** The `framewheel` command. Each of its commands is loaded only when it is asked for. */
import { UsageError } from "../engine/app/flags.ts";
import { exitWithFailure } from "../engine/app/report.ts";

interface Command {
  readonly usage: string;
  readonly help: string;
  load(): Promise<(words: string[]) => Promise<void>>;
}

const COMMANDS: Readonly<Record<string, Command>> = {
  dev: {
    usage: "dev ENTRY [FLAGS]",
    help: "play a game, and change it as you save its files",
    load: async () => (await import("./dev/index.ts")).dev,
  },
  view: {
    usage: "view FILE [FLAGS]",
    help: "show an image, sheet, font, map, sound or model",
    load: async () => (await import("./view/index.ts")).view,
  },
  build: {
    usage: "build ENTRY",
    help: "make one executable with all that a game needs",
    load: async () => (await import("./build/index.ts")).build,
  },
  doctor: {
    usage: "doctor [--fix]",
    help: "check this machine, and say how to mend each gap",
    load: async () => (await import("./doctor/index.ts")).doctor,
  },
};

const HELP = [
  "Usage: framewheel COMMAND",
  "",
  ...Object.values(COMMANDS).map(({ usage, help }) => `  ${usage.padEnd(20)} ${help}`),
  "",
  "`framewheel COMMAND --help` says more, and `framewheel --version` gives the version.",
].join("\n");

async function main([name, ...words]: string[]): Promise<void> {
  if (name === undefined) throw new UsageError(HELP);
  if (name === "help" && words[0] !== undefined) await main([words[0], "--help"]);
  else if (["help", "--help", "-h"].includes(name)) console.log(HELP);
  else if (["--version", "-v"].includes(name)) console.log((await import("../../package.json")).version);
  else if (Object.hasOwn(COMMANDS, name)) await (await COMMANDS[name]!.load())(words);
  else throw new UsageError(`"${name}" is not a command.\n\n${HELP}`);
}

await main(process.argv.slice(2)).catch(exitWithFailure);
