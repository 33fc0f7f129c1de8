import { App } from "framewheel";
import { leaveTrails, loadSounds, react } from "./effects.ts";
import { setUpCourt } from "./levels.ts";
import { COLORS, HEIGHT, Mode, startLevel, WIDTH } from "./parts.ts";
import { dropGifts, judge, moveBalls, movePaddle } from "./play.ts";
import {
  drawScoreBar,
  hintAtServing,
  loadBest,
  lostMenu,
  pauseMenu,
  pauseOnRequest,
  saveBest,
  startDemo,
  titleMenu,
  wonMenu,
} from "./screens.ts";

export const breakout = new App({
  title: "Breakout",
  size: [WIDTH, HEIGHT],
  background: COLORS.ink,
  flags: [startLevel],
})
  .add("startup", [setUpCourt, loadSounds, loadBest])
  .add(Mode.enter("title"), startDemo)
  .add(Mode.exit("playing"), saveBest)
  .add("shutdown", saveBest, { when: Mode.is("playing") })
  .add("fixed", [movePaddle, moveBalls, dropGifts, leaveTrails, judge], { when: Mode.is("title", "playing") })
  .add("fixed", react)
  .add("update", drawScoreBar, { when: Mode.is("playing", "paused", "won", "lost") })
  .add("update", [hintAtServing, pauseOnRequest], { when: Mode.is("playing") })
  .add("update", titleMenu, { when: Mode.is("title") })
  .add("update", pauseMenu, { when: Mode.is("paused") })
  .add("update", wonMenu, { when: Mode.is("won") })
  .add("update", lostMenu, { when: Mode.is("lost") });
