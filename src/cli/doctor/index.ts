/** `framewheel doctor`: what this machine has and lacks. */
import { join } from "node:path";
import { UsageError } from "../../engine/app/flags.ts";
import { ExpectedError } from "../../vk/checks.ts";
import { examine, type Finding } from "./checks.ts";
import { FIX, systemFamily } from "./remedies.ts";

const HELP = `Usage: framewheel doctor [--fix [--yes] [--ship]]

Reports Bun, Vulkan, each GPU, the validation layers, SDL3 and the shader compiler. Exits with 1 if one is missing.

  --fix                on Debian and Ubuntu, install what is missing first
  --yes                use sudo without asking
  --ship               also build an SDL3 for \`framewheel build\` that needs no other library`;

const SETUP = join(import.meta.dir, "../../../scripts/system/setup");

function format({ status, subject, detail, remedy }: Finding): string {
  const head = `${status.padEnd(5)}${subject.padEnd(19)}`;
  const lines = [...detail.split("\n"), ...(remedy ? [`To mend it: ${remedy}`] : [])];
  return head + lines.join(`\n${" ".repeat(head.length)}`);
}

async function fix(words: readonly string[]): Promise<void> {
  const parts = [
    "play",
    "validate",
    ...(words.includes("--ship") ? ["ship"] : []),
    ...words.filter((it) => it === "--yes"),
  ];
  // Through bash, since a package manager may drop the script's mode.
  const status = await Bun.spawn(["bash", SETUP, ...parts], { stdio: ["inherit", "inherit", "inherit"] }).exited;
  if (status !== 0) throw new ExpectedError("Set-up did not finish. Mend what it says above, and run this again.");
}

/** Runs the command with the words that follow `doctor`. */
export async function doctor(words: string[]): Promise<void> {
  if (words.includes("--help") || words.includes("-h")) return console.log(HELP);
  const fixing = words.includes("--fix");
  const stray = words.find((word) => !fixing || !["--fix", "--yes", "--ship"].includes(word));
  if (stray !== undefined) throw new UsageError(`"${stray}" has no meaning here.\n\n${HELP}`);

  const canFix = systemFamily() === "debian";
  if (fixing && canFix) await fix(words);
  const findings = examine();
  console.log(findings.map(format).join("\n"));
  if (findings.every(({ status }) => status !== "gap")) return console.log("\nThis machine is ready.");
  if (canFix && !fixing)
    throw new ExpectedError(`\nMend each gap as shown, or install all that is missing with: ${FIX}`);
  const limit = fixing && !canFix ? "--fix installs only on Debian and Ubuntu. " : "";
  throw new ExpectedError(`\n${limit}Mend each gap as shown.`);
}
