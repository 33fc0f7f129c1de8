// Effects with pitch and pan, and music that fades in and out.
import { App, type Context, resource } from "framewheel";

const SCALE = [0, 2, 4, 7, 9, 12, 14, 16];
const KEY_WIDTH = 80;
const Jukebox = resource("Jukebox", () => ({ on: true }));

function load({ assets }: Context): void {
  assets.sound("sounds/pluck.wav");
}

function keys({ audio, draw, input }: Context): void {
  SCALE.forEach((semitones, key) => {
    const under = Math.floor(input.mouse.x / KEY_WIDTH) === key;
    if (under && input.pressed("MouseLeft"))
      audio.play("sounds/pluck.wav", { pitch: 2 ** (semitones / 12), pan: (key - 3.5) / 4 });
    draw.circle((key + 0.5) * KEY_WIDTH, 210, under ? 34 : 28, `hsl(${key * 40} 70% 65%)`);
  });
  draw.text("Click a note. M turns the music on and off.", 320, 80, { align: "center" });
}

function music({ audio, input, world }: Context): void {
  const jukebox = world.resource(Jukebox);
  if (input.pressed("KeyM")) jukebox.on = !jukebox.on;
  if (jukebox.on) audio.playMusic("sounds/theme.ogg", { volume: 0.6, fade: 1 });
  else audio.stopMusic({ fade: 1 });
}

await new App({ title: "Sound", size: [640, 360], background: "#1b1e2e" })
  .add("startup", load)
  .add("update", [keys, music])
  .run();
