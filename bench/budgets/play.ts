/** Runs the game in BENCH_GAME with a player who presses on through its menus and steers at random. */
import { App, type Context, Random } from "framewheel";

const app = Object.values(await import(process.env.BENCH_GAME!)).find((value) => value instanceof App)!;
const whim = new Random(1);

function player({ input: { feed }, time }: Context): void {
  if (time.frame % 30 !== 0) return;
  feed.press("Space");
  feed.tilt("leftX", whim.range(-0.6, 1));
  // Up or down would move a menu's focus to Quit.
  feed.tilt("leftY", whim.range(-0.3, 0));
}

await app.add("update", player).run();
