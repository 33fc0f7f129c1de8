// A game that says what happens to it, and fails on request.
import { App, backbuffer, Circle, colorAttachment, component, f32, flag, pass, query, Transform } from "framewheel";
import { VK, VulkanError } from "framewheel/vk";

const fail = flag("fail", "", "how to fail in frame 2");
const lives = flag("lives", 3, "a number to print");
const Speed = component("Speed", { x: f32, y: f32 });
const movers = query(Transform, Speed);

function breakDown({ game, time, gpu, assets }) {
  const how = time.frame === 2 ? game.flag(fail) : "";
  if (how === "throw") throw new Error("out of cheese");
  if (how === "asset") assets.image("nowhere.png");
  if (how === "validation") gpu.device.vk.vkResetFences(gpu.device.handle, 0, null);
  if (how === "lost")
    gpu.device.vk.vkQueueSubmit2 = () => {
      throw new VulkanError("vkQueueSubmit2", VK.ERROR_DEVICE_LOST);
    };
  if (how === "quit") game.quit();
}

function simulate({ world, input, random, time }) {
  if (input.pressed("Space") || input.pressed("MouseLeft")) {
    const { worldX: x, worldY: y } = input.mouse;
    world.spawn(Transform({ x, y }), Speed({ x: random.range(-30, 30) }), Circle({ radius: 4 }));
    console.log("spawned");
  }
  world.each(movers, (at, speed) => {
    at.x += speed.x * time.delta;
    at.y += input.down("ArrowDown") ? 1 : 0;
  });
}

let last = "";
function report({ game: { window }, gpu }) {
  const now = window
    ? `${window.pixelWidth}x${window.pixelHeight} ${window.visible ? "visible" : "hidden"}${window.fullscreen ? " fullscreen" : ""}`
    : "";
  if (now !== last) console.log(`${now} at frame ${gpu.frames}`);
  last = now;
}

const faulty = pass({
  name: "faulty",
  when: ({ game, frame }) => game.flag(fail) === "pass" && frame.number === 2,
  uses: [colorAttachment(backbuffer)],
  record() {
    throw new Error("out of paint");
  },
});

await new App({ title: "Probe", size: [320, 200], background: "#204080", flags: [fail, lives] })
  .add("startup", ({ game, world, random }) => {
    console.log(`lives ${game.flag(lives)}`);
    world.spawn(Transform({ x: random.range(0, 100) }), Speed({ x: 1 }));
  })
  .add("fixed", simulate)
  .add("update", [
    breakDown,
    report,
    function corner({ draw }) {
      draw.screen.rect(0, 0, 40, 40, "#ff8000");
    },
  ])
  .add("render", faulty)
  .add("shutdown", ({ gpu }) => console.log(`shutdown after ${gpu.frames} frames`))
  .run();
