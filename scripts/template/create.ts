#!/usr/bin/env bun
/** The command of the create-framewheel package. It hands its template to `bun create`. */
import { join } from "node:path";

const words = process.argv.slice(2);
const flags = words.filter((word) => word.startsWith("-"));
const [folder = "my-game", ...others] = words.filter((word) => !word.startsWith("-"));
const wantsHelp = flags.includes("--help") || flags.includes("-h");
if (wantsHelp || others.length > 0) {
  console[wantsHelp ? "log" : "error"]("Usage: bun create framewheel [FOLDER] [--no-install] [--no-git] [--force]");
  process.exit(wantsHelp ? 0 : 2);
}
const command = [process.execPath, "create", join(import.meta.dir, "template"), folder, ...flags];
process.exit(await Bun.spawn(command, { stdio: ["inherit", "inherit", "inherit"] }).exited);
