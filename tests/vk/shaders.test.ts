import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compileShader } from "framewheel/vk";
import { banner, shaderFolders } from "../../scripts/compile-shaders.ts";
import { scratchFolder } from "../support/scratch.ts";

const VK_SOURCE = join(import.meta.dir, "../../src/vk");
const MAIN =
  '// Café\n#version 450\n#include "lib/tint.glsl"\nlayout(location = 0) out vec4 color;\nvoid main() { color = tint(); }\n';
const NO_COMPILER = { FRAMEWHEEL_GLSLC: "no-such-glslc" };

function project(encode = (text) => text) {
  const folder = scratchFolder();
  folder.write("a.frag", encode(MAIN));
  folder.write(
    "lib/tint.glsl",
    encode('#include "../level.glsl"\n/* #include "gone.glsl" */\nvec4 tint() { return vec4(LEVEL); }'),
  );
  folder.write("level.glsl", encode("#define LEVEL 0.5\n"));
  folder.write("bunfig.toml", `preload = [${JSON.stringify(join(VK_SOURCE, "preload.ts"))}]`);
  folder.write("main.ts", 'import shader from "./a.frag"; console.log(shader.name, Bun.hash(shader.spirv));');
  return folder;
}

function run(folder, env = {}, cwd = folder.root) {
  const { stdout, stderr, exitCode } = Bun.spawnSync([process.execPath, folder.path("main.ts")], {
    cwd,
    env: { ...process.env, FRAMEWHEEL_CACHE: folder.path("cache"), ...env },
  });
  return { out: stdout.toString().trim(), error: stderr.toString(), exitCode };
}

test("an imported shader is cached by content: no compiler is needed until an included file changes", () => {
  using folder = project();
  using moved = project();
  const first = run(folder);
  expect(first).toEqual({ out: expect.stringMatching(/^a\.frag \d+n$/), error: "", exitCode: 0 });
  expect(run(moved, { ...NO_COMPILER, FRAMEWHEEL_CACHE: folder.path("cache") })).toEqual(first);
  folder.write("level.glsl", "#define LEVEL 0.25\n");
  expect(run(folder, NO_COMPILER)).toMatchObject({
    error: expect.stringContaining("sudo apt install glslc"),
    exitCode: 1,
  });
  const changed = run(folder);
  expect([changed.exitCode, changed.out === first.out]).toEqual([0, false]);
});

test("an error has the file and line, and no trace through the compiler", () => {
  using folder = project();
  folder.write("lib/tint.glsl", "/* two\n lines */\nvec4 tint() { return nonsense; }");
  const { error, exitCode } = run(folder);
  expect(error).toContain(`${folder.path("lib/tint.glsl")}:3: error: 'nonsense'`);
  expect([exitCode, error.includes("glsl.ts")]).toEqual([1, false]);
});

test.each([
  ["after an include", MAIN.replace("tint();", "nonsense;"), /a\.frag:5: error: 'nonsense'/],
  [
    "after an include that is switched off",
    '#if 0\n#include "lib/tint.glsl"\n#endif\nvoid main() { nonsense; }',
    /a\.frag:4: error/,
  ],
  ["of a missing include", '\n#include "gone.glsl"\nvoid main() {}', /a\.frag:2: error.*gone\.glsl/],
  ["of an included folder", '#include "lib"\nvoid main() {}', /a\.frag:1: error.*lib/],
  ["of an empty file", "", /a\.frag does not compile[\s\S]*entry point/],
])("the error %s", (_, text, message) => {
  using folder = project();
  expect(() => compileShader(folder.write("a.frag", text))).toThrow(message);
});

test("a missing file or an unknown extension is an expected error", () => {
  for (const path of ["gone.frag", "a.glsl"])
    expect(() => compileShader(path)).toThrow(
      expect.objectContaining({ expected: true, message: expect.stringContaining(path) }),
    );
});

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16 with no mark", (text) => Buffer.from(text, "utf16le").swap16()],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
  ["backslashes", (text) => text.replace("lib/", "lib\\")],
])("a shader saved with %s is the same shader", (_, encode) => {
  using clean = project();
  using other = project(encode);
  expect(compileShader(other.path("a.frag"))).toEqual(compileShader(clean.path("a.frag")));
});

test("files that include each other are read once", () => {
  using folder = project();
  const expected = compileShader(folder.path("a.frag"));
  folder.write("level.glsl", '#include "lib/tint.glsl"\n#define LEVEL 0.5\n');
  expect(compileShader(folder.path("a.frag"))).toEqual(expected);
});

test("started from another folder, where bunfig.toml is not read, a pipeline still takes the import", () => {
  using folder = project();
  folder.write("b.comp", "layout(local_size_x = 7) in; void main() {}");
  folder.write(
    "main.ts",
    `import { ComputePipeline } from ${JSON.stringify(join(VK_SOURCE, "index.ts"))}; import shader from "./b.comp";
     console.log(new ComputePipeline({ shader }).workgroup.join());`,
  );
  expect(run(folder, {}, folder.path("lib"))).toEqual({ out: "7,1,1", error: "", exitCode: 0 });
});

test("the engine's compiled shaders are current: if not, run bun scripts/compile-shaders.ts", () => {
  expect(shaderFolders().length).toBeGreaterThan(0);
  for (const folder of shaderFolders())
    expect(readFileSync(join(folder, "generated/index.ts"), "utf8").split("\n")[0]).toBe(banner(folder));
});
