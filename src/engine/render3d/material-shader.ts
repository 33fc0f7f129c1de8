import { compileShader, type Shader, ShaderError } from "../../vk/glsl.ts";
import { reflect } from "../../vk/reflect.ts";

/** A fragment shader for materials. It includes `framewheel/material.glsl`. */
export class MaterialShader {
  /** @internal */
  constructor(
    /** @internal */
    readonly fragment: Shader,
  ) {}
}

/** The newest of each name, so that a shader which is imported again takes over from the last. */
export const shadersByName = new Map<string, MaterialShader>();

/** Prepares a fragment shader for a material. Call it at the top of a module: saves and reloads know it by its file's name. */
export function materialShader(source: Shader): MaterialShader {
  // Where the plugin is not preloaded, Bun imports a shader as its path.
  const fragment = typeof source === "string" ? compileShader(source) : source;
  if (!reflect(fragment).bindings.some(({ names }) => names[0] === "shadowMap"))
    throw new ShaderError(
      `${fragment.name} is not a material's shader. Add #include <framewheel/material.glsl> to it.`,
    );
  const shader = new MaterialShader(fragment);
  shadersByName.set(fragment.name, shader);
  return shader;
}
