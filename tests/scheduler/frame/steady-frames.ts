// Prints how many heap objects a frame leaves behind, with the collector off so that none is missed.
import { heapStats } from "bun:jsc";
import fragment from "../../../examples/shaders/triangle.frag";
import vertex from "../../../examples/shaders/triangle.vert";
import { backbuffer, colorAttachment, FrameScheduler, pass, transferTo } from "../../../src/scheduler/index.ts";
import { GpuBuffer, GraphicsPipeline } from "../../../src/vk/index.ts";

const COUNT = 1500;
const pipeline = new GraphicsPipeline({ vertex, fragment });
const data = new Float32Array(16);
using scheduler = new FrameScheduler({ size: [8, 8], validate: false });
const buffer = new GpuBuffer(scheduler.device, { size: data.byteLength });
scheduler.add(
  pass({ name: "copy", uses: [transferTo(buffer)], record: ({ cmd, frame }) => cmd.copy(frame.upload(data), buffer) }),
  pass({
    name: "draw",
    uses: [colorAttachment(backbuffer, { clear: "black" })],
    record({ cmd }) {
      cmd.bindPipeline(pipeline);
      for (let i = 0; i < 10; i++) cmd.draw(3);
    },
  }),
);

async function objectsPerFrame(frames: () => unknown) {
  const count = () => Object.values(heapStats().objectTypeCounts).reduce((sum, each) => sum + each);
  await frames();
  const before = count();
  await frames();
  return (count() - before) / COUNT;
}

const byHand = (update?: () => void) => () => {
  for (let i = 0; i < COUNT; i++) scheduler.frame(update);
};
const kept: object[] = [{}];
const stepped = await objectsPerFrame(byHand());
const control = await objectsPerFrame(byHand(() => (kept[0] = {})));
const running = await objectsPerFrame(() => scheduler.run({ frames: COUNT }));
scheduler.timings.enabled = true;
console.log(JSON.stringify({ stepped, control, running, timed: await objectsPerFrame(byHand()) }));
