import { App } from "framewheel";
import { drawFloor, judge, showTitle } from "./arena.ts";
import { celebrate, loadAssets, react } from "./effects.ts";
import { glow } from "./glow.ts";
import { moveMotes, rehatch, stirHives } from "./motes.ts";
import { COLORS, HEIGHT, Mode, WIDTH } from "./parts.ts";
import { drawDisplay, lostMenu, pauseMenu, pauseOnRequest, titleMenu, wonMenu } from "./screens.ts";
import { fly, growNovas, moveShots } from "./ship.ts";

export const swarm = new App({ title: "Swarm", size: [WIDTH, HEIGHT], background: COLORS.space })
  .use(glow)
  .add("startup", loadAssets)
  .add(Mode.enter("title"), showTitle)
  .add(Mode.enter("won"), celebrate)
  .add("fixed", [fly, judge], { when: Mode.is("playing") })
  .add("fixed", [growNovas, moveShots, stirHives, moveMotes, rehatch, react], {
    when: Mode.is("title", "playing", "won", "lost"),
  })
  .add("update", drawFloor)
  .add("update", [drawDisplay, pauseOnRequest], { when: Mode.is("playing") })
  .add("update", titleMenu, { when: Mode.is("title") })
  .add("update", pauseMenu, { when: Mode.is("paused") })
  .add("update", wonMenu, { when: Mode.is("won") })
  .add("update", lostMenu, { when: Mode.is("lost") });
