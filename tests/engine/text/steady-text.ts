// Prints what is loaded without text, and how many heap objects frames leave behind. Run it with the collector off.
import { heapStats } from "bun:jsc";
import { App, button, menu, Text, Transform } from "framewheel";
import { FlagValues } from "../../../src/engine/app/flags.ts";
import { Session } from "../../../src/engine/app/session.ts";

const FRAMES = 200;
const style = { wrap: 40, outline: 1, size: 6 };
const pause = menu({ title: "Pause", items: [{ label: "Volume", slider: { get: () => 0.5, set() {} } }] });
const help = button({ label: "Help", x: 8, y: 8, action() {} });
let withText = false;
const app = new App({ size: [32, 32] }).add("update", (context) => {
  context.draw.rect(0, 0, 1, 1, "red");
  context.draw.screen.rect(0, 0, 1, 1, "red");
  if (!withText) return;
  for (let i = 0; i < 10; i++) context.draw.text("some words that wrap", 0, 0, style);
  pause(context);
  help(context);
});
using session = new Session(app, {
  display: "headless",
  flags: new FlagValues([], []),
  savesFolder: () => "",
  gpu: "cpu",
  validate: false,
});
await session.start();

const simulate = () => session.simulate();
const count = () => Object.values(heapStats().objectTypeCounts).reduce((sum, each) => sum + each);
const libraries = () => Object.keys(require.cache).filter((path) => /harfbuzz|linebreak|bidi/.test(path)).length;
function objectsPerFrame() {
  const rounds = Array.from({ length: 4 }, () => {
    const before = count();
    for (let i = 0; i < FRAMES; i++) session.scheduler.frame(simulate);
    return (count() - before) / FRAMES;
  });
  return Math.min(...rounds);
}

const plain = { objects: objectsPerFrame(), libraries: libraries() };
withText = true;
for (let i = 0; i < 10; i++) session.context.world.spawn(Transform, Text({ text: `${i}`, size: 8 }));
console.log(JSON.stringify({ plain, text: { objects: objectsPerFrame(), libraries: libraries() } }));
