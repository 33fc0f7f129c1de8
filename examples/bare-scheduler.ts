// The scheduler with no App and no ECS. Anything that can make a Vulkan surface will do in place of this Window.
import { Window } from "framewheel";
import { backbuffer, colorAttachment, encodePng, FrameScheduler, type Pixels, pass } from "framewheel/scheduler";
import { GraphicsPipeline } from "framewheel/vk";
import fragment from "./shaders/triangle.frag";
import vertex from "./shaders/triangle.vert";
import { flags } from "./support/command-line.ts";

const { size, frames } = flags;
using window = flags.headless ? undefined : new Window({ title: "Bare scheduler", size });
using scheduler = new FrameScheduler({
  surface: window,
  size,
  overlap: flags.overlap,
  presentMode: flags.present,
  validate: flags.validate,
  gpu: flags.gpu,
  maxFps: flags.present === "fifo" ? window?.refreshRate : undefined,
});
if (flags.stats) scheduler.timings.enabled = true;
if (flags.trace) scheduler.timings.startTrace();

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
scheduler.finish();
if (flags.stats)
  await Bun.write(flags.stats, JSON.stringify({ frames: scheduler.frames, ...scheduler.timings.report() }));
if (flags.trace) await Bun.write(flags.trace, scheduler.timings.traceJson());
