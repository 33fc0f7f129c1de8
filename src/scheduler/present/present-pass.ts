import type { Format } from "../../vk/formats.ts";
import type { Shader } from "../../vk/glsl.ts";
import { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import { Sampler } from "../../vk/sampler.ts";
import { backbuffer, surfaceImage } from "../passes/managed.ts";
import { type AnyPass, Pass } from "../passes/pass.ts";
import { colorAttachment, sampled } from "../passes/uses.ts";
import * as shaders from "./shaders/generated/index.ts";

/** A vertex shader for `cmd.draw(3)` that covers the target. It gives `layout(location = 0) in vec2 uv`. */
export const fullscreenVertex: Shader = shaders.fullscreenVert;

const exact = new Sampler({ filter: "nearest" });
let pipeline: GraphicsPipeline | undefined;

/** Draws a stand-in backbuffer into the acquired image. Drawing is the one use that every surface allows. */
export function presentPass(format: Format): AnyPass {
  const targetEncodes = Uint32Array.of(Number(format.endsWith("-srgb")));
  return new Pass({
    name: "(present)",
    uses: [sampled(backbuffer), colorAttachment(surfaceImage, { overwrite: true })],
    record({ cmd }) {
      pipeline ??= new GraphicsPipeline({ vertex: fullscreenVertex, fragment: shaders.presentFrag });
      cmd.bindPipeline(pipeline);
      cmd.bind("picture", backbuffer, exact);
      cmd.push(targetEncodes);
      cmd.draw(3);
    },
  });
}
