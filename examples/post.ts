// A compute pass, a scene pass and a two-step blur, with no barrier written. --plan prints those that were derived.
import {
  App,
  backbuffer,
  ComputePipeline,
  type Context,
  colorAttachment,
  flag,
  fullscreenVertex,
  GraphicsPipeline,
  type ImageRef,
  type Pass,
  pass,
  type RenderContext,
  type Shader,
  sampled,
  storageWrite,
  transientImage,
} from "framewheel";
import blur from "./shaders/blur.frag";
import lens from "./shaders/lens.frag";
import plasma from "./shaders/plasma.comp";

const pattern = transientImage({ name: "pattern", size: [512, 512] });
const scene = transientImage({ name: "scene" });
const halfBlurred = transientImage({ name: "half blurred" });

const generator = new ComputePipeline({ shader: plasma });
const seconds = new Float32Array(1);
const generate = pass({
  name: "generate",
  uses: [storageWrite(pattern)],
  record({ cmd, time }) {
    seconds[0] = time.elapsed;
    cmd.bindPipeline(generator);
    cmd.bind("pattern", pattern);
    cmd.push(seconds);
    cmd.dispatchOver(512, 512);
  },
});

function filter(
  name: string,
  fragment: Shader,
  from: ImageRef,
  to: ImageRef,
  push?: Float32Array,
): Pass<RenderContext> {
  const pipeline = new GraphicsPipeline({ vertex: fullscreenVertex, fragment });
  return pass({
    name,
    uses: [sampled(from), colorAttachment(to, { overwrite: true })],
    record({ cmd }) {
      cmd.bindPipeline(pipeline);
      cmd.bind("source", from);
      if (push) cmd.push(push);
      cmd.draw(3);
    },
  });
}

const showPlan = flag("plan", false, "print the passes and their barriers at the end");

function printPlan({ game, gpu }: Context): void {
  if (game.flag(showPlan)) console.log(gpu.plan.toText());
}

await new App({ title: "Post-processing", size: [640, 360], flags: [showPlan] })
  .add("render", generate)
  .add("render", filter("scene", lens, pattern, scene))
  .add("render", filter("blur across", blur, scene, halfBlurred, Float32Array.of(1, 0)))
  .add("render", filter("blur down", blur, halfBlurred, backbuffer, Float32Array.of(0, 1)))
  .add("shutdown", printPlan)
  .run();
