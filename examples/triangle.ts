// A pipeline from two GLSL files. Its layout comes from the shaders, and its formats from the pass.
import { App, backbuffer, colorAttachment, GraphicsPipeline, pass } from "framewheel";
import fragment from "./shaders/triangle.frag";
import vertex from "./shaders/triangle.vert";

const pipeline = new GraphicsPipeline({ vertex, fragment });

const triangle = pass({
  name: "triangle",
  uses: [colorAttachment(backbuffer, { clear: "rgb(164 30 34)" })],
  record({ cmd }) {
    cmd.bindPipeline(pipeline);
    cmd.draw(3);
  },
});

await new App({ title: "Triangle", size: [640, 480] }).add("render", triangle).run();
