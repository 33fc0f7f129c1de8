// The scheduler with no App and no ECS. Anything that can make a Vulkan surface will do in place of this Window.
import { parseArgs } from "node:util";
import { Window } from "framewheel";
import { backbuffer, colorAttachment, encodePng, FrameScheduler, type Pixels, pass } from "framewheel/scheduler";
import { GraphicsPipeline } from "framewheel/vk";
import fragment from "./shaders/triangle.frag";
import vertex from "./shaders/triangle.vert";

const [text, on] = [{ type: "string" }, { type: "boolean" }] as const;
const { values: flags } = parseArgs({
  options: { headless: on, validate: on, frames: text, overlap: text, size: text, gpu: text, screenshot: text },
});
const size = (flags.size ?? "640x480").split("x").map(Number) as [number, number];
const frames = Number(flags.frames ?? Number.POSITIVE_INFINITY);

using window = flags.headless ? undefined : new Window({ title: "Bare scheduler", size });
using scheduler = new FrameScheduler({
  surface: window,
  size,
  overlap: Number(flags.overlap ?? 2),
  validate: flags.validate,
  gpu: flags.gpu,
  maxFps: window?.refreshRate,
});

const pipeline = new GraphicsPipeline({ vertex, fragment });
scheduler.add(
  pass({
    name: "triangle",
    uses: [colorAttachment(backbuffer, { clear: "#14213d" })],
    record({ cmd, frame }) {
      const sway = (Math.sin(frame.number / 40) * frame.width) / 6;
      cmd.bindPipeline(pipeline);
      cmd.setViewport(sway, 0, frame.width, frame.height);
      cmd.draw(3);
    },
  }),
);

let picture: Promise<Pixels> | undefined;
await scheduler.run({
  update(frame) {
    window?.pump();
    if (!window?.closeRequested && frame.number + 1 < frames) return;
    if (flags.screenshot) picture = scheduler.read(backbuffer);
    scheduler.stop();
  },
});
if (flags.screenshot && picture) await Bun.write(flags.screenshot, encodePng(await picture));
