/** Times a command from start to exit, once for each turn: `bun time-command.ts COMMAND...`. */
import { runToEnd } from "../machine.ts";
import { endTurn } from "../turns.ts";

function time(): number {
  const start = performance.now();
  runToEnd(process.argv.slice(2));
  return performance.now() - start;
}

// The first run warms the caches.
time();
while (endTurn(time()));
