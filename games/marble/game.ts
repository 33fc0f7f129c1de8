import { App } from "framewheel";
import { render3d } from "framewheel/3d";
import { physics3d } from "framewheel/physics3d";
import { buildCourse, buildSky, resetRun } from "./build.ts";
import { moveCamera } from "./camera.ts";
import { drawSunrise, loadSounds, react, soundRolling } from "./effects.ts";
import { drawHud, drawNotices } from "./hud.ts";
import { HEIGHT, Mode, qualityFlag, WIDTH } from "./parts.ts";
import { catchFalls, moveCourse, rollBall, runClock, touchThings } from "./play.ts";
import {
  drawLogo,
  drawResultCard,
  loadSettings,
  lostMenu,
  pauseMenu,
  pauseOnRequest,
  saveBest,
  sizeWindow,
  startTime,
  stopTime,
  titleMenu,
  wonMenu,
} from "./screens.ts";

export const marble = new App({ title: "Marble", size: [WIDTH, HEIGHT], flags: [qualityFlag] })
  .use(render3d({ shadowCascades: 1 }), physics3d({ gravity: [0, -18, 0] }))
  .add("startup", [loadSettings, sizeWindow, loadSounds, buildSky, buildCourse])
  .add(Mode.enter("title"), resetRun)
  .add(Mode.enter("paused"), stopTime)
  .add(Mode.exit("paused"), startTime)
  .add(Mode.enter("won"), saveBest)
  .add("fixed", [moveCourse, rollBall])
  .add("fixed", [runClock, touchThings], { when: Mode.is("playing") })
  .add("fixed", [catchFalls, moveCamera, react])
  .add("update", [soundRolling, drawSunrise])
  .add("update", drawHud, { when: Mode.is("playing", "paused") })
  .add("update", [drawNotices, pauseOnRequest], { when: Mode.is("playing") })
  .add("update", [drawLogo, titleMenu], { when: Mode.is("title") })
  .add("update", pauseMenu, { when: Mode.is("paused") })
  .add("update", [drawResultCard, wonMenu], { when: Mode.is("won") })
  .add("update", lostMenu, { when: Mode.is("lost") });
