// The child's side of puppet.ts: runs frames for its windows, and evaluates what the test sends between them.
import { Recorder } from "../../src/engine/replay/index.ts";
import { Window, type WindowOptions } from "../../src/sdl/index.ts";
import { loggingGame } from "../engine/replay/session.ts";
import { surfaceSize } from "./surface.ts";
import { plugVirtualGamepad } from "./virtual-gamepad.ts";

function open(options: WindowOptions) {
  const window = new Window(options);
  const { frames, log } = loggingGame(1);
  const { input } = frames;
  const seen = { presses: [] as string[], repeats: 0, text: "", wheelY: 0, deltaX: 0 };
  const game = { window, input, frames, log, seen };
  input.textEntry = false;
  input.attach(window);
  const logUpdate = frames.update;
  frames.update = () => {
    logUpdate();
    const pressed = input.anyPressed();
    if (pressed) seen.presses.push(pressed);
    if (input.repeated("Backspace")) seen.repeats++;
    seen.text += input.text;
    seen.wheelY += input.mouse.wheelY;
    seen.deltaX += input.mouse.deltaX;
  };
  games.push(game);
  return game;
}

function close(index: number) {
  games.splice(index, 1)[0]!.window[Symbol.dispose]();
}

const games: Game[] = [];
const gamepads: ReturnType<typeof plugVirtualGamepad>[] = [];
const tools = { games, gamepads, open, close, plugVirtualGamepad, surfaceSize, Recorder };
type Game = ReturnType<typeof open>;
export type Scope = typeof tools & Game;

let last = performance.now();
function frame() {
  const now = performance.now();
  for (const { window, frames } of games) {
    window.pump();
    frames.run(1, (now - last) / 1000);
  }
  last = now;
}

setInterval(frame, 5);
process.on("disconnect", () => process.exit());
process.on("message", ({ code, argument }: { code: string; argument: unknown }) => {
  try {
    const value = new Function(`return ${code}`)()({ ...tools, ...games[0] }, argument);
    frame();
    process.send!({ value });
  } catch (error) {
    process.send!({ error: String(error) });
  }
});
