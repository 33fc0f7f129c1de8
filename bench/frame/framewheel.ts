/** Framewheel's side of `record`, `frame` and `passes`, chosen by BENCH_CASE. */
import { App, backbuffer, colorAttachment, GraphicsPipeline, pass, sampled, transientImage } from "framewheel";
import { FrameClock, Turns } from "../turns.ts";
import brighten from "./brighten.frag";
import vertex from "./point.vert";
import white from "./white.frag";

const DRAWS = 10_000;
const PASSES = 50;
const cleared = colorAttachment(backbuffer, { clear: [0, 0, 0, 1] });

function record(app: App): void {
  const pipeline = new GraphicsPipeline({ vertex, fragment: white });
  const place = Float32Array.of(0, 0, 0.01, 0.01);
  const turns = new Turns(100, 11);
  const draws = pass({
    name: "draws",
    uses: [cleared],
    record({ cmd }) {
      const start = performance.now();
      cmd.bindPipeline(pipeline);
      for (let i = 0; i < DRAWS; i++) {
        place[0] = i / DRAWS;
        cmd.push(place);
        cmd.draw(3);
      }
      turns.add(performance.now() - start);
    },
  });
  app.add("render", draws);
}

function frame(app: App): void {
  const clock = new FrameClock(20_000, 500);
  app.add("update", (context) => clock.tick(context)).add("render", pass({ name: "clear", uses: [cleared] }));
}

function passes(app: App): void {
  const pipeline = new GraphicsPipeline({ vertex, fragment: brighten });
  const images = [transientImage({ name: "ping" }), transientImage({ name: "pong" })];
  const cover = Float32Array.of(-1, -1, 4, 4);
  const turns = new Turns(600, 60);
  let start = 0;
  const startClock = (): void => {
    start = performance.now();
  };
  app.add("render", pass({ name: "clear", uses: [colorAttachment(images[0]!, { clear: [0, 0, 0, 1] })] }));
  app.add("render", pass({ name: "start", uses: [], record: startClock }));
  for (let i = 0; i < PASSES; i++) {
    const source = images[i % 2]!;
    const step = pass({
      name: `step ${i}`,
      uses: [sampled(source), colorAttachment(images[(i + 1) % 2]!, { overwrite: true })],
      keep: true,
      record({ cmd }) {
        cmd.bindPipeline(pipeline);
        cmd.bind("source", source);
        cmd.push(cover);
        cmd.draw(3);
      },
    });
    app.add("render", step);
  }
  app.add("render", pass({ name: "stop", uses: [], record: () => turns.add(performance.now() - start) }));
}

await new App({ size: [64, 64] }).use({ record, frame, passes }[process.env.BENCH_CASE as "record"]).run();
