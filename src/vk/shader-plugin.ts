import type { BunPlugin } from "bun";
import type { Shader } from "./glsl.ts";

/** A JavaScript expression for a compiled shader. */
export function shaderLiteral({ name, spirv }: Shader): string {
  return `{ name: ${JSON.stringify(name)}, spirv: Uint8Array.fromBase64("${spirv.toBase64()}") }`;
}

/** Makes `.vert`, `.frag` and `.comp` files importable, at run time and in `Bun.build`. */
export const shaderPlugin: BunPlugin = {
  name: "framewheel-glsl",
  setup(build) {
    build.onLoad({ filter: /\.(vert|frag|comp|VERT|FRAG|COMP)$/ }, async ({ path }) => {
      const { compileShader } = await import("./glsl.ts");
      try {
        return { loader: "js", contents: `export default ${shaderLiteral(compileShader(path))};` };
      } catch (error) {
        // The message has the shader's file and line; a trace through the compiler would only bury it.
        if (error instanceof Error && "expected" in error) throw error.message;
        throw error;
      }
    });
  },
};
