/** The pipelines that draw sprites: the engine's, and those with a game's own fragment shader. */
import type { Shader } from "../../vk/glsl.ts";
import { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import type { VertexBufferLayout } from "../../vk/vertex-layout.ts";
import { component, float4, object } from "../ecs/index.ts";
import * as shaders from "./shaders/generated/index.ts";

/** Origin x and y; the top edge x and y; the side's length as a multiple of that; the rectangle's two words; the tint. */
export const SPRITE_WORDS = 8;

export const SPRITE_BLENDS = ["alpha", "add", "multiply", "screen"] as const;
/** How a sprite meets what is under it. */
export type SpriteBlend = (typeof SPRITE_BLENDS)[number];
/** With premultiplied colours, adding is blending with an alpha of 0, so both share a pipeline and a draw. */
export const ADD = SPRITE_BLENDS.indexOf("add");

const shadersByName = new Map<string, SpriteShader>();

export function spritePipeline(
  vertex: Shader,
  fragment: Shader,
  blend: number,
  attributes: VertexBufferLayout["attributes"],
): GraphicsPipeline {
  const vertexBuffers = [{ per: "instance", attributes }] as const;
  return new GraphicsPipeline({
    vertex,
    fragment,
    topology: "triangle-strip",
    blend: SPRITE_BLENDS[blend],
    vertexBuffers,
  });
}

/** A fragment shader for sprites. It includes `framewheel/sprite.glsl`. */
export class SpriteShader {
  private readonly pipelines: GraphicsPipeline[] = [];

  /** @internal */
  constructor(
    /** @internal */
    readonly fragment: Shader,
  ) {}

  /** @internal `blend` is an index into `SPRITE_BLENDS`. */
  pipeline(blend: number): GraphicsPipeline {
    const shared = blend === ADD && this === plainSprites ? 0 : blend;
    this.pipelines[shared] ??= spritePipeline(shaders.spriteVert, this.fragment, shared, {
      origin: "float32x2",
      edge: "float32x3",
      rectangle: "uint32x2",
      tint: "unorm8x4",
    });
    return this.pipelines[shared];
  }
}

export const plainSprites = new SpriteShader(shaders.spriteFrag);

/** Prepares a fragment shader for `Shaded`. Saves know it by its file's name. */
export function spriteShader(fragment: Shader): SpriteShader {
  const shader = new SpriteShader(fragment);
  shadersByName.set(fragment.name, shader);
  return shader;
}

export function shaderNamed(name: unknown): SpriteShader | undefined {
  const shader = shadersByName.get(name as string);
  if (shader || name === null) return shader;
  throw new Error(`the sprite shader "${name}" is not in this game`);
}

/** Draws the entity's `Sprite` with a shader, which sees `params`. */
export const Shaded = component("Shaded", {
  shader: object<SpriteShader | undefined>(() => undefined, {
    save: (shader) => shader?.fragment.name ?? null,
    load: shaderNamed,
  }),
  params: float4,
});
