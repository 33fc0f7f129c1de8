import { expect, test } from "bun:test";
import { version } from "../../package.json";
import { run } from "../support/program.ts";

test.each([
  [["--version"], 0, `${version}\n`],
  [["--help"], 0, "doctor [--fix]"],
  [["help", "dev"], 0, "F5 restarts"],
  [["view", "--help"], 0, "--screenshot FILE"],
  [[], 2, "Usage: framewheel COMMAND"],
  [["constructor"], 2, '"constructor" is not a command'],
  [["dev"], 2, "Usage: framewheel dev ENTRY"],
  [["view", "--headless"], 2, "Usage: framewheel view FILE"],
])("framewheel %j exits with %d", async (words, status, text) => {
  const result = await run(["src/cli/main.ts", ...words]);
  expect(result).toMatchObject({ status, [status === 0 ? "output" : "errors"]: expect.stringContaining(text) });
});
