import { expect, test } from "bun:test";
import { join } from "node:path";

test("types are inferred, and misspelt fields, stages and states do not compile", () => {
  const { stdout, exitCode } = Bun.spawnSync([process.execPath, "x", "tsc", "-p", join(import.meta.dir, "types")]);
  expect([`${stdout}`, exitCode]).toEqual(["", 0]);
}, 60_000);
