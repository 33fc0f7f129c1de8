import { expect, test } from "bun:test";
import { join } from "node:path";
import { measureText } from "framewheel";
import { scratchFolder } from "../../support/scratch.ts";

async function run(command, options = {}) {
  const child = Bun.spawn(command, { stdout: "pipe", stderr: "inherit", ...options });
  const output = await child.stdout.text();
  expect(await child.exited).toBe(0);
  return output;
}

test("no text loads no text library, and unchanged text and menus allocate nothing", async () => {
  const env = { ...process.env, BUN_JSC_useGC: "0" };
  const { plain, text } = JSON.parse(await run([process.execPath, join(import.meta.dir, "steady-text.ts")], { env }));
  expect(plain.libraries).toBe(0);
  expect(text.libraries).toBeGreaterThan(0);
  expect(text.objects - plain.objects).toBeLessThan(0.9);
});

test("an executable holds the font, the shaper, the line breaker and the bidirectional algorithm", async () => {
  using folder = scratchFolder();
  const text = "one two three سلام";
  const entry = folder.write(
    "main.ts",
    `import { measureText } from ${JSON.stringify(Bun.resolveSync("framewheel", import.meta.dir))};
     console.log(JSON.stringify(measureText("${text}", { wrap: 90 })));`,
  );
  await run([process.execPath, "build", "--compile", entry, "--outfile", folder.path("game")], { cwd: folder.root });
  expect(JSON.parse(await run([folder.path("game")], { cwd: folder.root }))).toEqual(measureText(text, { wrap: 90 }));
});
