/** Compiles GLSL with glslc, cached by content. */
import { readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { ExpectedError } from "./checks.ts";
import { readCached, writeCached } from "./disk-cache.ts";
import { decodeText } from "./text.ts";

/** A compiled shader: what `import shader from "./x.frag"` gives. */
export interface Shader {
  /** Shown in errors. */
  readonly name: string;
  /** Its code. */
  readonly spirv: Uint8Array;
}

/** A shader could not be compiled. The message has each error's file and line. */
export class ShaderError extends ExpectedError {
  override readonly name = "ShaderError";
}

const STAGES: Record<string, string> = { ".vert": "vertex", ".frag": "fragment", ".comp": "compute" };
const INCLUDE = /^\s*#\s*include\s*["<]([^">]+)[">]/;
const BRANCH_END = /^\s*#\s*(else|elif|endif)\b/;

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

/** Blanks comments and keeps their line breaks, so that line numbers hold. */
function withoutComments(source: string): string {
  return source.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, (comment) => comment.replace(/.+/g, " "));
}

function lineMark(line: number, path: string): string {
  return `#line ${line} "${path.replaceAll("\\", "/")}"`;
}

/** Includes are expanded here rather than by glslc, so the cache key covers them and any text encoding works. */
function expand(path: string, open: readonly string[], files: Set<string>): string[] {
  files.add(path);
  const lines = withoutComments(decodeText(readFileSync(path))).split("\n");
  return [
    lineMark(1, path),
    ...lines.flatMap((line, index) => {
      const name = INCLUDE.exec(line)?.[1];
      // A branch that is not taken skips the marks of its includes too.
      if (BRANCH_END.test(line)) return [line, lineMark(index + 2, path)];
      if (name === undefined) return line;
      const included = name.startsWith("framewheel/")
        ? resolve(import.meta.dir, "../../glsl", name.slice("framewheel/".length))
        : resolve(dirname(path), name.replaceAll("\\", "/"));
      if (included === path || open.includes(included)) return "";
      if (!isFile(included)) return `#error cannot include "${name}": there is no such file beside this one`;
      return [...expand(included, [...open, path], files), lineMark(index + 2, path)];
    }),
  ];
}

/** The text that glslc is given, and the files it was made from. */
export function preprocess(path: string): { source: string; files: string[] } {
  const files = new Set<string>();
  const lines = expand(resolve(path), [], files);
  const isVersion = (line: string): boolean => /^\s*#\s*version\b/.test(line);
  const body = lines.map((line) => (isVersion(line) ? "" : line));
  const head = [lines.find(isVersion) ?? "#version 450", "#extension GL_GOOGLE_cpp_style_line_directive : enable"];
  return { source: `${[...head, ...body].join("\n")}\n`, files: [...files] };
}

/** Preprocessed text that is the same wherever its files lie. */
function withoutPaths(source: string): string {
  return source.replace(/^(#line \d+) .*$/gm, "$1");
}

/** Compiles a `.vert`, `.frag` or `.comp` file. Needs glslc unless the same text was compiled before. */
export function compileShader(path: string): Shader {
  const name = basename(path);
  const stage = STAGES[extname(path).toLowerCase()];
  if (!stage) throw new ShaderError(`The stage of ${name} is not known. End its name in .vert, .frag or .comp.`);
  if (!isFile(path)) throw new ShaderError(`There is no shader at ${resolve(path)}. Check the path.`);
  const { source } = preprocess(path);
  // No -O: it strips the names that resources are bound by, and drivers optimize anyway.
  const flags = [`-fshader-stage=${stage}`, "--target-env=vulkan1.3"];
  const key = `shaders/${Bun.CryptoHasher.hash("sha256", flags.join() + withoutPaths(source), "hex")}.spv`;
  const cached = readCached(key);
  if (cached) return { name, spirv: cached };

  const glslc = Bun.which(process.env.FRAMEWHEEL_GLSLC || "glslc");
  if (!glslc) {
    throw new ShaderError(
      `${name} needs the GLSL compiler glslc, which was not found. Install it (Debian and Ubuntu: ` +
        "sudo apt install glslc; elsewhere shaderc or the Vulkan SDK), or set FRAMEWHEEL_GLSLC to its path.",
    );
  }
  const result = Bun.spawnSync([glslc, ...flags, "-o", "-", "-"], { stdin: Buffer.from(source) });
  if (!result.success) {
    throw new ShaderError(`${name} does not compile:\n${result.stderr.toString().replaceAll("<stdin>", path).trim()}`);
  }
  writeCached(key, result.stdout);
  return { name, spirv: result.stdout };
}
