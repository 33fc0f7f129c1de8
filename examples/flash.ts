// The smallest pass: it says how it uses the backbuffer, and clears it to a blue that pulses.
import { App, backbuffer, pass, transferTo } from "framewheel";

const flash = pass({
  name: "flash",
  uses: [transferTo(backbuffer)],
  record({ cmd, frame }) {
    cmd.clear(backbuffer, 0, 0, Math.abs(Math.sin(frame.number / 120)), 1);
  },
});

await new App({ title: "Flash", size: [640, 360] }).add("render", flash).run();
