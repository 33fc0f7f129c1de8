/** A frame of CPU work and GPU work. `--spins` sets the first; `--idle-gpu` leaves out the second. */
import { App, backbuffer, colorAttachment, flag, fullscreenVertex, GraphicsPipeline, pass } from "framewheel";
import { FrameClock } from "../turns.ts";
import fragment from "./busy.frag";

const spins = flag("spins", 0, "rounds of arithmetic in each frame");
const idleGpu = flag("idle-gpu", false, "draw nothing");
const pipeline = new GraphicsPipeline({ vertex: fullscreenVertex, fragment });
// Both cores are busy, so the JIT has to be done before the first turn.
const clock = new FrameClock(400, 20);
const state = Int32Array.of(1);

function spin(rounds: number): void {
  let value = state[0]!;
  for (let i = 0; i < rounds; i++) value = Math.imul(value, 1664525) ^ (value >>> 7);
  state[0] = value;
}

const shade = pass({
  name: "shade",
  when: ({ game }) => !game.flag(idleGpu),
  uses: [colorAttachment(backbuffer, { overwrite: true })],
  record({ cmd }) {
    cmd.bindPipeline(pipeline);
    cmd.draw(3);
  },
});

await new App({ size: [256, 256], flags: [spins, idleGpu] })
  .add("update", [(context) => clock.tick(context), ({ game }) => spin(game.flag(spins))])
  .add("render", shade)
  .run();
