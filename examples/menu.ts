// A title menu with settings, and a button that leads back to it. Use the mouse, the keys or a gamepad. F3 shows figures.
import { App, button, type Context, menu, resource, state } from "framewheel";

const Mode = state("Mode", ["title", "playing"]);
const Settings = resource("Settings", () => ({ ring: true, size: 0.6, speed: 1 }));

const titleMenu = menu({
  title: "Orbit",
  subtitle: "A menu in a few lines",
  items: [
    { label: "Play", action: ({ world }) => world.setState(Mode, "playing") },
    {
      label: "Ring",
      toggle: {
        get: ({ world }) => world.resource(Settings).ring,
        set: ({ world }, ring) => Object.assign(world.resource(Settings), { ring }),
      },
    },
    {
      label: "Size",
      slider: {
        get: ({ world }) => world.resource(Settings).size,
        set: ({ world }, size) => Object.assign(world.resource(Settings), { size }),
      },
    },
    {
      label: "Speed",
      choice: {
        options: ["Slow", "Normal", "Fast"],
        get: ({ world }) => world.resource(Settings).speed,
        set: ({ world }, speed) => Object.assign(world.resource(Settings), { speed }),
      },
    },
    { label: "Quit", action: ({ game }) => game.quit() },
  ],
});

const menuButton = button({
  label: "Menu",
  x: 590,
  y: 30,
  shortcut: ["Escape", "GamepadStart"],
  action: ({ world }) => world.setState(Mode, "title"),
});

function orbit({ world, draw, time }: Context): void {
  const { ring, size, speed } = world.resource(Settings);
  const angle = time.elapsed * 2 ** (speed - 1);
  if (ring) draw.circle(320, 180, 162, "transparent", { outline: 3, outlineColor: "#3d7dd8" });
  draw.circle(320 + Math.cos(angle) * 160, 180 + Math.sin(angle) * 160, 4 + size * 24, "#e8566f");
}

await new App({ title: "Menu", size: [640, 360], background: "#1b1e2e" })
  .add("update", orbit)
  .add("update", titleMenu, { when: Mode.is("title") })
  .add("update", menuButton, { when: Mode.is("playing") })
  .run();
