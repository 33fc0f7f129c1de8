/** A glow: what is bright in the world is shrunk, blurred and added back, under the score and the menus. */
import {
  backbuffer,
  colorAttachment,
  fullscreenVertex,
  GraphicsPipeline,
  type ImageRef,
  type Pass,
  type Plugin,
  pass,
  type RenderContext,
  sampled,
  transientImage,
} from "framewheel";
import { HEIGHT, WIDTH } from "./parts.ts";
import blurShader from "./shaders/blur.frag";
import copyShader from "./shaders/copy.frag";

const blur = new GraphicsPipeline({ vertex: fullscreenVertex, fragment: blurShader });
const add = new GraphicsPipeline({ vertex: fullscreenVertex, fragment: copyShader, blend: "add" });
/** A fixed size, so that the glow is as wide in every window. */
const size = [WIDTH / 5, HEIGHT / 5] as const;
const [bright, across, glowing] = [
  transientImage({ name: "bright", size }),
  transientImage({ name: "across", size }),
  transientImage({ name: "glowing", size }),
];

function blurPass(
  name: string,
  from: ImageRef,
  to: ImageRef,
  strideX: number,
  strideY: number,
  threshold = 0,
  gain = 1,
): Pass<RenderContext> {
  const push = Float32Array.of(strideX, strideY, threshold, gain);
  return pass({
    name,
    after: "world2d",
    uses: [sampled(from), colorAttachment(to, { overwrite: true })],
    record({ cmd }) {
      cmd.bindPipeline(blur);
      cmd.bind("source", from);
      cmd.push(push);
      cmd.draw(3);
    },
  });
}

const addGlow = pass({
  name: "glow",
  uses: [sampled(glowing), colorAttachment(backbuffer)],
  record({ cmd, screen: { viewport } }) {
    cmd.bindPipeline(add);
    cmd.setScissor(viewport.x, viewport.y, viewport.width, viewport.height);
    cmd.bind("source", glowing);
    cmd.draw(3);
  },
});

export const glow: Plugin = (app) => {
  app.add("render", [
    blurPass("glow shrink", backbuffer, bright, 1.3, 1.3, 0.16, 1.5),
    blurPass("glow across", bright, across, 1.4, 0),
    blurPass("glow down", across, glowing, 0, 1.4),
    addGlow,
  ]);
};
