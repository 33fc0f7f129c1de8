// Emberfox: run through the wood at dusk, and light the beacon at its far end.
import { App } from "framewheel";
import { physics2d } from "framewheel/physics2d";
import { aimCamera, releaseFireflies } from "./camera.ts";
import { fight, flutter, patrol } from "./foes.ts";
import { animateHero, land, runAndJump } from "./hero.ts";
import { drawHud, keepTime, showHints } from "./hud.ts";
import { buildLevel, loadFiles } from "./level.ts";
import { clearFallen, comeBack, meetDangers } from "./lives.ts";
import { COLORS } from "./look.ts";
import {
  afterAMoment,
  drawTitle,
  jingle,
  loseMenu,
  pauseMenu,
  playTheme,
  titleMenu,
  togglePause,
  winMenu,
} from "./screens.ts";
import { Mode } from "./state.ts";
import { bounce, collectCoins, lightFires, returnCrates, sailRafts, smoulder } from "./things.ts";

export const platformer = new App({
  title: "Emberfox",
  size: [384, 216],
  windowSize: [768, 432],
  pixelArt: true,
  background: COLORS.night,
})
  .use(physics2d({ gravity: [0, 1000], pixelsPerMeter: 24 }))
  .prepare(loadFiles)
  .add("startup", [buildLevel, playTheme])
  .add("fixed", [fight, meetDangers, collectCoins, bounce, lightFires], { when: Mode.is("playing") })
  .add("fixed", [land, runAndJump, animateHero, aimCamera])
  .add("fixed", [patrol, flutter, sailRafts, returnCrates, clearFallen])
  .add("fixed", [smoulder, releaseFireflies, showHints, keepTime])
  .add("fixed", comeBack, { when: Mode.is("playing") })
  .add("update", [drawTitle, titleMenu], { when: Mode.is("title") })
  .add("update", [drawHud, togglePause], { when: Mode.is("playing") })
  .add("update", pauseMenu, { when: ({ time }) => time.paused })
  .add(Mode.enter("won"), jingle("win.ogg"))
  .add("update", winMenu, { when: [Mode.is("won"), afterAMoment] })
  .add(Mode.enter("lost"), jingle("lose.ogg"))
  .add("update", loseMenu, { when: [Mode.is("lost"), afterAMoment] });
