import { backbuffer, transientImage } from "../../scheduler/passes/managed.ts";
import type { Pass } from "../../scheduler/passes/pass.ts";
import { colorAttachment, sampled, transferFrom, transferTo } from "../../scheduler/passes/uses.ts";
import { fullscreenVertex } from "../../scheduler/present/present-pass.ts";
import type { Shader } from "../../vk/glsl.ts";
import { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import { type Context, pass, type RenderContext } from "../app/context.ts";
import { PASS_NAMES } from "./pass-names.ts";

/** Options of `screenEffect`. */
export interface ScreenEffectOptions {
  /** Default: the shader's file name. */
  name?: string | undefined;
  /** `world` leaves what is in screen space untouched. Default: `everything`. */
  over?: "world" | "everything" | undefined;
  /** Fills in the four numbers that the shader sees as `params`. */
  params?: ((params: Float32Array, context: Context) => void) | undefined;
  when?: ((context: Context) => boolean) | undefined;
}

/** The passes that run a fragment shader over the whole picture. It includes `framewheel/screen.glsl`. */
export function screenEffect(fragment: Shader, options: ScreenEffectOptions = {}): Pass<RenderContext>[] {
  const pipeline = new GraphicsPipeline({ vertex: fullscreenVertex, fragment });
  const { name = pipeline.name.replace(/^.* \+ /, ""), over = "everything", when } = options;
  const source = transientImage({ name: `${name} source` });
  const push = new Float32Array(7);
  const params = push.subarray(0, 4);
  const copy = pass({
    name: `${name} copy`,
    after: over === "world" ? PASS_NAMES.world : PASS_NAMES.screen,
    before: over === "world" ? PASS_NAMES.screen : undefined,
    when,
    uses: [transferFrom(backbuffer), transferTo(source)],
    record: ({ cmd }) => cmd.copy(backbuffer, source),
  });
  const effect = pass({
    name,
    after: copy,
    before: over === "world" ? PASS_NAMES.screen : undefined,
    when,
    uses: [sampled(source), colorAttachment(backbuffer)],
    record(context) {
      const { cmd, frame, screen, time } = context;
      const { x, y, width, height } = screen.viewport;
      options.params?.(params, context);
      push[4] = frame.width;
      push[5] = frame.height;
      push[6] = time.elapsed;
      cmd.bindPipeline(pipeline);
      cmd.setScissor(x, y, width, height);
      cmd.bind("picture", source);
      cmd.push(push);
      cmd.draw(3);
    },
  });
  return [copy, effect];
}
